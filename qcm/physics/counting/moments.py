"""Factorial moments of N_B̄ as smooth functions of the quark numbers (Sec. 4 of the paper).

For N_q ≥ N_q̄ and d = (N_q − N_q̄)/3, Lagrange inversion of the generating function gives

    E[N_B̄ (N_B̄ − 1) … (N_B̄ − k + 1)] = Σ_i C(−d, i) Σ_j f_kij T_j,
    T_j = N_q̄ (N_q̄ − 1) … (N_q̄ − j + 1) / [(N_q + 1) … (N_q + j)],

with integers f_kij that depend on the rule alone. The formula is exact on the lattice and smooth
between its points. At most about √x terms matter. docs/method.md has the derivation.
"""

import math
from functools import lru_cache

import numpy as np
from flint import arb, arb_mat, fmpz_poly

from qcm.base.numerics import jets
from qcm.base.numerics.precision import Array, to_array, to_matrix
from qcm.physics.counting.closed_form import inverse_series

_Series = list[fmpz_poly]  # a series in ε whose coefficients are series in u


def antibaryon_moment_jets(
    quarks: arb, antiquarks: arb, depth: int, order: int, taylor_order: int
) -> list[Array]:
    """Return the moments of Eq. (40) as jets of N_B̄'s factorial moments, for k = 0 … `order`.

    The jets have the order `taylor_order`. There must be at least as many quarks as antiquarks.
    """
    # Each derivative multiplies term j by about j/√x, so the sum's tail matters more.
    log_gain = 2 * taylor_order
    length = _terms_needed(float(quarks), float(antiquarks), depth, order, log_gain)
    steps = np.arange(length - 1).astype(object)
    per_quark = _running_products(1 / (quarks + 1 + steps), taylor_order, inverse=True)
    remaining = antiquarks - steps
    # T_j vanishes beyond a whole N_q̄, but its derivatives do not.
    remaining[remaining == 0] = arb(2) ** -10_000
    per_antiquark = _running_products(remaining, taylor_order, inverse=False)
    a, b = jets.triangle(taylor_order)
    terms = to_matrix(per_quark[:, a] * per_antiquark[:, b])
    sums = iter(to_array(_coefficient_matrix(depth, order, length) * terms))

    excess, third = (quarks - antiquarks) / 3, arb(1) / 3
    moments = [jets.constant(1, taylor_order)]
    for k in range(1, order + 1):
        moment = jets.constant(0, taylor_order)
        # Horner's scheme for Σ_i C(−d, i) S_i; the rows come with i falling.
        for i in range(k, -1, -1):
            if i < k:
                slope = third / (i + 1)
                moment = jets.times_linear(moment, -(excess + i) / (i + 1), -slope, slope)
            moment[a, b] += next(sums)
        moments.append(moment)
    return moments


def _terms_needed(quarks: float, antiquarks: float, depth: int, order: int, log_gain: float) -> int:
    """Return how many terms of the sum over j give C_order about twelve digits.

    `log_gain` is the log of the factor by which derivatives magnify the terms that are left out.
    """
    x = quarks + antiquarks
    log_target = -(22 + (order - 1) * math.log(max(x / 20, 1)) + 2 * order + log_gain)
    first = 2 * depth - 3 + 3 * (order - 1)  # where the highest moment's series starts
    log_term, j = 0.0, first
    while log_term > log_target and j < first + 4 * x:
        log_term += math.log(max(abs(antiquarks - j), 1) / (quarks + j + 1))
        j += 1
    # Rounded up, so that nearby quark numbers share one coefficient matrix.
    return j + 16 - j % 16


def _running_products(factors: Array, taylor_order: int, inverse: bool) -> Array:
    """Return in row j the Taylor coefficients in δ of the product of the first j factors.

    For each f in `factors`, the factor is f + δ, or 1/(1/f + δ) if `inverse`. The result has the
    shape (factors + 1, taylor_order + 1).
    """
    slopes = -factors if inverse else 1 / factors
    columns = [np.full(len(factors) + 1, arb(1), dtype=object)]
    for _ in range(taylor_order):
        previous = columns[-1][1:] if inverse else columns[-1][:-1]
        columns.append(np.concatenate([[arb(0)], np.cumsum(previous * slopes)]))
    values = np.concatenate([[arb(1)], np.cumprod(factors)])
    return np.column_stack(columns) * values[:, None]


@lru_cache(maxsize=128)
def _coefficient_matrix(depth: int, order: int, length: int) -> arb_mat:
    """Return the integers f_kij, with one row for each (k, i) and one column for each j."""
    series = _coefficient_series(depth, order, 2 ** (length - 1).bit_length())
    return arb_mat([[row[j] for j in range(length)] for row in series])


@lru_cache(maxsize=32)
def _coefficient_series(depth: int, order: int, length: int) -> list[fmpz_poly]:
    """Return the series Σ_j f_kij u^j, for k = 1 … order and i = k … 0.

    With a weight 1 + ε for each antibaryon, E[(1 + ε)^N_B̄] belongs to the series
    η^(−d) (n_0 − n_1 (1 + ε)) / (η − (1 + ε) u³/η), where η is the root near 1 of
    η² − (1 + u³ + ε g) η + (1 + ε) u³.
    """
    u = fmpz_poly([0, 1])
    zero = fmpz_poly()

    def over(numerator: fmpz_poly, denominator: fmpz_poly) -> fmpz_poly:
        return numerator.mul_low(inverse_series(denominator, length), length)

    def times(left: _Series, right: _Series) -> _Series:
        return [
            sum((left[j].mul_low(right[k - j], length) for j in range(k + 1)), zero)
            for k in range(order + 1)
        ]

    cycle = 1 - u ** (2 * depth - 3)
    g = over(u**3 * (1 - u ** (2 * depth - 6)), cycle)
    per_gap = inverse_series(1 - u**3, length)
    eta = [zero + 1]
    for k in range(1, order + 1):
        squares = sum((eta[j].mul_low(eta[k - j], length) for j in range(1, k)), zero)
        source = g.mul_low(eta[k - 1], length) - squares - (u**3 if k == 1 else 0)
        eta.append(source.mul_low(per_gap, length))

    # The distance between the two roots is 2η − (1 + u³ + ε g).
    gap = [1 - u**3, 2 * eta[1] - g, *(2 * term for term in eta[2:])]
    n_0 = over((1 - u**depth) ** 2, cycle)
    n_1 = over(u**3 * (1 - u ** (depth - 3)) ** 2, cycle)
    numerator = [n_0 - n_1, -n_1, *[zero] * order]
    quotient: _Series = []
    for k in range(order + 1):
        known = sum((quotient[j].mul_low(gap[k - j], length) for j in range(k)), zero)
        quotient.append((numerator[k] - known).mul_low(per_gap, length))

    by_power = [quotient]
    for _ in range(order):
        by_power.append(times(by_power[-1], [zero, *eta[1:]]))
    return [
        math.factorial(k) * by_power[i][k] for k in range(1, order + 1) for i in range(k, -1, -1)
    ]
