"""The Taylor route from quark numbers to cumulants: kernels → average → decays → cumulants."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from qcm.base.errors import InputError
from qcm.base.limits import MAX_ORDER, MAX_ORDER_WITH_MESONS, MAX_SADDLE_ORDER, MAX_TAYLOR_ORDER
from qcm.physics.cumulants import CONVERGED, TOLERANCE, Cumulants, Expansion, relative_error
from qcm.physics.decays.convolution import independent_variance, raw_moments, rounding_errors
from qcm.physics.decays.response import Response
from qcm.physics.fluctuations.average import AveragedMoments, average
from qcm.physics.fluctuations.joint import JointCumulants, joint_cumulants
from qcm.physics.fluctuations.models import Fluctuations
from qcm.physics.fluctuations.participants import Participants
from qcm.physics.hadrons import kernels, permutations
from qcm.physics.point import Point
from qcm.physics.possible import with_lattice_errors
from qcm.physics.quarks import QuarkNumbers
from qcm.physics.truncation import (
    PartialSums,
    best_cut,
    check_accuracy,
    cumulants_by_cut,
    hopeless,
    taylor_cuts,
)

_LEAST_RESOLUTION = 5


@dataclass(frozen=True)
class QuarkSystem:
    """Everything that the averaged moments depend on."""

    depth: int
    means: QuarkNumbers
    fluctuations: Fluctuations

    @classmethod
    def at(cls, point: Point) -> "QuarkSystem":
        return cls(point.depth, point.means, point.fluctuations)

    @cached_property
    def is_fixed(self) -> bool:
        return not self._covariances

    @cached_property
    def _covariances(self) -> JointCumulants:
        return joint_cumulants(self.fluctuations.law(self.means), 2)

    def cuts(self, expansion: Expansion, order: int, spare: int = 0) -> tuple[int, ...]:
        # Without fluctuations the series ends at its first term.
        if self.is_fixed:
            return (0,)
        return taylor_cuts(
            expansion, float(self.means.total), order, spare, self.highest_order(order)
        )

    def highest_order(self, order: int) -> int:
        """Where all flavours are correlated, each two Taylor orders cost three times as much."""
        if isinstance(self.fluctuations, Participants):
            return max(2 * order + 2, 16)
        return MAX_TAYLOR_ORDER

    def check_order(self, order: int, mesons: bool) -> None:
        if order > (MAX_ORDER_WITH_MESONS if mesons else MAX_ORDER):
            raise InputError(
                f"the Taylor series takes an order of at most {MAX_ORDER_WITH_MESONS} for an "
                f"observable that mesons contribute to, and otherwise {MAX_ORDER}, "
                f"not {order}; "
                f"the expansion 'saddle' reaches {MAX_SADDLE_ORDER}"
            )
        quarks, antiquarks = self.means.quarks, self.means.antiquarks
        whole = all(mean.denominator == 1 for mean in self.means)
        on_lattice = whole and (quarks - antiquarks) % 3 == 0
        # Between lattice points, the kernels have poles up to N_q = 3 × order − 1.
        if max(quarks, antiquarks) <= 3 * order and not (on_lattice and self.is_fixed):
            raise InputError(
                f"x = {float(self.means.total):g} is too small for order {order}: it needs more "
                f"than {3 * order} quarks or antiquarks, or a fixed whole number of each flavour, "
                "with N_q − N_q̄ a multiple of 3"
            )

    @cached_property
    def resolution(self) -> float:
        """R, for which the series can reach about exp(−R) at best.

        The moments have a bend at z = 0, of a width in z of 2π/(2L − 3). The series fails when the
        fluctuations reach across it.
        """
        variance = 0.0  # of N_q − N_q̄
        for content, covariance in self._covariances.items():
            is_mixed = sum(content[:3]) == 1
            variance += covariance * (-2 if is_mixed else permutations(content))
        x, excess = float(self.means.total), float(self.means.quarks - self.means.antiquarks)
        bend = x * math.pi / (2 * self.depth - 3)
        # The kernels' poles at small N_q limit it too.
        return min((bend**2 + excess**2) / (2 * variance) if variance > 0 else x, x / 3)

    def resolution_for(self, counted: Response) -> float:
        """A conserved charge does not feel the bend."""
        return float(self.means.total) if counted.is_conserved else self.resolution


@lru_cache(maxsize=6)
def averaged_moments(
    system: QuarkSystem, order: int, mesons: bool, cuts: tuple[int, ...], more_extended: int = 0
) -> AveragedMoments:
    system.check_order(order, mesons)
    means = system.means
    jets = kernels(means.quarks, means.antiquarks, system.depth, order, max(cuts), mesons)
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
    cuts, resolution = system.cuts(CONVERGED, counted.order), system.resolution_for(counted)
    result = best_cut(partial_sums(system, counted, cuts), cuts, resolution)
    error, previous_error = relative_error(result), math.inf
    # The series is asymptotic: once more orders stop helping, they never will.
    highest = system.highest_order(counted.order)
    while TOLERANCE < error < previous_error and 0 < max(cuts) < highest:
        cuts = tuple(range(max(cuts) - 4, min(max(cuts) + 4, highest) + 1, 2))
        further = best_cut(partial_sums(system, counted, cuts), cuts, resolution)
        result = min(result, further, key=relative_error)
        error, previous_error = relative_error(result), error
    return result
