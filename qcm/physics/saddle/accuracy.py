"""An estimate of what the saddle point leaves out: the terms beyond one loop, and rounding.

The forms follow from the size of the expansion's parameter. The factors were set so that the
estimate covers the exact value throughout a random sweep (docs/method.md).
"""

from typing import NamedTuple

import numpy as np

from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.cluster_size import lumpiness
from qcm.physics.fluctuations.sources import averaged_over_sizes, from_small_sources
from qcm.physics.hadrons.kernels import permutations
from qcm.physics.hadrons.particles import CONTENTS
from qcm.physics.rule import bend_resolution
from qcm.physics.saddle.equations import FUGACITIES, NUMBER, SCALE, THETA, UNKNOWNS, System
from qcm.physics.saddle.expansion import Terms

_COUNTS = np.array(CONTENTS, dtype=float)
_ORDERINGS = np.array([permutations(content) for content in CONTENTS], dtype=float)
_KINDS = np.array([{1: 0, 3: 1, 0: 2}[sum(content[:3])] for content in CONTENTS])
_SIDES = np.repeat(np.eye(2), 3, axis=0)  # sums the flavours to N_q and N_q̄
_REPEATS = (_COUNTS * (_COUNTS - 1)).T
_TINY = 1e-100

_ROUNDING = 2e-15


def content_numbers(system: System) -> tuple[Array, Array]:
    """Each content's mean number as x → ∞, and the relative size of its first correction.

    Both have the shape (points, contents).
    """
    sides = system.means @ _SIDES + _TINY
    a, x = 2 * system.depth - 3, system.x[:, 0]
    # The paper's formula for the mean N_B̄, and its mirror image for N_B.
    shares, powers = sides / x, np.arange(a)
    cycle = (shares[:, :1] ** powers * shares[:, 1:] ** powers[::-1]).sum(axis=1, keepdims=True)
    baryons = x * shares**a / (3 * cycle)
    mesons = (sides - 3 * baryons).min(axis=1, keepdims=True)
    flavours = system.means / (sides @ _SIDES.T)
    numbers = np.concatenate([mesons, baryons], axis=1)[:, _KINDS] * _ORDERINGS
    numbers *= np.exp(np.log(flavours + _TINY) @ _COUNTS.T)

    # A power N^k stands for N(N − 1)…, which differs by about k²/N. Rare baryons have k = a.
    crowding = np.concatenate([0 * x, (0.7 * a**2 + 6) * shares[:, ::-1] ** 2 / sides], axis=1)
    return numbers, crowding[:, _KINDS] + (1 / (system.means + _TINY)) @ _REPEATS


def resolution(system: System) -> Array:
    """x times the gap to the next root of D. The expansion is in its inverse."""
    z = system.means @ (_SIDES[:, :1] - _SIDES[:, 1:]) / system.x[:, 0]
    return bend_resolution(system.x[:, 0], z, system.depth)


def least_resolution(order: int) -> float:
    """Below this, the next root of D adds terms that no order of the expansion shows."""
    return 9 + 2.5 * order


class Accuracy(NamedTuple):
    truncation: Array  # (points, n), for C_1 … C_n
    rounding: Array
    independent_variance: Array  # (points, 1): that of X if each content's number were Poisson
    resolution: Array
    lumps: Array | float  # by which a table of quark cumulants lowers the resolution


def estimate(system: System, phi: Array, terms: Terms) -> Accuracy:
    length = phi.shape[-1]
    orders, factorials = np.arange(1.0, length), series.factorials(length)[1:]
    numbers, corrections = content_numbers(system)
    x, gap = system.x[:, 0], resolution(system)
    # ⟨|X|ⁿ⟩ for one hadron. Odd moments may cancel, so each takes the largest so far.
    moments = _envelope(np.abs(phi[..., 1:]) * factorials)
    independent = (numbers[:, None] @ moments)[:, 0]
    scarcity = ((numbers * corrections**2)[:, None] @ moments)[:, 0]

    # Each further loop is smaller by about the factor that the first one was.
    loop = _envelope(np.abs(terms.loop))
    size = np.maximum(_envelope(np.abs(terms.leading)[:, 1:]), 1e-3 * independent[:, 1:2] + _TINY)
    ratio = _envelope(loop / np.concatenate([size[:, :1], size], axis=1))
    truncation = loop * (5 * ratio + 3 * orders**1.5 / gap)
    # The one-loop term may vanish by accident, so these two do not rest on it.
    beyond = scarcity / 2 + 4.5 * orders * independent / (x * np.minimum(gap, x / 4))
    lumps: Array | float = 1.0
    if system.law.cumulants is not None:
        lumps = lumpiness(system.law, system.means)
        truncation, beyond = truncation * lumps, beyond * lumps ** (orders + 1)
    truncation += beyond
    if (sources := system.law.sources) is not None:
        when_empty = 1.5 * loop + system.depth * independent / x
        truncation = averaged_over_sizes(truncation, terms.leading, sources)
        truncation += from_small_sources(when_empty, terms.leading, sources, gap)

    # Rounding is relative to the largest series that the equations pass through.
    swing = np.abs(terms.state[:, :UNKNOWNS] * _state_weights(terms.state)).max(axis=1)
    hadron_weights = np.exp(np.log(system.means / x + _TINY) @ _COUNTS.T) * _ORDERINGS
    swing += (hadron_weights[..., None] * np.abs(phi)).max(axis=1)
    swing[:, 0] = 1
    rounding = _ROUNDING * system.depth**2 * x * series.times(swing, swing)[:, 1:] * factorials
    return Accuracy(truncation, rounding * lumps, independent[:, 1:2], gap, lumps)


def _state_weights(state: Array) -> Array:
    """θ_f matters in proportion to its flavour's share, and G relative to itself."""
    at_rest = state[..., :1]
    parts = at_rest[:, FUGACITIES], 1 / at_rest[:, NUMBER : SCALE + 1], at_rest[:, THETA] + 1
    return np.concatenate(parts, axis=1)


def _envelope(values: Array) -> Array:
    return np.maximum.accumulate(values, axis=-1)
