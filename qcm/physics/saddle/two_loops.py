"""The two-loop term: the first that the saddle point leaves out, and so the measure of its error.

E[exp(tX)] is an integral of exp[S + a] over y = (ξ, w), with S = Q(ξ) − w·ξ + f(w) and
a = log(−3P/G). With the propagator Δ = −(S″)⁻¹, Laplace's method gives as its second correction

    ⅛ S_abcd Δ_ab Δ_cd + ½ a_ab Δ_ab + ½ T_a Δ_ab T_b + 1/12 S_abc S_def Δ_ad Δ_be Δ_cf,

where T_a = ½ S_abc Δ_bc + a_a. The derivatives beyond the second are finite differences.
"""

from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.cluster_size import lumpiness
from qcm.physics.fluctuations.law import derivatives, in_xi, rows_of
from qcm.physics.saddle.queues import queue_at, refine_f, third_derivatives
from qcm.physics.saddle.system import SaddleSystem

_STEP = 3e-4  # of the finite differences, relative to the distance over which Q or f changes
_XI, _W = slice(0, 6), slice(6, 12)


class _Side(NamedTuple):
    """The ξ or the w half of S″ and of a, at the nodes of the finite differences.

    `hessian` and `amplitude` have the shape (batch, nodes, …, length). `place` is this half's part
    of y, and `step` is each row's step size.
    """

    place: slice
    step: Array
    hessian: Array
    amplitude: Array


def two_loop_term(system: SaddleSystem, phi: Array, theta: Array, w: Array) -> Array:
    """Return the two-loop term of C_1 … C_n, of shape (batch, n).

    `theta` and `w` are the saddle point. `system` has a model for each row of `phi`.
    """
    batch_size, _, length = theta.shape
    sides = _on_stencil(system, phi, theta, w)
    propagator = _propagator(*(side.hessian[:, 0] for side in sides))
    third = np.zeros((batch_size, 12, 12, 12, length))
    tadpole, total = np.zeros((batch_size, 12, length)), np.zeros((batch_size, length))
    for place, step, hessian, amplitude in sides:
        side_propagator = propagator[:, place, place]
        closed = series.matmul(hessian, side_propagator.reshape(batch_size, 36, 1, length))[:, :, 0]
        third[:, place, place, place] = _slopes(hessian, step)
        tadpole[:, place] = _slopes(closed / 2 + amplitude, step)
        total += _dot(_bends(closed / 8 + amplitude / 2, step), side_propagator)
    total += _dot(series.matmul(tadpole[:, None], propagator), tadpole) / 2
    raised = third
    for _ in range(3):
        raised = np.moveaxis(series.matmul(raised, propagator).reshape(third.shape), 3, 1)
    total += _dot(raised, third) / 12
    return (total * series.factorials(length))[:, 1:]


def _on_stencil(system: SaddleSystem, phi: Array, theta: Array, w: Array) -> tuple[_Side, _Side]:
    """Return the ξ and w halves of S″ and of a, at the nodes around the saddle point."""
    batch_size, _, length = theta.shape
    nodes = _stencil()[0]
    rows = np.repeat(np.arange(batch_size), len(nodes))
    moves = np.zeros((len(rows), 6, length))
    moves[..., 0] = np.tile(nodes, (batch_size, 1))
    x, variance = system.x[:, 0, 0], np.abs(system.covariances).sum(axis=(1, 2))
    lumps = np.maximum(1 + variance / x, lumpiness(system.law, system.means)[:, 0])
    xi_step, w_step = _STEP / lumps, _STEP * x / system.depth
    xi_excess, w = series.expm1(theta)[rows], w[rows] + w_step[rows, None, None] * moves
    moved = series.log1p(xi_excess + xi_step[rows, None, None] * moves)
    _, of_quarks = in_xi(derivatives(rows_of(system.law, rows), moved, full=True))
    # By Euler's identity, w·ξ is f up to the square of the step.
    third, nearly_f = third_derivatives(phi)[rows], w + series.times(w, xi_excess)
    f = refine_f(system.depth, third, w, nearly_f.sum(axis=1, keepdims=True))
    queue = queue_at(system.depth, third, w, f)

    shape = batch_size, len(nodes), 6, 6, length
    amplitude = series.log_ratio(queue.amplitude).reshape(batch_size, -1, length)
    return (
        _Side(_XI, xi_step, of_quarks.reshape(shape), np.zeros_like(amplitude)),
        _Side(_W, w_step, queue.hessian.reshape(shape), amplitude),
    )


def _propagator(of_quarks: Array, of_queues: Array) -> Array:
    """Return Δ = −(S″)⁻¹, of shape (batch, 12, 12, length), from the Hessians Q″ and f″.

    f″ is of order t, so the geometric series in f″ Q″ has finitely many terms.
    """
    length = of_quarks.shape[-1]
    identity = series.identity(6, length)
    round_trip = series.matmul(of_queues, of_quarks)
    mixed = identity + round_trip
    for _ in range(length - 2):
        mixed = identity + series.matmul(mixed, round_trip)
    upper = np.concatenate([series.matmul(mixed, of_queues), mixed], axis=2)
    lower = np.concatenate([mixed.swapaxes(1, 2), series.matmul(of_quarks, mixed)], axis=2)
    return np.concatenate([upper, lower], axis=1)


def _dot(left: Array, right: Array) -> Array:
    """Return the sum of the elementwise products of two arrays of series, as (batch, length)."""
    batch_size, length = len(left), left.shape[-1]
    return series.matmul(left, right.reshape(batch_size, -1, 1, length))[:, 0, 0]


def _slopes(values: Array, step: Array) -> Array:
    """Return the first derivatives, of shape (batch, 6, …), from values at the nodes."""
    return np.einsum("an,p,pn...->pa...", _stencil()[1], 1 / step, values)


def _bends(values: Array, step: Array) -> Array:
    """Return the second derivatives, of shape (batch, 6, 6, length), from values at the nodes."""
    return np.einsum("abn,p,pnl->pabl", _stencil()[2], step**-2, values)


@cache
def _stencil() -> tuple[Array, Array, Array]:
    """Return the nodes, with the centre first, and the weights for first and second derivatives."""
    axes = np.eye(6)
    forward = np.array([*axes, *(a + b for a, b in combinations(axes, 2))])
    nodes = np.vstack([np.zeros(6), forward, -forward])
    first = np.linalg.pinv(nodes)
    halved_squares = np.einsum("na,nb->nab", nodes, nodes).reshape(-1, 36) / 2
    second = np.linalg.pinv(halved_squares)
    second[:, 0] = -second.sum(axis=1)
    return nodes, first, second.reshape(6, 6, -1)
