"""The saddle point's equations at complex t, from which the distribution follows."""

from functools import partial

import numpy as np

from qcm.base.numerics.precision import Array
from qcm.physics.rapidity.loop import fading
from qcm.physics.rapidity.slicing import Sliced
from qcm.physics.saddle.contour import Equations, LinearisedEquations
from qcm.physics.saddle.queues import queue_at, refine_f, third_derivatives


def sliced_equations(slicing: Sliced) -> Equations:
    """Return the saddle point's equations for the first observable, for Newton's method.

    The unknowns are θ = log ξ, six for each slice.
    """
    slices, depth = slicing.slices, slicing.slices.source.resolved.depth
    count, pairs = len(slices.places), slices.pair_density
    identity, faded = np.eye(6 * count), fading(slices).repeat(6)[:, None]

    def linearised(third: Array, theta: Array) -> LinearisedEquations:
        values = len(theta)
        quarks = slices.quarks(theta.reshape(values, count, 6, 1))
        xi, w = quarks.xi.reshape(-1, 6, 1), quarks.w.reshape(-1, 6, 1)
        nearly_f = (xi * w).sum(axis=1, keepdims=True)
        f = refine_f(depth, third, w, nearly_f)
        queue = queue_at(depth, third, w, f)

        slopes = quarks.slopes[..., 0]
        of_quarks = slopes.swapaxes(1, 2) @ quarks.curvature[..., 0] @ slopes
        of_quarks = (
            of_quarks.reshape(values, *pairs.shape) + quarks.by_pairs[..., None, None] * pairs
        )
        product = (queue.hessian.reshape(values, count, 6, 6) @ of_quarks).reshape(
            values, 6 * count, -1
        )
        return LinearisedEquations(
            xi.reshape(theta.shape),
            (queue.xi - xi).reshape(theta.shape),
            identity - product,
            quarks.value[:, 0] + (f - nearly_f).reshape(values, count).sum(axis=1),
            np.log(queue.amplitude).reshape(values, count) @ slicing.ends,
            identity - faded * product,
        )

    def at(t: Array) -> partial[LinearisedEquations]:
        phi = 1 + np.concatenate(slicing.excess_at(t).transpose(2, 0, 1))
        return partial(linearised, third_derivatives(phi[..., None]))

    return at


def mean_excess(slicing: Sliced, t: Array) -> Array:
    """Return φ(t) − 1 of a hadron from anywhere in the collision, of shape (values, contents)."""
    shares = slicing.slices.partons / slicing.slices.source.whole.x
    return np.einsum("i,iht->th", shares, slicing.excess_at(t))
