"""The Taylor route from quark numbers to cumulants: kernels → average → decays → cumulants."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from qcm.physics.cumulants import CONVERGED, TOLERANCE, Cumulants, Expansion, relative_error
from qcm.physics.decays.response import Response
from qcm.physics.hadrons.kernels import kernels
from qcm.physics.quarks import QuarkNumbers
from qcm.physics.taylor.average import AveragedMoments, average
from qcm.physics.taylor.convolution import independent_variance, raw_moments, rounding_errors
from qcm.physics.taylor.hidden_errors import with_unseen_errors
from qcm.physics.taylor.quark_system import QuarkSystem
from qcm.physics.taylor.scarce_flavours import with_lattice_errors
from qcm.physics.taylor.truncation import (
    LEAST_RESOLUTION,
    PartialSums,
    best_cut,
    check_accuracy,
    check_still_shrinking,
    cumulants_by_cut,
    hopeless,
)


class Series(NamedTuple):
    """Something to sum, which is made of the moments of up to `order` hadrons."""

    partial_sums: Callable[[QuarkSystem, tuple[int, ...]], PartialSums]
    order: int
    has_mesons: bool
    is_conserved: bool = False


@lru_cache(maxsize=6)
def averaged_moments(
    system: QuarkSystem, order: int, mesons: bool, cuts: tuple[int, ...], more_extended: int = 0
) -> AveragedMoments:
    system.check_order(order, mesons)
    means = system.means
    width = max(round(system.net_variance / means.total), 1)
    jets = kernels(means.quarks, means.antiquarks, system.depth, order, max(cuts), mesons, width)
    return average(jets, means, system.fluctuations, cuts, more_extended)


def partial_sums(system: QuarkSystem, counted: Response, cuts: tuple[int, ...]) -> PartialSums:
    """With as many orders in extended precision as it takes to make rounding negligible."""
    more = 0
    while True:
        averaged = averaged_moments(system, counted.order, counted.has_mesons, cuts, more)
        scale = independent_variance(averaged, counted)
        rounding = rounding_errors(averaged, counted)
        excess = max(rounding) / (TOLERANCE / 4 * scale) if scale else 0
        if excess <= 1:
            by_cut = cumulants_by_cut(raw_moments(averaged, counted), scale)
            minority = independent_variance(averaged, counted, system.has_minority)
            return PartialSums(by_cut, rounding, scale, minority)
        # Each two orders gain a factor of about 100.
        more += 2 * math.ceil(math.log(excess, 100))


def calculate(system: QuarkSystem, counted: Response, expansion: Expansion) -> Cumulants:
    def sums(varied: QuarkSystem, cuts: tuple[int, ...]) -> PartialSums:
        return partial_sums(varied, counted, cuts)

    series = Series(sums, counted.order, counted.has_mesons, counted.is_conserved)
    return summed(system, series, expansion)


def summed(system: QuarkSystem, series: Series, expansion: Expansion) -> Cumulants:
    """At one Taylor order, or with as many orders as the tolerance asks for."""
    x = float(system.means.total)
    if isinstance(expansion, int) and not system.is_fixed:
        values = series.partial_sums(system, (expansion,)).by_cut[expansion]
        if not series.is_conserved:
            check_still_shrinking(expansion, min(system.resolution, system.size_resolution), x)
        return _without_errors(values)
    system.check_order(series.order, series.has_mesons)
    reachable = x >= LEAST_RESOLUTION if series.is_conserved else system.is_within_reach
    if not (system.is_fixed or reachable):
        raise hopeless(x)

    def at_means(means: QuarkNumbers) -> Cumulants:
        return _converged(replace(system, means=means), series)

    result = _converged(system, series)
    result = with_lattice_errors(result, system.means, system.fluctuations, at_means)
    check_accuracy(result, x)
    return result if expansion == CONVERGED else _without_errors(result.values)


def _without_errors(values: Sequence[float]) -> Cumulants:
    return Cumulants(tuple(values), (math.nan,) * len(values))


def _converged(system: QuarkSystem, series: Series) -> Cumulants:
    cuts = system.cuts(CONVERGED, series.order)
    result = _best_sum(system, series, cuts)
    error, previous_error = relative_error(result), math.inf
    # The series is asymptotic: once more orders stop helping, they never will.
    highest = system.highest_order(series.order)
    while TOLERANCE < error < previous_error and 0 < max(cuts) < highest:
        cuts = tuple(range(max(cuts) - 4, min(max(cuts) + 4, highest) + 1, 2))
        result = min(result, _best_sum(system, series, cuts), key=relative_error)
        error, previous_error = relative_error(result), error
    return result


def _best_sum(system: QuarkSystem, series: Series, cuts: tuple[int, ...]) -> Cumulants:
    sums = series.partial_sums(system, cuts)
    result = best_cut(sums, cuts, *system.resolutions(series.is_conserved))
    return with_unseen_errors(result, sums, system, series.is_conserved)
