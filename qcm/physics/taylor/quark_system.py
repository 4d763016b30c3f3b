"""The quark side of a point, and how far a Taylor series in its fluctuations can reach."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qcm.base.errors import InputError
from qcm.base.limits import MAX_ORDER, MAX_ORDER_WITH_MESONS, MAX_SADDLE_ORDER, MAX_TAYLOR_ORDER
from qcm.physics.cumulants import Expansion
from qcm.physics.fluctuations.cluster_size import lumpiness
from qcm.physics.fluctuations.joint import JointCumulants, joint_cumulants
from qcm.physics.fluctuations.law import Law
from qcm.physics.fluctuations.models import Fluctuations
from qcm.physics.fluctuations.participants import Participants
from qcm.physics.hadrons.kernels import HadronSet, permutations
from qcm.physics.point import Point
from qcm.physics.quarks import QuarkNumbers
from qcm.physics.rule import bend_resolution
from qcm.physics.taylor.truncation import LEAST_RESOLUTION, taylor_cuts

_LEAST_SIZE_RESOLUTION = 1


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
    def law(self) -> Law:
        return self.fluctuations.law(self.means)

    @cached_property
    def _covariances(self) -> JointCumulants:
        return joint_cumulants(self.law, 2)

    def cuts(self, expansion: Expansion, order: int, spare: int = 0) -> tuple[int, ...]:
        # Without fluctuations the series ends at its first term.
        if self.is_fixed:
            return (0,)
        x = float(self.means.total)
        return taylor_cuts(
            expansion, x, order, spare, self.lowest_order(order), self.highest_order(order)
        )

    def lowest_order(self, order: int) -> int:
        """C_n needs order 2n − 2 for its leading term, and the steps must show all of a table."""
        listed = max(map(sum, self.law.contents), default=0)
        return max(2 * order - 2, listed + listed % 2 - 4)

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

        The series fails when the fluctuations reach across the bend at z = 0, or down to the
        kernels' poles at small N_q.
        """
        x, net = float(self.means.total), self.net_variance
        return min(self.bend * x / net if net > 0 else x, x / (3 * self._lumps))

    @cached_property
    def size_resolution(self) -> float:
        """The same for the size alone. It slows the series, but hides nothing from it."""
        variance = self._variance(1)
        return float(self.means.total) ** 2 / (2 * variance) if variance > 0 else math.inf

    @property
    def bend(self) -> float:
        """R for Poisson numbers, were there only the bend."""
        excess = (self.means.quarks - self.means.antiquarks) / self.means.total
        return bend_resolution(float(self.means.total), float(excess), self.depth)

    @cached_property
    def net_variance(self) -> float:
        """That of N_q − N_q̄, or what a table's higher cumulants amount to."""
        least = self._lumps * float(self.means.total) if self._lumps > 1 else 0.0
        return max(self._variance(-1), least)

    @cached_property
    def _lumps(self) -> float:
        return float(lumpiness(self.law, np.array([self.means], dtype=float)).item())

    def _variance(self, sign: int) -> float:
        """That of N_q + sign × N_q̄."""
        return sum(
            covariance * (2 * sign if sum(content[:3]) == 1 else permutations(content))
            for content, covariance in self._covariances.items()
        )

    def resolutions(self, is_conserved: bool) -> tuple[float, float]:
        """`resolution` and `size_resolution`. A conserved charge feels neither bend nor poles."""
        x = float(self.means.total)
        return (x, x) if is_conserved else (self.resolution, self.size_resolution)

    @property
    def is_within_reach(self) -> bool:
        """Whether the series can give a digit of something that is not conserved."""
        resolution = min(self.resolution, self.wrong_side_exponent(shift=0))
        return resolution >= LEAST_RESOLUTION and self.size_resolution >= _LEAST_SIZE_RESOLUTION

    def has_minority(self, hadrons: HadronSet) -> bool:
        """Whether the set has antibaryons, or baryons if z < 0."""
        more_quarks = self.means.quarks > self.means.antiquarks
        return bool(hadrons.antibaryons if more_quarks else hadrons.baryons)

    def wrong_side_exponent(self, shift: float) -> float:
        """As `resolution`, for events `shift` quarks nearer to z = 0, and for a narrow law too."""
        x, net = float(self.means.total), self.net_variance
        if net <= 0:
            return math.inf
        excess = max(abs(float(self.means.quarks - self.means.antiquarks)) - shift, 0)
        return bend_resolution(x, 0.0, self.depth) * min(x / net, 1) + excess**2 / (2 * net)
