"""The saddle-point equations, their Jacobian, and K at their solution.

The unknowns are θ_f, the parton number N in units of x, a scale G, and the fugacities λ_f. With
ξ_f = exp(θ_f), the equations are

    N λ_f ξ_f = ∂Q/∂θ_f / x,    G ξ_f = ∂D/∂λ_f,    Σ_f λ_f ξ_f = 1,    D = 0.

Nothing divides by a fugacity, so a flavour whose mean is zero needs no special case.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.law import Law, derivatives, rows_of, stacked
from qcm.physics.point import Point
from qcm.physics.quarks import QuarkNumbers
from qcm.physics.saddle.queues import denominator

# Places in the state. Its last entry is the constant 1, which `queues` takes as a fugacity.
THETA, NUMBER, SCALE, FUGACITIES, UNKNOWNS = slice(0, 6), 6, 7, slice(8, 14), 14
_SIX = np.arange(6)


class System(NamedTuple):
    """The quark side of one or more points that share a rule and the form of their law."""

    depth: int
    law: Law
    means: Array  # (points, 6)
    x: Array  # (points, 1, 1)

    @classmethod
    def of(cls, points: Sequence[Point]) -> "System":
        return cls.with_means(points, [point.rounded_means for point in points])

    @classmethod
    def with_means(cls, points: Sequence[Point], means: Sequence[QuarkNumbers]) -> "System":
        laws = [point.fluctuations.law(own) for point, own in zip(points, means, strict=True)]
        law, numbers = laws[0] if len(laws) == 1 else stacked(laws), np.array(means)
        return cls(points[0].depth, law, numbers, numbers.sum(axis=1)[:, None, None])

    def rows(self, places: Array) -> "System":
        """A system of one point serves for every row."""
        places = places % len(self.x)
        return System(self.depth, rows_of(self.law, places), self.means[places], self.x[places])

    @property
    def covariances(self) -> Array:
        """Of the quark numbers, of shape (points, 6, 6)."""
        return derivatives(self.law, np.zeros((len(self.x), 6, 1)), full=True).hessian[..., 0]

    def at_rest(self, points: int, length: int) -> Array:
        """The solution at t = 0, as the constant terms of `points` states."""
        state = np.zeros((points, UNKNOWNS + 1, length))
        fugacities = self.means / self.x[:, 0]
        state[:, FUGACITIES, 0] = fugacities
        state[:, [NUMBER, UNKNOWNS], 0] = 1
        state[:, SCALE, 0] = _scale_at_rest(self.depth, fugacities[:, :3].sum(axis=1))
        return state


def _scale_at_rest(depth: int, quark_share: Array) -> Array:
    """G = −3P at t = 0, where P = U_L² − U_(L−3)² m³ = U_3 U_(2L−3) and U_k = Σ q^j q̄^(k−1−j)."""
    q, powers = quark_share[:, None], np.arange(2 * depth - 3)
    repeat = (q**powers * (1 - q) ** powers[::-1]).sum(axis=1)
    return -3 * (1 - quark_share * (1 - quark_share)) * repeat


class Evaluation(NamedTuple):
    """Series of shape (points, …, length). All but the residuals are there on request."""

    residuals: Array
    jacobian: Array
    leading: Array  # Q(θ), the term of order x
    numerator: Array  # P


def evaluate(system: System, third: Array, state: Array, full: bool) -> Evaluation:
    points, _, length = state.shape
    by_state = series.multiplier(state[:, NUMBER:])
    by_number, by_scale, by_fugacity = by_state[:, 0], by_state[:, 1], by_state[:, 2:]
    quarks = derivatives(system.law, state[:, THETA], full)
    queues = denominator(system.depth, third, by_fugacity, full)

    xi = quarks.exponentials
    shares = (xi[:, :, None] @ by_fugacity[:, :6])[:, :, 0]
    numbers, scaled = shares @ by_number, xi @ by_scale
    total = shares.sum(axis=1, keepdims=True) - state[:, UNKNOWNS:]
    parts = numbers - quarks.gradient / system.x, scaled - queues.gradient, total, queues.value
    residuals = jacobian = np.concatenate(parts, axis=1)
    if full:
        jacobian = np.zeros((points, UNKNOWNS, UNKNOWNS, length), state.dtype)
        jacobian[:, :6, THETA] = quarks.hessian / -system.x[..., None]
        jacobian[:, _SIX, _SIX] += numbers
        jacobian[:, :6, NUMBER] = jacobian[:, 12, THETA] = shares
        jacobian[:, _SIX, 8 + _SIX] = xi @ by_number
        jacobian[:, 6 + _SIX, _SIX] = scaled
        jacobian[:, 6:12, SCALE] = jacobian[:, 12, FUGACITIES] = xi
        jacobian[:, 6:12, FUGACITIES] = -queues.hessian
        jacobian[:, 13, FUGACITIES] = queues.gradient
    return Evaluation(residuals, jacobian, quarks.value, queues.numerator)


# The one-loop term is log P + 5/2 log N + 2 log G + Σθ − ½ log det(Jacobian), up to a constant.
LOOP_POWERS = np.array([1, 2.5, 2])


def loop_factors(state: Array, found: Evaluation) -> Array:
    """P, N and G, which `LOOP_POWERS` belong to."""
    return np.concatenate([found.numerator, state[:, NUMBER : SCALE + 1]], axis=1)
