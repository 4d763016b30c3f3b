"""The cumulants, yields, correlations and statistical errors of a resolved model.

`routes` does the calculation. The functions here warn of an inaccurate result, or refuse it.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import product

import numpy as np

from qcm.base.errors import ConvergenceWarning, InputWarning, warn
from qcm.base.numerics.moments import moments_from_cumulants
from qcm.base.numerics.precision import Array
from qcm.physics import routes
from qcm.physics.centrality.route import in_class
from qcm.physics.cumulants import SADDLE, Cumulants
from qcm.physics.decays.response import Response, response
from qcm.physics.decays.spectrum import Spectrum
from qcm.physics.estimate import (
    CAUSE,
    CAUSE_IN_CLASS,
    CAUSE_WITH_RAPIDITIES,
    HOPELESS,
    Estimate,
    check_accuracy,
)
from qcm.physics.observables import sampling_errors
from qcm.physics.observables.weights import observable_weights, weak_decay_caveat
from qcm.physics.resolved_model import ResolvedModel
from qcm.physics.routes import Request
from qcm.physics.taylor.truncation import ROUNDING

_SADDLE_ROUNDING = 1e-13


def weights_of(resolved: ResolvedModel, observable: str) -> Mapping[str, int]:
    """Return each species' weight in the observable. Warn if weak decays remove most of a sum."""
    weights, caveat = _weights_and_caveat(resolved.spectrum, str(observable))
    if caveat:
        warn(caveat, InputWarning)
    return weights


@lru_cache(maxsize=256)
def _weights_and_caveat(
    spectrum: Spectrum, observable: str
) -> tuple[Mapping[str, int], str | None]:
    return observable_weights(observable, spectrum), weak_decay_caveat(observable, spectrum)


def response_of(resolved: ResolvedModel, observable: str, order: int) -> Response:
    return response(resolved.spectrum, weights_of(resolved, observable), order)


def cumulants(resolved: ResolvedModel, weights: Mapping[str, int], order: int) -> Cumulants:
    return cumulants_of_requests([(resolved, weights)], order)[0]


def cumulants_of_requests(
    requests: Sequence[Request], order: int, searching: bool = False
) -> list[Cumulants]:
    """Return C_1 … C_order for each request, which is a resolved model and an observable's weights.

    The least accurate result decides whether the call warns or is refused. `searching` is for the
    steps of a fit: they take the saddle point wherever it exists and give no warning, but a result
    without any trustworthy digit is still refused.
    """
    if not requests:
        return []
    estimate = routes.estimate(requests, order, searching)
    errors = np.nan_to_num(estimate.relative_errors, posinf=np.inf)
    if not searching or errors.max() >= HOPELESS:
        resolved, _ = requests[int(errors.argmax())]
        check_accuracy(errors.max(), resolved.x, _cause_of_inaccuracy(resolved))
    return [estimate.result(row) for row in range(len(requests))]


def _cause_of_inaccuracy(resolved: ResolvedModel) -> str:
    """Return the words that tell a user why a result of this kind of model may be inaccurate."""
    if resolved.selection:
        return CAUSE_IN_CLASS
    return CAUSE_WITH_RAPIDITIES if resolved.has_rapidities else CAUSE


def means(resolved: ResolvedModel, species: Sequence[str]) -> list[float]:
    """Return the mean number counted of each of these species."""
    requests = [(resolved, weights_of(resolved, name)) for name in species]
    return [result[1] for result in cumulants_of_requests(requests, 1)]


def correlation(resolved: ResolvedModel, all_weights: Sequence[Mapping[str, int]]) -> float:
    """Return ⟨δX δY …⟩ of Eqs. (50)-(54), for the observables that have these weights.

    The routes give the moments of only one observable at a time. So the correlation is taken from
    the central moments of all the sums X ± Y ± …, by the polarisation identity.
    """
    order, sums = len(all_weights), []
    signs = [(1, *rest) for rest in product((1, -1), repeat=order - 1)]
    for choice in signs:
        mixed: Counter[str] = Counter()
        for sign, weights in zip(choice, all_weights, strict=True):
            mixed.update({name: sign * weight for name, weight in weights.items()})
        sums.append(mixed)
    results = cumulants_of_requests([(resolved, weights) for weights in sums], order)
    moments = [moments_from_cumulants([0.0, *result.values[1:]])[-1] for result in results]
    total = sum(math.prod(choice) * moment for choice, moment in zip(signs, moments, strict=True))
    divisor = 2 ** (order - 1) * math.factorial(order)
    size = max(abs(value) for result in results for value in (*result.values[1:], *moments))
    by_saddle = resolved.expansion == SADDLE or resolved.has_rapidities
    rounding = size * (_SADDLE_ROUNDING if by_saddle else ROUNDING)
    if 0 < abs(total / divisor) < rounding:
        warn(
            f"this correlation is zero within its rounding error of {rounding:.0e}",
            ConvergenceWarning,
        )
    return total / divisor


def statistical_errors(
    resolved: ResolvedModel, weights: Mapping[str, int], order: int, factorial: bool = False
) -> dict[str, float]:
    """Return √events × the standard errors of the cumulants and their ratios, by name."""
    return sampling_errors.errors_by_name(*sampling_covariance(resolved, weights, order), factorial)


def sampling_covariance(
    resolved: ResolvedModel, weights: Mapping[str, int], order: int
) -> tuple[Sequence[float], Array]:
    """Return C_1 … C_2n, and events × the covariance of the measured C_1 … C_n, for n = `order`."""

    def uncertainty(estimate: Estimate) -> float:
        """Return the accuracy of the standard errors. That of C_2n does not matter here."""
        return sampling_errors.uncertainty(estimate.values[0], estimate.errors[0])

    estimate = routes.quickest_accurate_estimate((resolved, weights), 2 * order, uncertainty)
    check_accuracy(uncertainty(estimate), resolved.x, _cause_of_inaccuracy(resolved))
    values = estimate.result().values
    if resolved.selection:
        return values, sampling_errors.covariance_over_samples(
            *in_class(resolved, weights, 2 * order).samples[:2]
        )
    return values, sampling_errors.cumulant_covariance(values)
