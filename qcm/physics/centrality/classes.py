"""The chance of each multiplicity M, and the cumulants of the observable X at that M.

Both come from the generating function N k(t, u) + ℓ(t, u) of joint.py, by a sum over the number N
of participants and a Fourier transform over 1 + u.
"""

import math
from typing import NamedTuple

import numpy as np

from qcm.base.errors import ConvergenceError
from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.centrality.joint import JointSeries
from qcm.physics.fluctuations.selection import Geometry

# With fewer participants the one-loop term ℓ is useless. Such collisions are taken to lie below
# every class.
FEWEST_PARTICIPANTS = 5
_REACH = 7.0  # standard deviations of M beyond which events of one N are neglected
_NEGLIGIBLE = 1e-18  # a smaller Fourier component is dropped
_RAREST = 1e-8  # a rarer M is left out, since rounding would spoil its cumulants
_BAND = 4.0  # standard deviations of M that share one expansion


class Bins(NamedTuple):
    """The bins of a centrality class, one for each value of M, with the observable's cumulants."""

    weights: Array  # each bin's share of the class; they add up to 1
    cumulants: Array  # (bins, order)
    n_part: float  # roughly the class's mean number of participants
    left_out: float  # the share of the class that has too few participants


def multiplicities(joint: JointSeries, geometry: Geometry) -> Array:
    """Return P(M) among all collisions, for M = 0, 1, 2, ….

    Collisions with fewer than `FEWEST_PARTICIPANTS` are left out, so the sum can be below 1.
    """
    most = len(geometry.chances) - 1
    size = 2 * math.ceil(_multiplicity_range(joint, most)[1] / 2)
    per_participant, loop = (part[:, 0] for part in _at_frequencies(joint, size))
    if per_participant.real.max() > 1e-12:
        raise ConvergenceError(
            "the estimator's multiplicity distribution cannot be calculated, because too many of "
            "its particles come from the same decays; generate events with `qcm simulate`"
        )
    # Σ_N P(N) exp(N k) is a polynomial in exp(k). The smallest N contribute at every frequency.
    powers = np.polynomial.polynomial.polyval(
        np.exp(per_participant), geometry.chances[FEWEST_PARTICIPANTS:] or [0]
    )
    return np.maximum(
        np.fft.irfft(np.exp(FEWEST_PARTICIPANTS * per_participant + loop) * powers, size), 0
    )


def shares_in_class(chances: Array, shares: tuple[float, float]) -> Array:
    """Return, for each M, the chance that a collision has this M and lies in the class.

    `chances` is P(M), and `shares` holds the class's edges, such as (0, 0.05) for 0-5%. An M on an
    edge is divided between the two classes that meet there.
    """
    from_top = np.cumsum(chances[::-1])[::-1]
    if from_top[1:].max(initial=0) < shares[1] - _RAREST:
        raise ConvergenceError(
            f"the centrality class includes collisions with fewer than {FEWEST_PARTICIPANTS} "
            "participants or with no particle in the estimator, where the calculation fails; "
            "choose a more central class, or generate events with `qcm simulate`"
        )
    return np.clip(from_top, *shares) - np.clip(from_top - chances, *shares)


def _share_left_out(joint: JointSeries, geometry: Geometry, inside: Array) -> float:
    """Return roughly the share of the class that has too few participants to be calculated."""
    size = 2 * math.ceil(_multiplicity_range(joint, FEWEST_PARTICIPANTS)[1] / 2)
    per_participant = np.exp(_at_frequencies(joint, size).per_participant[:, 0])
    chances = np.fft.irfft(
        np.polynomial.polynomial.polyval(per_participant, geometry.chances[:FEWEST_PARTICIPANTS]),
        size,
    )
    return abs(float(chances[inside.nonzero()[0][0] :].sum() / inside.sum()))


def bins_in_class(joint: JointSeries, geometry: Geometry, inside: Array) -> Bins:
    """Return each M's weight and cumulants in a class. `inside` is from `shares_in_class`."""
    values = np.flatnonzero(inside > _RAREST * inside.sum())
    # Moments about one centre lose their digits far from it, so a wide class is cut into bands.
    spread = math.sqrt(_variance_per_participant(joint) / joint.per_participant[1, 0])
    band_of = np.floor(2 * (np.sqrt(values) - math.sqrt(values[0])) / (_BAND * spread))
    by_band = [
        _cumulants_in_band(joint, geometry, values[band_of == band]) for band in np.unique(band_of)
    ]
    weights = inside[values] / inside[values].sum()
    n_part = float(weights @ values) / joint.per_participant[1, 0]
    return Bins(weights, np.vstack(by_band), n_part, _share_left_out(joint, geometry, inside))


def _cumulants_in_band(joint: JointSeries, geometry: Geometry, values: Array) -> Array:
    """Return C_1 … C_n of X at these neighbouring values of M, of shape (values, n)."""
    all_numbers = np.arange(FEWEST_PARTICIPANTS, len(geometry.chances))
    low, high = _multiplicity_range(joint, all_numbers)
    is_near = (high >= values[0]) & (low <= values[-1])
    numbers, length = all_numbers[is_near], joint.per_participant.shape[1]
    size = 2 * math.ceil(max(high[is_near][-1] - values[0], values[-1] - low[is_near][0]) / 2 + 1)
    per_participant, loop = _at_frequencies(joint, size)
    matters = (numbers[0] * per_participant[:, 0] + loop[:, 0]).real > math.log(_NEGLIGIBLE)
    per_participant, loop = per_participant[matters], loop[matters]

    # Σ_N P(N) exp(N k), as a series in t around the band's typical N, without X's mean.
    middle = min(values.mean() / joint.per_participant[1, 0], numbers[-1])
    at_rest = np.take(geometry.chances, numbers) * np.exp(
        np.outer(per_participant[:, 0], numbers) + loop[:, :1]
    )
    by_power = at_rest @ (
        (numbers[:, None] - middle) ** np.arange(length) / series.factorials(length)
    )
    step, centred = (
        per_participant * (np.arange(length) > 0),
        (middle * per_participant + loop) * (np.arange(length) > 0),
    )
    centred[:, 1] -= (mean := centred[0, 1].real)
    total = np.zeros_like(step)
    for power in reversed(range(length)):
        total = series.times(total, step)
        total[:, 0] += by_power[:, power]
    transformed = np.zeros((len(matters), length), complex)
    transformed[matters] = total + series.times(total, series.expm1(centred))

    at_values = np.fft.irfft(transformed, size, axis=0)[values % size]
    cumulants = (series.log_ratio(at_values) * series.factorials(length))[:, 1:]
    cumulants[:, 0] += mean
    return cumulants


def _at_frequencies(joint: JointSeries, size: int) -> JointSeries:
    """Return k and ℓ as series in t, at each frequency of a real Fourier transform of this size.

    There 1 + u lies on the unit circle. The first axis of the result is the frequency, instead of
    the power of u.
    """
    u = np.expm1(-2j * np.pi * np.fft.rfftfreq(size))
    return JointSeries._make(np.vander(u, len(part), increasing=True) @ part for part in joint)


def _variance_per_participant(joint: JointSeries) -> float:
    """Return the variance that each participant adds to M."""
    return float(joint.per_participant[1, 0] + 2 * joint.per_participant[2, 0])


def _multiplicity_range(joint: JointSeries, numbers: Array | int) -> tuple[Array, Array]:
    """Return the least and the largest M that events with these numbers of participants reach.

    The margin's second term allows for the skewness of M.
    """
    mean, variance = numbers * joint.per_participant[1, 0], _variance_per_participant(joint)
    margin = (
        _REACH * np.sqrt(numbers * variance)
        + _REACH**2 / 3 * variance / joint.per_participant[1, 0]
    )
    return mean - margin, mean + margin
