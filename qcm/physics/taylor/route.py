"""The Taylor route from quark numbers to cumulants: kernels → average → decays → cumulants."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qcm.physics.cumulants import CONVERGED
from qcm.physics.decays.response import Response
from qcm.physics.estimate import AIM, TOLERANCE, Estimate, concatenate_estimates
from qcm.physics.hadrons.kernels import kernels
from qcm.physics.scarce_flavours import distance_outside, whole_neighbours
from qcm.physics.taylor.average import AveragedMoments, average
from qcm.physics.taylor.convolution import independent_variance, raw_moments, rounding_errors
from qcm.physics.taylor.quark_system import QuarkSystem
from qcm.physics.taylor.truncation import PartialSums, best_cut, cumulants_by_cut


class TaylorSeries(NamedTuple):
    """A quantity to be summed as a Taylor series, such as an observable's cumulants.

    It is made of the joint moments of up to `order` hadrons, which include mesons if `has_mesons`.
    `partial_sums` evaluates it for a quark system and a tuple of cuts.
    """

    partial_sums: Callable[[QuarkSystem, tuple[int, ...]], PartialSums]
    order: int
    has_mesons: bool


@lru_cache(maxsize=6)
def averaged_moments(
    system: QuarkSystem, order: int, mesons: bool, cuts: tuple[int, ...], more_extended: int = 0
) -> AveragedMoments:
    """Return the joint moments of up to `order` hadrons, averaged over the quark numbers."""
    system.check_order(order, mesons)
    means = system.means
    jets = kernels(means.quarks, means.antiquarks, system.depth, order, max(cuts), mesons)
    return average(jets, means, system.fluctuations, cuts, more_extended)


def partial_sums(system: QuarkSystem, counted: Response, cuts: tuple[int, ...]) -> PartialSums:
    """Return the observable's cumulants with the series cut after each order in `cuts`.

    More and more orders are summed in extended precision, until rounding is negligible.
    """
    more = 0
    while True:
        averaged = averaged_moments(system, counted.order, counted.has_mesons, cuts, more)
        scale = independent_variance(averaged, counted)
        rounding = rounding_errors(averaged, counted)
        excess = max(rounding) / (AIM / 4 * scale) if scale else 0
        if excess <= 1:
            by_cut = cumulants_by_cut(raw_moments(averaged, counted), scale)
            return PartialSums(by_cut, rounding, scale)
        # Every two orders in extended precision lower the rounding by a factor of about 100.
        more += 2 * math.ceil(math.log(excess, 100))


def series_of(counted: Response) -> TaylorSeries:
    """Return the Taylor series for the cumulants of the observable with this response."""

    def sums(system: QuarkSystem, cuts: tuple[int, ...]) -> PartialSums:
        return partial_sums(system, counted, cuts)

    return TaylorSeries(sums, counted.order, counted.has_mesons)


def at_order(system: QuarkSystem, series: TaylorSeries, expansion: int) -> Estimate:
    """Return the series cut after the Taylor order `expansion`, with NaN for its errors.

    With fixed quark numbers there is nothing to cut, and an error above the tolerance is kept.
    """
    system.check_order(series.order, series.has_mesons)
    if system.is_fixed:
        estimate = converged(system, series)
        return estimate if estimate.worst > TOLERANCE else Estimate.of(estimate.values, math.nan)
    values = series.partial_sums(system, (expansion,)).by_cut[expansion]
    return Estimate.of(np.array(values), math.nan)


def converged(system: QuarkSystem, series: TaylorSeries, quickly: bool = False) -> Estimate:
    """Return the series summed until its error is below `AIM`, or as near to that as it gets.

    If `quickly`, only the Taylor orders that take under a second are used. The error is infinite if
    the series cannot reach this system.
    """
    highest = system.highest_order(series.order)
    if quickly:
        highest = system.highest_quick_order(series.order, series.has_mesons)
    if not system.reaches(series.order, series.has_mesons, highest):
        return Estimate.unknown(1, series.order)
    estimate = _sum_until_accurate(system, series, highest)
    if around := whole_neighbours(system.means, Fraction(system.fluctuations.unit)):
        # The neighbours' range needs little accuracy, so their first three cuts are enough.
        cuts = system.cuts(CONVERGED, series.order, highest=highest)[:3]
        others = concatenate_estimates(
            [_best_sum(replace(system, means=m), series, cuts) for m in around]
        )
        return estimate._replace(
            errors=estimate.errors + distance_outside(estimate.values, others.values)
        )
    return estimate


def _sum_until_accurate(system: QuarkSystem, series: TaylorSeries, highest: int) -> Estimate:
    """Add Taylor orders up to `highest`, until the error is below `AIM` or stops falling."""
    cuts = system.cuts(CONVERGED, series.order, highest=highest)
    estimate, previous_error = _best_sum(system, series, cuts), math.inf
    # The series is asymptotic: once more orders stop helping, they never will.
    while AIM < estimate.worst < previous_error and 0 < max(cuts) < highest:
        cuts = tuple(range(max(cuts) - 4, min(max(cuts) + 4, highest) + 1, 2))
        previous_error = estimate.worst
        estimate = min(
            estimate, _best_sum(system, series, cuts), key=lambda candidate: candidate.worst
        )
    return estimate


def _best_sum(system: QuarkSystem, series: TaylorSeries, cuts: tuple[int, ...]) -> Estimate:
    """Return the most accurate of the partial sums at these cuts."""
    sums = series.partial_sums(system, cuts)
    return best_cut(sums, cuts, system.resolution, system.least_resolution)
