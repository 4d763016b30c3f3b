"""The generating function P/D of the queues, as a function of six fugacities λ_f.

Each content h has the weight S_h φ_h(t) Π_f λ_f^(n_hf), where φ_h = E[exp(tX)] for one such hadron.
The sums of these weights over mesons, baryons and antibaryons are m, b and b̄.
"""

from functools import cache
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.counting.generating import strip_polynomials
from qcm.physics.hadrons.particles import CONTENTS, MESON, kind_of

_SLOTS = 7  # a seventh fugacity, always 1, makes the mesons' sum cubic like the baryons'


class Denominator(NamedTuple):
    """The generating function's denominator D with its derivatives by λ, and its numerator P.

    All are series of shape (batch, …, length). `hessian` is valid only if `full` was asked for.
    """

    numerator: Array  # P
    value: Array  # D
    gradient: Array
    scale: Array  # G = λ·∇D
    hessian: Array


class Queue(NamedTuple):
    """The derivatives of f(w), which solves D(w/f) = 0, and the amplitude of that pole.

    f is homogeneous of degree 1.
    """

    xi: Array  # ∇f
    hessian: Array
    amplitude: Array  # −3P/G


def third_derivatives(phi: Array) -> Array:
    """Return the third derivatives of m, b and b̄ by λ, of shape (batch, derivatives, length).

    These are constant in λ, so they stand for `phi` in the other functions here. They form rows
    along the last λ, and only the distinct rows are kept: most are zero, or occur twice.
    """
    contents, factors, _ = _placements()
    return np.concatenate([phi * factors, 0 * phi[:, :1]], axis=1).take(contents, axis=1)


@cache
def _placements() -> tuple[Array, Array, Array]:
    """Return three tables that say where each content's φ goes among the third derivatives.

    The first has the content behind each derivative that is kept, or one past the last content for
    a zero. The second has each content's factor. The third maps every row to its kept row.
    """
    contents = np.full((3, _SLOTS, _SLOTS, _SLOTS), len(CONTENTS))
    for place, content in enumerate(CONTENTS):
        partons = [flavour for flavour, count in enumerate(content) for _ in range(count)]
        for order in permutations([*partons, _SLOTS - 1][:3]):
            contents[(kind_of(content), *order)] = place
    kept, rows = np.unique(contents.reshape(-1, _SLOTS), axis=0, return_inverse=True)
    # S_h times the factorials that differentiation brings down is 3! for every baryon.
    factors = np.array([[1.0 if kind_of(c) == MESON else 6.0] for c in CONTENTS])
    return kept.ravel(), factors, rows.ravel()


def denominator(depth: int, third: Array, fugacities: Array, full: bool) -> Denominator:
    """Return P, D and D's gradient at `fugacities`, of shape (batch, 6, length).

    `third` comes from `third_derivatives`. D's Hessian is calculated only if `full`.
    """
    batch_size, _, length = fugacities.shape
    one = np.broadcast_to(series.one(length), (batch_size, 1, length))
    by_fugacity = series.multiplier(np.concatenate([fugacities, one], axis=1))
    # Euler's identity lowers the order of the derivatives; the factors 1/2 and 1/6 come later.
    second = series.contract(third, by_fugacity).take(_placements()[2], axis=1)
    first = series.contract(second, by_fugacity)
    sums = series.contract(first, by_fugacity) * _SUM_FACTORS
    sums[:, 0, 0] += 1
    by_sum = series.multiplier(sums)

    monomials = np.zeros((batch_size, depth, 4, length), sums.dtype)
    monomials[:, 0, 0, 0] = 1
    monomials[:, 0, 1:3] = sums[:, 1:]
    monomials[:, 0, 3:] = sums[:, 1:2] @ by_sum[:, 2]
    for power in range(1, depth):
        np.matmul(monomials[:, power - 1], by_sum[:, 0], out=monomials[:, power])
    evaluated = _polynomials(depth)[: 14 if full else 5] @ monomials.reshape(batch_size, -1, length)

    by_slope = series.multiplier(evaluated[:, 2:5])
    slopes = first.reshape(batch_size, 3, _SLOTS, length)[:, :, :6] / 2
    gradient = hessian = (slopes @ by_slope).sum(axis=1)
    if full:
        bends = second.reshape(batch_size, 3, _SLOTS, _SLOTS, length)[:, :, :6, :6]
        hessian = (bends.reshape(batch_size, 3, 36, length) @ by_slope).sum(axis=1)
        curvature = series.multiplier(evaluated[:, 5:]).reshape(batch_size, 3, 3, length, length)
        mixed = (slopes[:, :, None] @ curvature).sum(axis=1)
        outer = (mixed[:, :, None] @ series.multiplier(slopes)).sum(axis=1)
        hessian = hessian.reshape(outer.shape) + outer
    scale = series.contract(gradient, by_fugacity[:, :6])
    return Denominator(evaluated[:, :1], evaluated[:, 1:2], gradient, scale, hessian)


def refine_f(depth: int, third: Array, w: Array, nearly_f: Array) -> Array:
    """Return f(w), from one Newton step on D(w/f) = 0 that starts at the guess `nearly_f`."""
    at_fugacities = denominator(depth, third, series.divide(w, nearly_f), full=False)
    return nearly_f + series.times(
        nearly_f, series.divide(at_fugacities.value, at_fugacities.scale)
    )


def queue_at(depth: int, third: Array, w: Array, f: Array) -> Queue:
    """Return f's gradient and Hessian and the amplitude at `w`, given the value `f` there."""
    fugacities = series.divide(w, f)
    at_fugacities = denominator(depth, third, fugacities, full=True)
    per_scale = series.inverse(at_fugacities.scale)
    xi = series.times(at_fugacities.gradient, per_scale)
    # f″ has no part along w.
    across = series.identity(6, w.shape[-1]) - series.times(xi[:, :, None], fugacities[:, None])
    hessian = series.matmul(series.matmul(across, at_fugacities.hessian), across.swapaxes(1, 2))
    hessian = series.times(hessian, series.divide(per_scale, f)[:, None])
    return Queue(xi, hessian, -3 * series.times(at_fugacities.numerator, per_scale)[:, 0])


_SUM_FACTORS = np.array([[-4 / 6], [1 / 6], [1 / 6]])


@cache
def _polynomials(depth: int) -> Array:
    """Return the coefficients of P, D, and D's 3 first and 9 second derivatives by m, b and b̄.

    The columns are the powers of y = 1 − 4m, each times 1, b, b̄ and b b̄. At t = 0, y = z², and
    the U_k have only positive coefficients in y, so they lose no digits.
    """
    u = strip_polynomials(Polynomial([1 / 4, -1 / 4]), depth)
    zero, repeat = 0 * u[1], -u[2 * depth - 3]
    numerator = [u[depth] ** 2, zero, zero, -(u[depth - 3] ** 2)]
    value = [u[2 * depth], repeat, repeat, u[2 * depth - 6]]

    def derivatives(terms: list[Polynomial]) -> list[list[Polynomial]]:
        by_mesons = [-4 * term.deriv() for term in terms]
        return [by_mesons, [terms[1], zero, terms[3], zero], [terms[2], terms[3], zero, zero]]

    first = derivatives(value)
    rows = [numerator, value, *first, *(row for terms in first for row in derivatives(terms))]
    table = np.zeros((len(rows), depth, 4))
    for row, terms in zip(table, rows, strict=True):
        for column, term in enumerate(terms):
            row[: len(term.trim().coef), column] = term.trim().coef
    return table.reshape(len(rows), -1)
