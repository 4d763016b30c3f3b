"""K(t) at complex t, by Newton's method along paths that start at t = 0."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.law import derivatives, in_xi
from qcm.physics.saddle.queues import queue_at, refine_f, third_derivatives
from qcm.physics.saddle.system import SaddleSystem

_MOST_STEPS, _SMALL_STEP = 14, 1e-10
_NEGLIGIBLE, _MAY_END = 1e-14, 1e-9  # sizes of |E[exp(tX)]| over its value on the real axis
_NARROWEST = 1e-3  # a smaller width is lost in the rounding of K
_MOST_TILTS = 30
# The largest Δt × Δmean between neighbouring tilts, beyond which their distributions may leave a
# gap. A step of six widths gives 36.
_FARTHEST = 60
_LARGEST_LOOP = 2.0  # beyond this the one-loop term is no small correction


class Solution(NamedTuple):
    """The saddle point and the terms of K at several values of t.

    `leading`, the term of order x, is NaN where Newton's method failed.
    """

    state: Array  # θ, of shape (values, unknowns)
    leading: Array
    log_factors: Array  # those parts of the one-loop term that have no square root
    squared: Array  # the square of the remaining factor, 1/det


class Tilt(NamedTuple):
    """The distribution weighted with exp(tX), at a real t."""

    t: float
    state: Array  # θ at the saddle point
    slope: Array  # dθ/dt
    mean: float
    width: float  # the standard deviation, or NaN where the saddle point is of no use
    log_chance: float  # K(t) − t × mean: about the log of P(mean)/P(peak)


class LinearisedEquations(NamedTuple):
    """The saddle point's equations, linearised at a trial θ for each value of t."""

    xi: Array  # (values, unknowns, 1)
    miss: Array  # ∇f − ξ
    jacobian: Array  # of −miss by ξ
    leading: Array  # K's term of order x
    log_factors: Array  # as in `Solution`
    loop_matrix: Array  # the one-loop term is −½ log det of it


# Takes the values of t, and returns the function that linearises the equations at a trial θ.
Equations = Callable[[Array], Callable[[Array], LinearisedEquations]]


def window_equations(system: SaddleSystem, excess: Callable[[Array], Array]) -> Equations:
    """Return the saddle point's equations for a closed window.

    `excess` gives φ(t) − 1, of shape (values of t, contents).
    """

    def linearised(third: Array, theta: Array) -> LinearisedEquations:
        quarks = derivatives(system.law, theta, full=True)
        xi, nearly_f = quarks.exponentials, quarks.gradient.sum(axis=1, keepdims=True)
        w, of_quarks = in_xi(quarks)
        f = refine_f(system.depth, third, w, nearly_f)
        queue = queue_at(system.depth, third, w, f)
        jacobian = np.eye(6) - queue.hessian[..., 0] @ of_quarks[..., 0]
        # Q − w·ξ + f is stationary, so the last small step does not change it.
        leading = (quarks.value + (f - nearly_f))[:, 0, 0]
        log_amplitude = np.log(queue.amplitude[:, 0])
        return LinearisedEquations(xi, queue.xi - xi, jacobian, leading, log_amplitude, jacobian)

    return lambda t: partial(linearised, third_derivatives(1 + excess(t)[..., None]))


class Contours:
    """Follows the saddle point from t = 0 along the real axis, and then into complex t.

    `unknowns` is the number of components of θ. `stride` sets how far t may move before the
    equations are solved again.
    """

    def __init__(self, equations: Equations, unknowns: int, stride: float) -> None:
        self._equations, self._stride = equations, stride
        self._rest = np.zeros((1, unknowns), complex)
        at_rest = self._solve(np.zeros(1, complex), self._rest)
        self._log_factors, self._squared = at_rest.log_factors[0], at_rest.squared[0]

    def tilts(self, width: float, tail_exponent: float) -> list[Tilt]:
        """Return the tilt at t = 0, followed by tilts that move the peak into both tails.

        They go outward until the weighted mean has about exp(−tail_exponent) times the peak's
        probability. `width` is the standard deviation of X.
        """
        centre = self._tilt(0.0, self._rest[0], width)
        return [
            centre,
            *(tilt for sign in (1, -1) for tilt in self._march(centre, sign, tail_exponent)),
        ]

    def _march(self, last: Tilt, sign: int, tail_exponent: float) -> Iterator[Tilt]:
        """Yield overlapping tilts from `last` on, toward larger t if `sign` is 1, else smaller."""
        for _ in range(_MOST_TILTS):
            step = sign * min(6 / last.width, 3 * self._stride)
            for shorter in step / 2.0 ** np.arange(5):
                tilt = self._tilt(last.t + shorter, last.state + shorter * last.slope, last.width)
                advance = sign * (tilt.mean - last.mean)
                if tilt.width > 0 and -_NARROWEST < advance < _FARTHEST / abs(shorter):
                    break
            else:
                return
            if tilt.width > _NARROWEST:
                yield tilt
            at_end_of_range = tilt.width < min(last.width, 0.1)
            if tilt.log_chance < -tail_exponent or at_end_of_range:
                return
            last = tilt

    def _tilt(self, t: float, start: Array, width: float) -> Tilt:
        """Return the tilt at `t`, given a guess `start` for θ and a guess for the width."""
        # One step off the real axis gives K's first two derivatives.
        angle = min(0.1 / width, 0.1 * self._stride)
        solution = self._solve(t + np.array([0, 1j * angle]), np.array([start, start]))
        loop = self._loop(solution.log_factors, solution.squared)
        value, beside = solution.leading + loop
        mean, variance = beside.imag / angle, 2 * (value - beside).real / angle**2
        usable = variance > -(_NARROWEST**2) and abs(loop[0]) < _LARGEST_LOOP
        width = max(np.sqrt(abs(variance)), _NARROWEST) if usable else np.nan
        slope = solution.state[1].imag / angle
        return Tilt(t, solution.state[0], slope, mean, width, value.real - t * mean)

    def along(self, tilts: list[Tilt], angles: Array) -> Array:
        """Return K(t + i angle) for each tilt's t, of shape (tilts, angles).

        `angles` rises from 0 in equal steps. A row is −∞ from where exp(K) is negligible. The whole
        row is NaN if Newton's method fails before exp(K) has become small.
        """
        size, spacing = len(tilts), angles[1]
        leading, log_factors, squared = np.full((3, size, len(angles)), np.nan, complex)
        t, ends = np.array([tilt.t for tilt in tilts]), np.full(size, len(angles))
        state = np.array([tilt.state for tilt in tilts])
        slope = 1j * np.array([tilt.slope for tilt in tilts])
        block = max(1, min(int(self._stride / 2 / spacing), 12))
        for start in range(0, len(angles), block):
            active, block_angles = np.flatnonzero(ends > start), angles[start : start + block]
            if not len(active):
                break
            ahead = block_angles - angles[max(start - 1, 0)]
            guess = state[active, None] + slope[active, None] * ahead[:, None]
            solution = self._solve(
                (t[active, None] + 1j * block_angles).ravel(), np.concatenate(guess)
            )
            for table, values in zip((leading, log_factors, squared), solution[1:], strict=True):
                table[active, start : start + block] = values.reshape(len(active), -1)
            path = np.concatenate(
                [state[active, None], solution.state.reshape(guess.shape)], axis=1
            )
            state[active], slope[active] = path[:, -1], (path[:, -1] - path[:, -2]) / spacing
            sizes = (leading[active, start : start + block] - leading[active, :1]).real
            for row, going in zip(active, sizes > np.log(_NEGLIGIBLE), strict=True):
                if not going.all():
                    ends[row] = start + going.argmin()

        values = np.full(leading.shape, -np.inf, complex)
        for row, end in zip(np.arange(size), ends, strict=True):
            values[row, :end] = leading[row, :end] + self._loop(
                log_factors[row, :end], squared[row, :end]
            )
            failed = end < len(angles) and np.isnan(leading[row, end])
            if failed and not (
                end and (values[row, end - 1] - values[row, 0]).real < np.log(_MAY_END)
            ):
                values[row] = np.nan
        return values

    def _loop(self, log_factors: Array, squared: Array) -> Array:
        """Return the one-loop term along a path in t, with the square root kept on one branch."""
        with np.errstate(all="ignore"):
            logarithm = np.log(squared / self._squared)
            root = (logarithm.real + 1j * np.unwrap(logarithm.imag)) / 2
        # Whole turns of the other factors do not matter, but they would spoil a derivative.
        rest = log_factors - self._log_factors
        return rest - 2j * np.pi * np.round(rest.imag / (2 * np.pi)) + root

    def _solve(self, t: Array, start: Array) -> Solution:
        """Solve the equations at each complex t by Newton's method, from the guesses `start`."""
        linearised, theta = self._equations(t), start[..., None].copy()
        with np.errstate(all="ignore"):
            for _ in range(_MOST_STEPS):
                at_theta = linearised(theta)
                lost = ~np.isfinite(at_theta.jacobian.sum(axis=(1, 2)))
                step = _newton_step(at_theta.jacobian, at_theta.miss, lost) / at_theta.xi
                done = np.abs(step).max(axis=(1, 2)) < _SMALL_STEP
                if (done | lost).all():
                    break
                theta += step
            leading, squared = at_theta.leading, 1 / np.linalg.det(at_theta.loop_matrix)
        leading[lost | ~done] = np.nan
        return Solution(theta[..., 0], leading, at_theta.log_factors, squared)


def _newton_step(jacobian: Array, residuals: Array, lost: Array) -> Array:
    """Return Newton's step for each value of t, and mark singular Jacobians in `lost`."""
    try:
        return np.linalg.solve(jacobian, residuals)
    except np.linalg.LinAlgError:
        lost |= ~(np.abs(np.linalg.det(jacobian)) > 0)
        jacobian[lost] = np.eye(jacobian.shape[-1])
        return np.linalg.solve(jacobian, residuals)
