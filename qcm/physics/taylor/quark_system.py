"""A model's quarks and their fluctuations, and how far a Taylor series in those can reach."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qcm.base.errors import ConvergenceWarning, InputError, warn
from qcm.base.limits import MAX_ORDER, MAX_ORDER_WITH_MESONS, MAX_SADDLE_ORDER, MAX_TAYLOR_ORDER
from qcm.physics.cumulants import Expansion
from qcm.physics.estimate import AIM
from qcm.physics.fluctuations.cluster_size import lumpiness
from qcm.physics.fluctuations.joint import JointCumulants, joint_cumulants
from qcm.physics.fluctuations.law import Law
from qcm.physics.fluctuations.models import Closed
from qcm.physics.fluctuations.participants import Participants
from qcm.physics.hadrons.kernels import permutations
from qcm.physics.quarks import QuarkNumbers
from qcm.physics.resolved_model import ResolvedModel
from qcm.physics.rule import LEAST_RESOLUTION, bend_resolution
from qcm.physics.taylor.truncation import PUBLISHED_ORDER

# For each highest cumulant, the Taylor order that one core sums within a second (`make bench`).
_QUICK_ORDERS = {1: 20, 2: 20, 3: 20, 4: 20, 5: 18, 6: 16}
_QUICK_ORDER_IF_CORRELATED = 12


@dataclass(frozen=True)
class QuarkSystem:
    """The rule, mean quark numbers and fluctuations: all that the averaged moments depend on."""

    depth: int
    means: QuarkNumbers
    fluctuations: Closed

    @classmethod
    def at(cls, resolved: ResolvedModel) -> "QuarkSystem":
        return cls(resolved.depth, resolved.means, resolved.closed)

    @cached_property
    def is_fixed(self) -> bool:
        """Whether the quark numbers are the same in every event."""
        return not self._covariances

    @cached_property
    def law(self) -> Law:
        return self.fluctuations.law(self.means)

    @cached_property
    def _covariances(self) -> JointCumulants:
        return joint_cumulants(self.law, 2)

    def cuts(
        self, expansion: Expansion, order: int, spare: int = 0, highest: int | None = None
    ) -> tuple[int, ...]:
        """Return the Taylor orders after which partial sums are needed for C_1 … C_order.

        For `converged` they go `spare` orders beyond the expected need, but not above `highest`.
        """
        if self.is_fixed:
            return (0,)
        if isinstance(expansion, int):
            return (expansion,)
        # Every two orders the error shrinks by about `gain`. This only picks the first attempt.
        gain, lowest = min(3.5 * order / float(self.means.total), 0.5), self.lowest_order(order)
        steps = max(math.ceil(math.log(10 * AIM, gain)), 2)
        top = min(lowest + 2 * steps + spare, highest or self.highest_order(order))
        return tuple(range(max(lowest, top - 10), top + 1, 2))

    def lowest_order(self, order: int) -> int:
        """Return the lowest Taylor order whose partial sum is of use for C_order.

        C_n needs order 2n − 2 for its leading term. With a user's table of quark cumulants, the
        next two steps must also reach the table's highest cumulant, or the error would miss it.
        """
        listed = max(map(sum, self.law.contents), default=0)
        return max(2 * order - 2, listed + listed % 2 - 4)

    def highest_order(self, order: int) -> int:
        """Return the highest Taylor order that `converged` tries for C_order.

        It is lower for `participants`: there all flavours are correlated, and every two orders
        triple the cost.
        """
        if isinstance(self.fluctuations, Participants):
            return max(2 * order + 2, 16)
        return MAX_TAYLOR_ORDER

    def highest_quick_order(self, order: int, mesons: bool) -> int:
        """Return the highest Taylor order that takes under a second, or 0 if none does."""
        if order == MAX_ORDER_WITH_MESONS and mesons:
            return 0
        if isinstance(self.fluctuations, Participants):
            return min(_QUICK_ORDER_IF_CORRELATED, _QUICK_ORDERS.get(order, 0))
        return _QUICK_ORDERS.get(order, 0)

    def reaches(self, order: int, mesons: bool, highest: int) -> bool:
        """Return whether the series up to Taylor order `highest` can give a digit and an error."""
        try:
            self.check_order(order, mesons)
        except InputError:
            return False
        has_steps = highest >= self.lowest_order(order) + 4
        has_small_parameter = self.resolution >= LEAST_RESOLUTION and self.least_resolution >= 1
        return self.is_fixed or (has_steps and has_small_parameter)

    def check_order(self, order: int, mesons: bool) -> None:
        """Refuse a cumulant order that is too high for the Taylor route, or for so few quarks.

        `mesons` says whether mesons contribute to the observable.
        """
        if order > (MAX_ORDER_WITH_MESONS if mesons else MAX_ORDER):
            raise InputError(
                f"the Taylor series takes an order of at most {MAX_ORDER_WITH_MESONS} for an "
                f"observable that mesons contribute to, and otherwise {MAX_ORDER}, "
                f"not {order}; "
                f"for cumulants, the expansion 'saddle' reaches {MAX_SADDLE_ORDER}"
            )
        quarks, antiquarks = self.means.quarks, self.means.antiquarks
        whole = all(mean.denominator == 1 for mean in self.means)
        on_lattice = whole and (quarks - antiquarks) % 3 == 0
        # Between lattice points, the kernels have poles up to N_q = 3 × order − 1.
        if max(quarks, antiquarks) <= 3 * order and not (on_lattice and self.is_fixed):
            raise InputError(
                f"x = {float(self.means.total):g} is too small for order {order}: the Taylor "
                f"series needs more than {3 * order} quarks or antiquarks, or else a fixed whole "
                "number of each flavour with N_q − N_q̄ a multiple of 3. Use a larger x or a lower "
                "order"
            )

    def check_chosen_order(self, expansion: int, order: int, is_conserved: bool) -> None:
        """Warn where a Taylor order is too low for C_order, or so high that the terms grow."""
        if self.is_fixed:
            return
        # C_n needs 2n − 2. Order 4 falls short for C4, but it is the paper's method.
        reached = 4 if expansion == PUBLISHED_ORDER else expansion // 2 + 1
        if order > reached:
            warn(
                f"Taylor order {expansion} is too low for C{reached + 1} and above, which can be "
                f"far off. C{order} needs Taylor order {2 * order - 2}; use the expansion "
                "'converged'",
                ConvergenceWarning,
            )
        if not is_conserved and self.least_resolution < max(LEAST_RESOLUTION, expansion / 2):
            warn(
                f"the Taylor series does not converge up to order {expansion} at x = "
                f"{float(self.means.total):g}, so the result can be far off; use the expansion "
                "'converged'",
                ConvergenceWarning,
            )

    @cached_property
    def resolution(self) -> float:
        """The exponent R, for which the series' relative error is about exp(−R) at best.

        The series fails when the fluctuations reach across the bend at z = 0 (see
        `bend_resolution`), or down to the kernels' poles at small N_q.
        """
        x, net = float(self.means.total), self.net_variance
        bend = bend_resolution(x, float(self.means.quarks - self.means.antiquarks) / x, self.depth)
        return min(bend * x / net if net > 0 else x, x / (3 * self._lumps))

    @cached_property
    def least_resolution(self) -> float:
        """The smaller of `resolution` and x²/(2 Var x), which says how fast the series converges.

        Fluctuations of the total x slow the series, but add no error that its steps do not show.
        """
        variance = self._variance(1)
        of_size = float(self.means.total) ** 2 / (2 * variance) if variance > 0 else math.inf
        return min(self.resolution, of_size)

    @cached_property
    def net_variance(self) -> float:
        """The variance of N_q − N_q̄, or the larger one that a table's higher cumulants imply."""
        least = self._lumps * float(self.means.total) if self._lumps > 1 else 0.0
        return max(self._variance(-1), least)

    @cached_property
    def _lumps(self) -> float:
        return float(lumpiness(self.law, np.array([self.means], dtype=float)).item())

    def _variance(self, sign: int) -> float:
        """Return the variance of N_q + sign × N_q̄."""
        return sum(
            covariance * (2 * sign if sum(content[:3]) == 1 else permutations(content))
            for content, covariance in self._covariances.items()
        )
