"""The statistical error that a number of events would give to a predicted quantity."""

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np

from qcm.base.errors import InputError
from qcm.base.limits import MAX_SADDLE_ORDER
from qcm.base.measured import COVARIANCE, WHOLE_YIELD, YIELD, Quantity
from qcm.base.numerics.moments import to_factorial
from qcm.base.numerics.precision import Array
from qcm.physics.centrality.route import in_class
from qcm.physics.observables import sampling_errors, statistics
from qcm.physics.resolved_model import ResolvedModel

_STEPS = (0, 1, -1, 2)  # the values of a at which the cumulants of A + aB give the joint ones


def error_of_one_event(resolved: ResolvedModel, quantity: Quantity) -> float:
    """Return a quantity's standard error times √events.

    It is NaN for a yield, which is corrected for the efficiency and so is no counted number.
    """
    particle, observable = quantity
    if observable in (YIELD, WHOLE_YIELD):
        return math.nan
    if observable == "C2/<p+pbar>":
        return _error_of_variance_over_mean(resolved, particle, "p + pbar")
    if observable == COVARIANCE:
        return _error_of_covariance_over_variance(resolved, particle, "net-kaon")

    rows = [int(part[1:]) - 1 for part in observable.split("/")]
    if (order := max(rows) + 1) > MAX_SADDLE_ORDER // 2:
        raise InputError(f"statistical errors reach only order {MAX_SADDLE_ORDER // 2}")
    weights = statistics.weights_of(resolved, particle)
    values, covariance = statistics.sampling_covariance(resolved, weights, order)
    slopes = np.array(to_factorial(list(np.eye(order)))) if observable[0] == "k" else np.eye(order)
    values, covariance = (slopes @ values[:order]).tolist(), slopes @ covariance @ slopes.T
    if len(rows) == 1:
        return math.sqrt(max(covariance[rows[0], rows[0]], 0))
    return sampling_errors.ratio_error(values, covariance, rows[0] + 1, rows[1] + 1)


def _error_of_variance_over_mean(resolved: ResolvedModel, first: str, second: str) -> float:
    """Return √events × the standard error of C2(first)/C1(second)."""
    shares, k = _joint_cumulants(resolved, first, second)
    top, bottom = k[2, 0], k[0, 1]
    return _error_of_ratio(shares, top, bottom, (k[4, 0] + 2 * top**2, k[2, 1], k[0, 2]))


def _error_of_covariance_over_variance(resolved: ResolvedModel, first: str, second: str) -> float:
    """Return √events × the standard error of C11(first, second)/C2(second)."""
    shares, k = _joint_cumulants(resolved, first, second)
    top, bottom = k[1, 1], k[0, 2]
    of_top, of_bottom = k[2, 2] + k[2, 0] * bottom + top**2, k[0, 4] + 2 * bottom**2
    return _error_of_ratio(shares, top, bottom, (of_top, k[1, 3] + 2 * top * bottom, of_bottom))


def _error_of_ratio(
    shares: Array, top: Array, bottom: Array, covariance: tuple[Array, ...]
) -> float:
    """Return √events × the standard error of the ratio of two averages over samples.

    All arrays have the shape (samples,). `shares` are the samples' shares of the events.
    `covariance` holds, for one event, the variance of `top`, the covariance of `top` and `bottom`,
    and the variance of `bottom`.
    """
    (of_top, of_both, of_bottom), ratio = covariance, (shares @ top) / (shares @ bottom)
    within, apart = of_top - 2 * ratio * of_both + ratio**2 * of_bottom, top - ratio * bottom
    return math.sqrt(max(shares @ (within + apart**2), 0)) / abs(float(shares @ bottom))


def _joint_cumulants(
    resolved: ResolvedModel, first: str, second: str
) -> tuple[Array, dict[tuple[int, int], Array]]:
    """Return each sample's share of the events, and the joint cumulants of two observables.

    The key (i, j) has the cumulant of order i in A = `first` and j in B = `second`, with the shape
    (samples,).
    """
    of_a, of_b = (statistics.weights_of(resolved, name) for name in (first, second))
    shares, alone = _cumulants_by_sample(resolved, of_b)
    mixed = []
    for step in _STEPS:
        weights = Counter(of_a)
        weights.update({name: step * weight for name, weight in of_b.items()})
        mixed.append(
            _cumulants_by_sample(resolved, {name: w for name, w in weights.items() if w})[1]
        )

    joint: dict[tuple[int, int], Array] = {}
    for n in range(1, len(_STEPS) + 1):
        # C_n(A + aB) is a polynomial in a, whose last coefficient is C_n(B).
        steps = np.array(_STEPS[:n], float)
        rest = np.array(mixed)[:n, :, n - 1] - np.outer(steps**n, alone[:, n - 1])
        coefficients = [*np.linalg.solve(np.vander(steps, increasing=True), rest), alone[:, n - 1]]
        joint |= {(n - j, j): each / math.comb(n, j) for j, each in enumerate(coefficients)}
    return shares, joint


def _cumulants_by_sample(
    resolved: ResolvedModel, weights: Mapping[str, int]
) -> tuple[Array, Array]:
    """Return the samples' shares of the events, and their C_1 … C_4 with shape (samples, 4).

    A class with the bin-width correction has one sample for each multiplicity. Without a selection
    there is one sample.
    """
    if resolved.selection:
        return in_class(resolved, weights, len(_STEPS)).samples[:2]
    (found,) = statistics.cumulants_of_requests([(resolved, weights)], len(_STEPS))
    return np.ones(1), np.array([found.values])
