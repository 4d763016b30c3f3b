"""K(t) as a power series in t, whose coefficients are the cumulants."""

from typing import NamedTuple

import numpy as np

from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.saddle.equations import (
    LOOP_POWERS,
    THETA,
    UNKNOWNS,
    System,
    evaluate,
    loop_factors,
)
from qcm.physics.saddle.queues import third_derivatives


class Terms(NamedTuple):
    """The two terms of C_1 … C_n, each of shape (points, n), and the solution behind them."""

    leading: Array
    loop: Array
    state: Array


def expand(system: System, phi: Array) -> Terms:
    """`phi` has the shape (points, contents, order + 1). Either it or `system` may have one point.

    Each Newton step with the Jacobian of t = 0 makes one more order exact.
    """
    length, third = phi.shape[-1], third_derivatives(phi)
    state = system.at_rest(max(len(phi), len(system.x)), length)
    found = evaluate(system, third[..., :2], state[..., :2], full=True)
    inverse = np.linalg.inv(found.jacobian[..., 0])
    for order in range(1, length):
        if order > 1:
            found = evaluate(system, third[..., : order + 1], state[..., : order + 1], full=False)
        state[:, :UNKNOWNS, order : order + 1] = -inverse @ found.residuals[..., order:]

    found = evaluate(system, third, state, full=True)
    loop = LOOP_POWERS @ series.log_ratio(loop_factors(state, found)) + state[:, THETA].sum(axis=1)
    loop -= series.log_determinant(found.jacobian, inverse) / 2
    scale = series.factorials(length)[1:]
    return Terms(found.leading[:, 0, 1:] * scale, loop[:, 1:] * scale, state)
