"""Estimates of the errors that the saddle point leaves (docs/method.md).

Arrays have a row for each model or observable. The errors are absolute, and have a column for each
of C_1 … C_n.
"""

import numpy as np

from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.estimate import TOLERANCE, Estimate
from qcm.physics.fluctuations.cluster_size import lumpiness
from qcm.physics.fluctuations.law import nonzero_spread
from qcm.physics.hadrons.kernels import permutations
from qcm.physics.hadrons.particles import ANTIBARYON, BARYON, CONTENTS, MESON, kind_of
from qcm.physics.rule import LEAST_RESOLUTION, bend_resolution
from qcm.physics.saddle.system import SaddleSystem

# A safety factor on the power counting, so that the rough error exceeds the two-loop term.
_ROUGH_MARGIN = 3
_DOUBTFUL = 10 * TOLERANCE
_ROUNDING = 2e-15  # ten times that of one float64 operation

_COUNTS = np.array(CONTENTS, dtype=float)
_ORDERINGS = np.array([permutations(content) for content in CONTENTS], dtype=float)
_KINDS = np.array([kind_of(content) for content in CONTENTS])
_SIDES = np.repeat(np.eye(2), 3, axis=0)  # sums the flavours to N_q and N_q̄
_TINY = 1e-100


def content_chances(system: SaddleSystem) -> Array:
    """Return each content's share of its kind of hadron, of shape (batch, contents).

    The kinds are mesons, baryons and antibaryons.
    """
    sides = system.means @ _SIDES @ _SIDES.T
    return _ORDERINGS * np.exp(np.log(system.means / (sides + _TINY) + _TINY) @ _COUNTS.T)


def content_numbers(system: SaddleSystem) -> Array:
    """Return each content's mean number as x → ∞, of shape (batch, contents).

    It follows from the paper's formula for the mean N_B̄.
    """
    sides, x = system.means @ _SIDES, system.x[:, 0]
    power = 2 * system.depth - 3
    shares, powers = sides / x, np.arange(power)
    cycle = (shares[:, :1] ** powers * shares[:, 1:] ** powers[::-1]).sum(axis=1, keepdims=True)
    baryons = x * shares**power / (3 * cycle)
    by_kind = np.empty((len(x), 3))
    by_kind[:, [BARYON, ANTIBARYON]] = baryons
    by_kind[:, MESON] = (sides - 3 * baryons).min(axis=1)
    return by_kind[:, _KINDS] * content_chances(system)


def resolution(system: SaddleSystem) -> Array:
    """Return R, of shape (batch, 1). The saddle point misses events with the chance exp(−R).

    R is x times the gap to the next root of D; see `bend_resolution`. If a table of cumulants
    implies that quarks come in lumps, each lump counts as a single parton.
    """
    x = system.x[:, 0]
    quarks, antiquarks = np.split(system.means @ _SIDES, 2, axis=1)
    bend = bend_resolution(x, (quarks - antiquarks) / x, system.depth)
    return bend / lumpiness(system.law, system.means)


def mean_resolution(system: SaddleSystem) -> Array:
    """Return −log⟨exp(−R)⟩, averaged over the number of participants, of shape (batch, 1).

    Nearly empty events make it smaller than `resolution`.
    """
    if system.law.sources is None:
        return resolution(system)
    mean, omega = np.split(system.law.sources, 2, axis=1)
    lost = np.minimum(-np.expm1(-resolution(system) / mean), 1 - np.finfo(float).eps)
    return mean * np.log1p(nonzero_spread(omega) * lost) / nonzero_spread(omega)


def beyond_all_orders(
    system: SaddleSystem, phi: Array, estimate: Estimate, conserved: Array
) -> Array:
    """Return the error from the rare events near z = 0, which neither route describes.

    These events have the chance exp(−R), and a few hadrons are wrong in each. In C_n they weigh
    with the distance of their X from its mean: some √R standard deviations, or one run of like
    partons. `conserved`, of shape (batch, 1), marks the rows whose X is a conserved charge.
    """
    # A conserved charge only feels that N_q − N_q̄ must be a multiple of 3.
    exponent = np.where(conserved, system.x[:, 0], mean_resolution(system))
    squares = 2 * phi[..., 2]
    step = np.sqrt(np.maximum(squares.max(axis=1, keepdims=True), 1))
    run = system.depth / 2 * lumpiness(system.law, system.means)
    wrong = run * (content_chances(system) * squares).sum(axis=1, keepdims=True) / step
    deviations = np.maximum(np.sqrt(exponent) / 2, 1)
    distance = deviations * np.sqrt(np.abs(estimate.variance)) + step * (system.depth - 1) / 2
    errors = wrong * np.exp(-exponent) * distance ** np.arange(phi.shape[-1] - 1)
    # Where such events are not rare, no formula holds, and a plain warning must do.
    errors = np.maximum(
        errors, np.where(exponent < LEAST_RESOLUTION, _DOUBTFUL * estimate.scale, 0)
    )
    reach = np.where(conserved, system.x[:, 0], resolution(system))
    return np.where(reach < LEAST_RESOLUTION, np.inf, errors)


def by_power_counting(system: SaddleSystem, phi: Array, one_loop: Array) -> tuple[Array, Array]:
    """Return the factor by which each loop is smaller than the last, and a rough two-loop term.

    Both come from the sizes of the expansion's small parameters, with no two-loop calculation.
    """
    length = phi.shape[-1]
    # ⟨|X|ⁿ⟩ for one hadron. Odd moments may cancel, so each takes the largest so far.
    moments = envelope(phi[..., 1:] * series.factorials(length)[1:])
    independent = content_numbers(system)[..., None] * moments
    total = independent.sum(axis=1) + _TINY
    # The expansion is in 1/R, in the inverse number of each flavour, and in the source's spread.
    small = 1 / resolution(system) + (1 / (system.means + _TINY)) @ (_COUNTS.T / 3)
    if system.law.sources is not None:
        mean, omega = np.split(system.law.sources, 2, axis=1)
        small = small + omega / mean
    typical = np.sqrt((independent * small[..., None] ** 2).sum(axis=1) / total)
    typical += envelope(one_loop) / total
    shrinkage = _ROUGH_MARGIN * np.arange(1, length) * typical
    return shrinkage, shrinkage * typical * total


def rounding_errors(system: SaddleSystem, phi: Array, theta: Array, w: Array) -> Array:
    """Return the rounding errors of C_1 … C_n.

    They scale with the largest series that the equations pass through. `phi`, `theta` and `w` may
    have a further first axis, for several observables of each model.
    """
    x = system.x[:, 0]
    # θ_f matters in proportion to its flavour's share.
    swing = (np.abs(theta) * system.means[..., None] + np.abs(w)).sum(axis=-2) / x
    hadron_weights = np.exp(np.log(system.means / x + _TINY) @ _COUNTS.T) * _ORDERINGS
    swing += (hadron_weights[..., None] * np.abs(phi)).max(axis=-2)
    swing[..., 0] = 1
    sizes = x * (series.times(swing, swing) * series.factorials(phi.shape[-1]))[..., 1:]
    return _ROUNDING * system.depth**2 * lumpiness(system.law, system.means) * sizes


def envelope(values: Array) -> Array:
    """Return the largest |value| up to each order, since one order may vanish by accident."""
    return np.maximum.accumulate(np.abs(values), axis=-1)
