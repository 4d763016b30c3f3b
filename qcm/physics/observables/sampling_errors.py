"""The statistical errors that a measurement with a given number of events would have."""

import math
from collections.abc import Sequence

import numpy as np

from qcm.base.numerics.moments import moments_from_cumulants, to_factorial
from qcm.base.numerics.precision import Array
from qcm.physics.cumulants import usual_ratios


def cumulant_covariance(cumulants: Sequence[float]) -> Array:
    """Return the covariance of the measured C_1 … C_n times the number of events, of shape (n, n).

    `cumulants` holds C_1 … C_2n. This is the delta method, so it holds to leading order in
    1/events.
    """
    order, centred = len(cumulants) // 2, [0.0, *cumulants[1:]]
    moments = np.array([1.0, *moments_from_cumulants(centred)])
    # K = log M, so δK = δM/M, and 1/M has the cumulants −C_n.
    inverse = [1.0, *moments_from_cumulants([-value for value in centred])]
    orders = np.arange(1, order + 1)
    slopes = np.array([[math.comb(n, j) * inverse[n - j] for j in orders] for n in orders])
    of_moments = moments[np.add.outer(orders, orders)] - np.outer(moments[orders], moments[orders])
    return slopes @ of_moments @ slopes.T


def covariance_over_samples(weights: Array, cumulants: Array) -> Array:
    """Return the covariance, for one event, of cumulants that are averaged over several samples.

    The bin width correction is such an average. `weights` holds the chance that an event falls into
    each sample, and `cumulants` each sample's C_1 … C_2n, of shape (samples, 2n).
    """
    order = cumulants.shape[1] // 2
    within = np.tensordot(weights, [cumulant_covariance(row) for row in cumulants.tolist()], 1)
    apart = (cumulants - weights @ cumulants)[:, :order]
    return within + (apart.T * weights) @ apart


def errors_by_name(
    cumulants: Sequence[float], covariance: Array | None = None, factorial: bool = False
) -> dict[str, float]:
    """Return √events × the standard errors of C_1 … C_n and their usual ratios, from C_1 … C_2n.

    The keys are ``C1``, ``C4/C2`` and so on. With `factorial`, the errors of the factorial
    cumulants κ_n and of κ_n/κ_1 follow, as ``k2`` and ``k2/k1``. `covariance` defaults to
    `cumulant_covariance`.
    """
    covariance = cumulant_covariance(cumulants) if covariance is None else covariance
    order = len(covariance)
    errors = {f"C{n + 1}": math.sqrt(max(covariance[n, n], 0)) for n in range(order)}
    ratios = usual_ratios(order)
    errors |= {f"C{n}/C{m}": ratio_error(cumulants, covariance, n, m) for n, m in ratios}
    return errors | (errors_of_factorial(cumulants, covariance) if factorial else {})


def errors_of_factorial(cumulants: Sequence[float], covariance: Array) -> dict[str, float]:
    """Return the errors of κ_n and κ_n/κ_1 by name, from the covariance of the cumulants."""
    order = len(covariance)
    slopes = np.array(to_factorial(list(np.eye(order))))
    values = to_factorial(list(cumulants[:order]))
    errors = {f"k{n + 1}": _propagated_error(slopes[n], covariance) for n in range(order)}
    for n in range(1, order):
        errors[f"k{n + 1}/k1"] = _quotient_error(values[n], values[0], slopes[[n, 0]], covariance)
    return errors


def uncertainty(cumulants: Array, errors: Array) -> float:
    """Return the relative accuracy of the least accurate standard error of C_1 … C_n.

    `cumulants` holds C_1 … C_2n, and `errors` their numerical errors. The result is infinite if an
    error is not finite, or if C_2 is negative.
    """
    if not np.isfinite(errors).all() or cumulants[1] < 0:
        return math.inf
    variances = cumulant_covariance(cumulants.tolist()).diagonal()
    shifted = (cumulant_covariance(row.tolist()).diagonal() for row in cumulants + np.diag(errors))
    change = sum(np.abs(moved - variances) for moved in shifted)
    return float(np.max(change / np.where(variances > 0, 2 * variances, 1)))


def ratio_error(
    values: Sequence[float], covariance: Array, numerator: int, denominator: int
) -> float:
    """Return the error of C_numerator/C_denominator, or NaN where the ratio is undefined."""
    rows = [numerator - 1, denominator - 1]
    top, bottom = (values[row] for row in rows)
    return _quotient_error(top, bottom, np.eye(len(covariance))[rows], covariance)


def _quotient_error(top: float, bottom: float, slopes: Array, covariance: Array) -> float:
    """Return the error of top/bottom, or NaN where the quotient is undefined.

    The two rows of `slopes` are the derivatives of `top` and of `bottom` by the cumulants.
    """
    if not bottom or math.isnan(top + bottom):
        return math.nan
    return _propagated_error(slopes[0] / bottom - slopes[1] * top / bottom**2, covariance)


def _propagated_error(gradient: Array, covariance: Array) -> float:
    """Return the error of a function of the cumulants that has this gradient.

    Only the cumulants that the function depends on are used, so a NaN in any other does no harm.
    """
    used = np.flatnonzero(gradient)
    variance = gradient[used] @ covariance[np.ix_(used, used)] @ gradient[used]
    return float(np.sqrt(np.maximum(variance, 0)))
