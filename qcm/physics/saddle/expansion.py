"""K(t) as a power series in t, whose coefficients are the cumulants.

The saddle point solves w = ∇Q(ξ) and ξ = ∇f(w). At t = 0, f = Σ w has no curvature, so each pass
through the two makes one more order exact. Nothing divides by a flavour's mean, which may be zero.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.law import Derivatives, derivatives, in_xi
from qcm.physics.saddle.queues import denominator, queue_at, third_derivatives
from qcm.physics.saddle.system import SaddleSystem


class SaddleTerms(NamedTuple):
    """The leading and one-loop terms of C_1 … C_n, and the saddle point that gives them.

    `leading` and `loop` have the shape (batch, n), and `theta` and `w` (batch, 6, n + 1).
    """

    leading: Array
    loop: Array
    theta: Array  # log ξ
    w: Array


def expand(system: SaddleSystem, phi: Array) -> SaddleTerms:
    """Solve the saddle point as a series in t, and return the terms of C_1 … C_n.

    `phi` has the shape (batch, contents, n + 1). `system` has a model for each row, or one for all.
    """
    third = third_derivatives(phi)
    theta = solve_theta(
        system.depth, third, system.means, lambda at: derivatives(system.law, at, False)
    )
    quarks = derivatives(system.law, theta, full=True)
    w, of_quarks = in_xi(quarks)
    queue = queue_at(system.depth, third, w, quarks.gradient.sum(axis=1, keepdims=True))
    determinant = series.log_determinant(-series.matmul(queue.hessian, of_quarks))
    loop = series.log_ratio(queue.amplitude) - determinant / 2
    scale = series.factorials(phi.shape[-1])[1:]
    return SaddleTerms(quarks.value[:, 0, 1:] * scale, loop[:, 1:] * scale, theta, w)


def conserved_cumulants(system: SaddleSystem, charges: Array, order: int) -> Array:
    """Return the exact C_1 … C_order of conserved charges, of shape (batch, order).

    `charges`, of shape (batch, 6), is what each flavour adds to X. Such a sum over the quarks does
    not depend on the hadrons that they form, so K(t) = Q(charges × t).
    """
    theta = np.zeros((len(charges), 6, order + 1))
    theta[..., 1] = charges
    return (derivatives(system.law, theta, full=True).value[:, 0] * series.factorials(order + 1))[
        :, 1:
    ]


def solve_theta(
    depth: int, third: Array, means: Array, quarks_at: Callable[[Array], Derivatives]
) -> Array:
    """Return θ = log ξ at the saddle point, as series of shape (batch, 6, length).

    `third` comes from `third_derivatives`, and `quarks_at` gives Q's derivatives at a trial θ. If
    `means` has fewer rows than the batch, they repeat.
    """
    batch_size, _, length = third.shape
    theta = np.zeros((batch_size, 6, length))
    shares = (means / means.sum(axis=1, keepdims=True))[..., None]
    # At t = 0 every φ is 1, so the first row's derivatives serve for all.
    at_rest = denominator(depth, third[:1, :, :1], shares, full=True)
    # Where D is not yet zero, f will move, and ξ follows by this much for each unit of D.
    bent = at_rest.hessian[..., 0] @ shares
    pull = 1 + ((shares * bent).sum(axis=1, keepdims=True) - bent) / at_rest.scale
    rows = np.arange(batch_size) % len(means)
    shares, pull, scale = shares[rows], pull[rows], at_rest.scale[rows]
    xi, fugacities = np.ones((batch_size, 6, 1)) * series.one(2), shares * series.one(2)
    for order in range(1, length):
        if order > 1:
            quarks = quarks_at(theta[..., : order + 1])
            xi, f = quarks.exponentials, quarks.gradient.sum(axis=1, keepdims=True)
            fugacities = series.divide(quarks.gradient, series.times(xi, f))
        at_fugacities = denominator(depth, third[..., : order + 1], fugacities, full=False)
        miss = (
            at_fugacities.gradient
            - series.times(xi, at_fugacities.scale)
            + pull * at_fugacities.value
        )
        theta[..., order] = (miss / scale)[..., order]
    return theta
