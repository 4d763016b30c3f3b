"""The Taylor route from quark numbers to cumulants: kernels → average → decays → cumulants."""

import math
from dataclasses import replace
from functools import lru_cache

from qcm.physics.cumulants import CONVERGED, TOLERANCE, Cumulants, Expansion, relative_error
from qcm.physics.decays.convolution import independent_variance, raw_moments, rounding_errors
from qcm.physics.decays.response import Response
from qcm.physics.fluctuations.average import AveragedMoments, average
from qcm.physics.hadrons import kernels
from qcm.physics.possible import with_lattice_errors
from qcm.physics.quark_system import QuarkSystem
from qcm.physics.quarks import QuarkNumbers
from qcm.physics.truncation import (
    PartialSums,
    best_cut,
    check_accuracy,
    cumulants_by_cut,
    hopeless,
)

_LEAST_RESOLUTION = 5


@lru_cache(maxsize=6)
def averaged_moments(
    system: QuarkSystem, order: int, mesons: bool, cuts: tuple[int, ...], more_extended: int = 0
) -> AveragedMoments:
    system.check_order(order, mesons)
    means = system.means
    width = max(round(system.variances[0] / means.total), 1)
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
            return PartialSums(by_cut, rounding, scale)
        # Each two orders gain a factor of about 100.
        more += 2 * math.ceil(math.log(excess, 100))


def calculate(system: QuarkSystem, counted: Response, expansion: Expansion) -> Cumulants:
    """The cumulants at one Taylor order, or with as many orders as the tolerance asks for."""
    x = float(system.means.total)
    if isinstance(expansion, int) and not system.is_fixed:
        values = partial_sums(system, counted, (expansion,)).by_cut[expansion]
        return Cumulants(tuple(values), (math.nan,) * counted.order)
    system.check_order(counted.order, counted.has_mesons)
    if not system.is_fixed and system.resolution_for(counted) < _LEAST_RESOLUTION:
        raise hopeless(x)
    result = _converged(system, counted)

    def at_means(means: QuarkNumbers) -> Cumulants:
        return _converged(replace(system, means=means), counted)

    result = with_lattice_errors(result, system.means, system.fluctuations, at_means)
    check_accuracy(result, x)
    return (
        result if expansion == CONVERGED else Cumulants(result.values, (math.nan,) * counted.order)
    )


def _converged(system: QuarkSystem, counted: Response) -> Cumulants:
    cuts = system.cuts(CONVERGED, counted.order)
    result = _best_sum(system, counted, cuts)
    error, previous_error = relative_error(result), math.inf
    # The series is asymptotic: once more orders stop helping, they never will.
    highest = system.highest_order(counted.order)
    while TOLERANCE < error < previous_error and 0 < max(cuts) < highest:
        cuts = tuple(range(max(cuts) - 4, min(max(cuts) + 4, highest) + 1, 2))
        result = min(result, _best_sum(system, counted, cuts), key=relative_error)
        error, previous_error = relative_error(result), error
    return result


def _best_sum(system: QuarkSystem, counted: Response, cuts: tuple[int, ...]) -> Cumulants:
    sums = partial_sums(system, counted, cuts)
    result = best_cut(sums, cuts, system.resolution_for(counted))
    return system.with_unseen_errors(result, sums.independent_variance, counted.is_conserved)
