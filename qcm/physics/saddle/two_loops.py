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
from qcm.physics.fluctuations.law import Law, derivatives, rows_of
from qcm.physics.saddle.equations import FUGACITIES, NUMBER, THETA, System
from qcm.physics.saddle.queues import queue_function

_STEP = 3e-4  # of the finite differences, relative to the distance over which Q or f changes
_XI, _W = slice(0, 6), slice(6, 12)


class _Side(NamedTuple):
    """The ξ or the w half of S″ and of a, on the stencil: of shape (points, nodes, …, length)."""

    place: slice
    step: Array
    hessian: Array
    amplitude: Array


def two_loop_term(system: System, phi: Array, state: Array) -> Array:
    """Its part of C_1 … C_n. `system` has a point for each row of `phi`."""
    points, _, length = state.shape
    sides = _on_stencil(system, phi, state)
    propagator = _propagator(*(side.hessian[:, 0] for side in sides))
    third = np.zeros((points, 12, 12, 12, length))
    tadpole, total = np.zeros((points, 12, length)), np.zeros((points, length))
    for place, step, hessian, amplitude in sides:
        own = propagator[:, place, place]
        closed = series.matmul(hessian, own.reshape(points, 36, 1, length))[:, :, 0]
        third[:, place, place, place] = _slopes(hessian, step)
        tadpole[:, place] = _slopes(closed / 2 + amplitude, step)
        total += _dot(_bends(closed / 8 + amplitude / 2, step), own)
    total += _dot(series.matmul(tadpole[:, None], propagator), tadpole) / 2
    raised = third
    for _ in range(3):
        raised = np.moveaxis(series.matmul(raised, propagator).reshape(third.shape), 3, 1)
    total += _dot(raised, third) / 12
    return (total * series.factorials(length))[:, 1:]


def _on_stencil(system: System, phi: Array, state: Array) -> tuple[_Side, _Side]:
    points, _, length = state.shape
    nodes = _stencil()[0]
    rows = np.repeat(np.arange(points), len(nodes))
    moves = np.zeros((len(rows), 6, length))
    moves[..., 0] = np.tile(nodes, (points, 1))
    x, variance = system.x[:, 0, 0], np.abs(system.covariances).sum(axis=(1, 2))
    lumps = np.maximum(1 + variance / x, lumpiness(system.law, system.means)[:, 0])
    xi_step, w_step = _STEP / lumps, _STEP * x / system.depth
    xi_excess = series.expm1(state[:, THETA])[rows]
    w = (system.x * series.times(state[:, FUGACITIES], state[:, None, NUMBER]))[rows]
    w += w_step[rows, None, None] * moves
    quarks = _hessian_in_xi(
        rows_of(system.law, rows), xi_excess + xi_step[rows, None, None] * moves
    )
    # By Euler's identity this is f up to the square of the step.
    nearly_f = (w + series.times(w, xi_excess)).sum(axis=1)
    queues, amplitude = queue_function(system.depth, phi[rows], w, nearly_f)

    shape, amplitude = (points, len(nodes), 6, 6, length), amplitude.reshape(points, -1, length)
    return (
        _Side(_XI, xi_step, quarks.reshape(shape), np.zeros_like(amplitude)),
        _Side(_W, w_step, queues.reshape(shape), amplitude),
    )


def _hessian_in_xi(law: Law, xi_excess: Array) -> Array:
    found = derivatives(law, series.log1p(xi_excess), full=True)
    in_theta = found.hessian - np.eye(6)[..., None] * found.gradient[:, None]
    inverse = series.inverse1p(xi_excess)
    return series.times(in_theta, series.times(inverse[:, None], inverse[:, :, None]))


def _propagator(of_quarks: Array, of_queues: Array) -> Array:
    """f″ is of order t, so the geometric series in f″ Q″ ends."""
    length = of_quarks.shape[-1]
    identity = np.zeros((6, 6, length))
    identity[..., 0] = np.eye(6)
    round_trip = series.matmul(of_queues, of_quarks)
    mixed = identity + round_trip
    for _ in range(length - 2):
        mixed = identity + series.matmul(mixed, round_trip)
    upper = np.concatenate([series.matmul(mixed, of_queues), mixed], axis=2)
    lower = np.concatenate([mixed.swapaxes(1, 2), series.matmul(of_quarks, mixed)], axis=2)
    return np.concatenate([upper, lower], axis=1)


def _dot(left: Array, right: Array) -> Array:
    points, length = len(left), left.shape[-1]
    return series.matmul(left, right.reshape(points, -1, 1, length))[:, 0, 0]


def _slopes(values: Array, step: Array) -> Array:
    return np.einsum("an,p,pn...->pa...", _stencil()[1], 1 / step, values)


def _bends(values: Array, step: Array) -> Array:
    return np.einsum("abn,p,pnl->pabl", _stencil()[2], step**-2, values)


@cache
def _stencil() -> tuple[Array, Array, Array]:
    """The nodes, with the centre first, and the weights for first and second derivatives."""
    axes = np.eye(6)
    forward = np.array([*axes, *(a + b for a, b in combinations(axes, 2))])
    nodes = np.vstack([np.zeros(6), forward, -forward])
    first = np.linalg.pinv(nodes)
    halved_squares = np.einsum("na,nb->nab", nodes, nodes).reshape(-1, 36) / 2
    second = np.linalg.pinv(halved_squares)
    second[:, 0] = -second.sum(axis=1)
    return nodes, first, second.reshape(6, 6, -1)
