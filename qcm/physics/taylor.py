"""The Taylor route from quark numbers to cumulants: kernels → average → decays → cumulants."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

from flint import arb

from qcm.base.errors import InputError
from qcm.base.limits import MAX_ORDER, MAX_ORDER_WITH_MESONS, MAX_SADDLE_ORDER, MAX_TAYLOR_ORDER
from qcm.physics.cumulants import (
    CONVERGED,
    TOLERANCE,
    Cumulants,
    Expansion,
    best_cut,
    cumulants_by_cut,
    relative_error,
    taylor_cuts,
    warn_unless_converged,
)
from qcm.physics.decays.convolution import independent_variance, raw_moments
from qcm.physics.decays.response import Response
from qcm.physics.fluctuations.average import AveragedMoments, average
from qcm.physics.fluctuations.joint import joint_cumulants
from qcm.physics.fluctuations.models import Fluctuations
from qcm.physics.hadrons import kernels
from qcm.physics.point import Point
from qcm.physics.quarks import QuarkNumbers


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
        return not joint_cumulants(self.fluctuations.law(self.means), 2)

    def cuts(self, expansion: Expansion, order: int, spare: int = 0) -> tuple[int, ...]:
        # Without fluctuations the series ends at its first term.
        if self.is_fixed:
            return (0,)
        return taylor_cuts(expansion, float(self.means.total), order, spare)

    def check_order(self, order: int, mesons: bool) -> None:
        if order > (MAX_ORDER_WITH_MESONS if mesons else MAX_ORDER):
            raise InputError(
                f"the Taylor series takes an order of at most {MAX_ORDER_WITH_MESONS} for an "
                f"observable that mesons contribute to, and otherwise {MAX_ORDER}, "
                f"not {order}; "
                f"the expansion 'saddle' reaches {MAX_SADDLE_ORDER}"
            )
        quarks, antiquarks = self.means.quarks, self.means.antiquarks
        on_lattice = quarks.denominator == 1 and (quarks - antiquarks) % 3 == 0
        # Between lattice points, the kernels have poles up to N_q = 3 × order − 1.
        if max(quarks, antiquarks) <= 3 * order and not (on_lattice and self.is_fixed):
            raise InputError(
                f"x = {float(self.means.total):g} is too small for order {order}: it needs more "
                f"than {3 * order} quarks or antiquarks, or fixed whole numbers of them that "
                "differ by a multiple of 3"
            )


@lru_cache(maxsize=6)
def averaged_moments(
    system: QuarkSystem, order: int, mesons: bool, cuts: tuple[int, ...]
) -> AveragedMoments:
    system.check_order(order, mesons)
    means = system.means
    jets = kernels(means.quarks, means.antiquarks, system.depth, order, max(cuts), mesons)
    return average(jets, means, system.fluctuations, cuts)


def partial_sums(
    system: QuarkSystem, counted: Response, cuts: tuple[int, ...]
) -> dict[int, list[float]]:
    """The cumulants with the Taylor series cut after each of these orders."""
    averaged = averaged_moments(system, counted.order, counted.has_mesons, cuts)
    moments: dict[int, list[arb]] = raw_moments(averaged, counted)
    return cumulants_by_cut(moments, independent_variance(averaged, counted))


def calculate(system: QuarkSystem, counted: Response, expansion: Expansion) -> Cumulants:
    """The cumulants at one Taylor order, or with as many orders as the tolerance asks for."""
    cuts = system.cuts(expansion, counted.order)
    result = best_cut(partial_sums(system, counted, cuts), cuts)
    if expansion != CONVERGED:
        return result
    if system.is_fixed:
        return Cumulants(result.values, (0.0,) * counted.order)
    error, previous_error = relative_error(result), math.inf
    # The series is asymptotic: once more orders stop helping, they never will.
    while TOLERANCE < error < previous_error and max(cuts) < MAX_TAYLOR_ORDER:
        cuts = tuple(range(max(cuts) - 2, min(max(cuts) + 4, MAX_TAYLOR_ORDER) + 1, 2))
        result = min(
            result, best_cut(partial_sums(system, counted, cuts), cuts), key=relative_error
        )
        error, previous_error = relative_error(result), error
    warn_unless_converged(result, float(system.means.total))
    return result
