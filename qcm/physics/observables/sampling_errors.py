"""The statistical errors that a measurement with a given number of events would have."""

import math
from collections.abc import Sequence

import numpy as np

from qcm.base.numerics.moments import moments_from_cumulants
from qcm.base.numerics.precision import Array
from qcm.physics.cumulants import usual_ratios


def cumulant_covariance(cumulants: Sequence[float]) -> Array:
    """Events × the covariance of the estimates of C_1 … C_n, from C_1 … C_2n.

    This is the delta method, so it holds to leading order in 1/events.
    """
    order, centred = len(cumulants) // 2, [0.0, *cumulants[1:]]
    moments = np.array([1.0, *moments_from_cumulants(centred)])
    # K = log M, so δK = δM/M, and 1/M has the cumulants −C_n.
    inverse = [1.0, *moments_from_cumulants([-value for value in centred])]
    orders = np.arange(1, order + 1)
    slopes = np.array([[math.comb(n, j) * inverse[n - j] for j in orders] for n in orders])
    of_moments = moments[np.add.outer(orders, orders)] - np.outer(moments[orders], moments[orders])
    return slopes @ of_moments @ slopes.T


def over_samples(weights: Array, cumulants: Array) -> Array:
    """The same for an average over samples, into which each event falls with these chances."""
    order = cumulants.shape[1] // 2
    within = np.tensordot(weights, [cumulant_covariance(row) for row in cumulants.tolist()], 1)
    apart = (cumulants - weights @ cumulants)[:, :order]
    return within + (apart.T * weights) @ apart


def by_name(cumulants: Sequence[float], covariance: Array | None = None) -> dict[str, float]:
    """√events × the standard errors of C_1 … C_n and their usual ratios, from C_1 … C_2n."""
    covariance = cumulant_covariance(cumulants) if covariance is None else covariance
    order = len(covariance)
    errors = {f"C{n + 1}": math.sqrt(max(covariance[n, n], 0)) for n in range(order)}
    ratios = usual_ratios(order)
    return errors | {f"C{n}/C{m}": ratio_error(cumulants, covariance, n, m) for n, m in ratios}


def uncertainty(cumulants: Array, errors: Array) -> float:
    """The largest relative change of a standard error that the cumulants' own errors allow."""
    if not np.isfinite(errors).all() or cumulants[1] < 0:
        return math.inf
    variances = cumulant_covariance(cumulants.tolist()).diagonal()
    shifted = (cumulant_covariance(row.tolist()).diagonal() for row in cumulants + np.diag(errors))
    change = sum(np.abs(each - variances) for each in shifted)
    return float(np.max(change / np.where(variances > 0, 2 * variances, 1)))


def ratio_error(
    values: Sequence[float], covariance: Array, numerator: int, denominator: int
) -> float:
    """The error of C_numerator/C_denominator, or NaN where the ratio is undefined."""
    top, bottom = values[numerator - 1], values[denominator - 1]
    if not bottom:
        return math.nan
    gradient = np.zeros(len(covariance))
    gradient[numerator - 1] += 1 / bottom
    gradient[denominator - 1] -= top / bottom**2
    return math.sqrt(max(float(gradient @ covariance @ gradient), 0.0))
