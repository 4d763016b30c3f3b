"""The generating function Q(θ) = log E[exp(θ·N)] of the six quark numbers.

Every fluctuation model of a closed window gives a `Law`. The Taylor route takes the law's joint
cumulants, and the saddle point takes its value and derivatives.
"""

from collections.abc import Sequence
from functools import cache, reduce
from typing import NamedTuple

import numpy as np

from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.hadrons.particles import Content

SINGLE_QUARKS: tuple[Content, ...] = tuple(map(tuple, np.eye(6, dtype=int).tolist()))


class Law(NamedTuple):
    """The distribution of the six quark numbers, as the parameters of its generating function Q.

    Quarks arrive in clusters a_j, such as (1, 0, 0, 1, 0, 0) for a uū pair.
    With y_j = exp(a_j·θ) − 1, and a fixed number of sources (the participants),

        Q₀ = fixed·θ + Σ_j rates_j y_j + Σ_g draws_g log(1 + Σ_j chances_gj y_j)
             + Σ_c cumulants_c θ^c/c!.

    If instead the number of sources has the mean n and the variance ω n, then

        Q = −n log[1 − (ω − 1)(exp(Q₀/n) − 1)]/(ω − 1).

    Each array's first axis has a row for each of several models, so that they can be calculated
    together. A field that is None leaves its term out.
    """

    clusters: tuple[Content, ...]  # the single quarks come first
    fixed: Array  # (rows, 6): the quarks that every event has
    rates: Array  # (rows, clusters): the mean of each cluster's Poisson number
    draws: Array | None = None  # (rows, kinds): numbers of trials, each giving a cluster or none
    chances: Array | None = None  # (rows, kinds, clusters): that a trial gives each cluster
    contents: tuple[Content, ...] = ()  # the flavours of each tabulated cumulant
    cumulants: Array | None = None  # (rows, contents)
    sources: Array | None = None  # (rows, 2): n and ω


def stack_laws(laws: Sequence[Law]) -> Law:
    """Return one law with the rows of all these laws, which must have the same form."""
    parts = zip(*laws, strict=True)
    return Law._make(np.concatenate(p) if isinstance(p[0], np.ndarray) else p[0] for p in parts)


def rows_of(law: Law, rows: Array) -> Law:
    """Return the law that has only these rows."""
    return Law._make(part[rows] if isinstance(part, np.ndarray) else part for part in law)


class Derivatives(NamedTuple):
    """Q and its derivatives by θ, each as a power series in t along the last axis.

    The value and the Hessian are valid only if `derivatives` was called with `full`.
    """

    exponentials: Array  # (rows, 6, length): exp(θ_f)
    gradient: Array  # (rows, 6, length)
    value: Array  # (rows, 1, length)
    hessian: Array  # (rows, 6, 6, length)


_NOT_ASKED = np.empty(0)


def derivatives(law: Law, theta: Array, full: bool) -> Derivatives:
    """Return Q's gradient at `theta`, and also Q's value and Hessian if `full`.

    `theta` is a power series in t, of shape (rows, 6, length).
    """
    batch_size, _, length = theta.shape
    steps, squares = _cluster_matrices(law.clusters)
    excess = series.expm1(steps @ theta)
    growth = excess.copy()
    growth[..., 0] += 1
    with_value = full or law.sources is not None
    value = hessian = _NOT_ASKED
    if with_value:
        value = law.fixed[:, None] @ theta + law.rates[:, None] @ excess

    # The mean number of each cluster when events are weighted with exp(θ·N).
    tilted = law.rates[..., None] * growth
    if law.draws is not None and law.chances is not None:
        picked = law.chances @ excess
        shares = law.chances[..., None] * growth[:, None]
        shares = shares @ series.multiplier(series.inverse1p(picked))
        tilted += (law.draws[..., None, None] * shares).sum(axis=1)
        if with_value:
            value += law.draws[:, None] @ series.log1p(picked)
    gradient = steps.T @ tilted
    gradient[..., 0] += law.fixed
    if full:
        hessian = (squares @ tilted).reshape(batch_size, 6, 6, length)
        if law.draws is not None:
            per_draw = steps.T @ shares
            hessian -= series.matmul(per_draw.swapaxes(1, 2), law.draws[..., None, None] * per_draw)

    if law.cumulants is not None:
        tabulated = _tabulated_part(law, theta)
        gradient += tabulated[:, 1:7]
        if full:
            value += tabulated[:, :1]
            hessian += tabulated[:, 7:].reshape(hessian.shape)
    at_fixed_sources = Derivatives(growth[:, :6], gradient, value, hessian)
    return (
        at_fixed_sources
        if law.sources is None
        else _with_varying_sources(at_fixed_sources, law.sources, full)
    )


def in_xi(by_theta: Derivatives) -> tuple[Array, Array]:
    """Return Q's gradient and Hessian by the fugacities ξ = exp θ, from its derivatives by θ."""
    inverse = series.inverse(by_theta.exponentials)
    hessian = by_theta.hessian - np.eye(6)[..., None] * by_theta.gradient[:, None]
    both = series.times(inverse[:, None], inverse[:, :, None])
    return series.times(by_theta.gradient, inverse), series.times(hessian, both)


def _with_varying_sources(inner: Derivatives, sources: Array, full: bool) -> Derivatives:
    """Return the derivatives of Q from those of Q₀, which holds at a fixed number of sources."""
    mean, spread = sources[:, :1, None], nonzero_spread(sources[:, 1:, None])
    narrow, sign, weight = source_form(sources[:, 1:, None])
    excess = series.expm1(sign * inner.value / mean)
    slope = series.inverse1p(weight * excess)  # dQ/dQ₀
    slope += np.where(narrow, 0, series.times(excess, slope))
    by_slope = series.multiplier(slope)
    gradient = inner.gradient @ by_slope[:, 0]
    if not full:
        return inner._replace(gradient=gradient)
    bent = (inner.gradient + spread * gradient) / mean
    hessian = inner.hessian @ by_slope + series.times(gradient[:, :, None], bent[:, None])
    value = -(mean * series.log1p(weight * excess) + np.where(narrow, inner.value, 0)) / spread
    return Derivatives(inner.exponentials, gradient, value, hessian)


def source_form(omega: Array) -> tuple[Array, Array, Array]:
    """Return (narrow, sign, weight), which choose the more accurate of two equal formulas for Q.

    With k = Q₀/n,

        Q = −n {log[1 + weight × (exp(sign × k) − 1)] + narrow × k}/(ω − 1).

    Where `narrow` is false, this is the formula in `Law`. At a small ω that formula would lose
    digits by cancelling powers of k, which is large where there are few participants.
    """
    narrow = omega < 0.5
    return narrow, np.where(narrow, -1, 1), np.where(narrow, omega, -nonzero_spread(omega))


def nonzero_spread(variance: Array) -> Array:
    """Return ω − 1, moved just off zero so that the Poisson limit needs no special formula."""
    return variance - 1 + 1e-30


@cache
def _cluster_matrices(clusters: tuple[Content, ...]) -> tuple[Array, Array]:
    """Return the clusters a_j, of shape (clusters, 6), and a_j ⊗ a_j, of shape (36, clusters)."""
    steps = np.array(clusters, dtype=float)
    return steps, np.einsum("ja,jb->abj", steps, steps).reshape(36, -1)


def _tabulated_part(law: Law, theta: Array) -> Array:
    """Return the term Σ_c cumulants_c θ^c/c! of Q with its derivatives.

    The shape is (rows, 43, length). The second axis holds the value, the 6 first derivatives and
    the 36 second derivatives.
    """
    assert law.cumulants is not None
    exponents, places = _lowered_exponents(law.contents)
    # θ_f^k/k!, and a zero at the end for the derivative of a constant.
    powers = np.zeros((exponents.max() + 2, *theta.shape), theta.dtype)
    powers[0, ..., 0] = 1
    for k in range(1, len(powers) - 1):
        powers[k] = series.times(powers[k - 1], theta) / k
    monomials = reduce(series.times, (powers[exponents[:, f], :, f] for f in range(6)))
    return np.einsum("dcpn,pc->pdn", monomials[places], law.cumulants)


@cache
def _lowered_exponents(contents: tuple[Content, ...]) -> tuple[Array, Array]:
    """Return the monomials that occur in the tabulated term of Q and in its derivatives.

    The first array holds their exponents, of shape (monomials, 6), with −1 for a derivative that
    vanishes. The second, of shape (43, contents), says which monomial each derivative of each term
    is.
    """
    unit = np.eye(6, dtype=int)
    lowerings = np.vstack([0 * unit[:1], unit, (unit[:, None] + unit).reshape(36, 6)])
    lowered = np.array(contents) - lowerings[:, None]
    lowered[(lowered < 0).any(axis=2)] = -1
    exponents, places = np.unique(lowered.reshape(-1, 6), axis=0, return_inverse=True)
    return exponents, places.reshape(len(lowerings), -1)
