"""What can be asked of a point: cumulants, yields and correlations."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import product

import numpy as np

from qcm.base.errors import ConvergenceWarning, InputWarning, warn
from qcm.base.numerics.moments import moments_from_cumulants
from qcm.physics import routes
from qcm.physics.cumulants import QUICKEST, SADDLE, Cumulants
from qcm.physics.decays.response import Response, response
from qcm.physics.decays.spectrum import Spectrum
from qcm.physics.estimate import HOPELESS, TOLERANCE, Estimate, check_accuracy
from qcm.physics.observables import sampling_errors
from qcm.physics.observables.weights import lost_in_weak_decays, observable_weights
from qcm.physics.point import Point
from qcm.physics.rapidity import route as rapidity
from qcm.physics.saddle.route import Saddle
from qcm.physics.taylor.truncation import ROUNDING

Request = tuple[Point, Mapping[str, int]]  # a point, and an observable's weights
_SADDLE_ROUNDING = 1e-13


def weights_of(point: Point, observable: str) -> Mapping[str, int]:
    weights, caveat = _weights(point.spectrum, str(observable))
    if caveat:
        warn(caveat, InputWarning)
    return weights


@lru_cache(maxsize=256)
def _weights(spectrum: Spectrum, observable: str) -> tuple[Mapping[str, int], str | None]:
    return observable_weights(observable, spectrum), lost_in_weak_decays(observable, spectrum)


def response_of(point: Point, observable: str, order: int) -> Response:
    return response(point.spectrum, weights_of(point, observable), order)


def cumulants(point: Point, weights: Mapping[str, int], order: int) -> Cumulants:
    return together([(point, weights)], order)[0]


def estimated(requests: Sequence[Request], order: int, searching: bool = False) -> Estimate:
    """With no warning or refusal yet. What no events could give has an infinite error."""
    found = Estimate.unknown(len(requests), order)
    for has_rapidities, route in ((False, _in_closed_windows), (True, _in_slices)):
        if rows := [n for n, (p, _) in enumerate(requests) if p.has_rapidities == has_rapidities]:
            found.set_rows(rows, route([requests[n] for n in rows], order, searching))
    signs = np.array([_sign_of_count(weights) for _, weights in requests])
    is_impossible = (found.variance[:, 0] < 0) | (signs * found.values[:, 0] < 0)
    found.errors[is_impossible] = np.inf
    return found


def _in_closed_windows(requests: Sequence[Request], order: int, searching: bool) -> Estimate:
    # Errors are relative to C_2, which a lone C_1 near zero would lack.
    responses = [response(point.spectrum, weights, max(order, 2)) for point, weights in requests]
    return routes.estimate([point for point, _ in requests], responses, order, searching)


def _in_slices(requests: Sequence[Request], order: int, searching: bool) -> Estimate:
    return rapidity.estimate(requests, order if searching else max(order, 2)).up_to(order)


def _sign_of_count(weights: Mapping[str, int]) -> int:
    """The sign that the mean must have, or 0 for a difference."""
    signs = {1 if weight > 0 else -1 for weight in weights.values() if weight}
    return signs.pop() if len(signs) == 1 else 0


def together(requests: Sequence[Request], order: int, searching: bool = False) -> list[Cumulants]:
    """Many points and observables in one go. The steps of a search give no warnings."""
    if not requests:
        return []
    found = estimated(requests, order, searching)
    errors = np.nan_to_num(found.relative_errors, posinf=np.inf)
    if not searching or errors.max() >= HOPELESS:
        point, _ = requests[int(errors.argmax())]
        check_accuracy(errors.max(), point.x, point.has_rapidities)
    return [found.result(row) for row in range(len(requests))]


def means(point: Point, species: Sequence[str]) -> list[float]:
    """The mean number counted of each of these species."""
    requests = [(point, weights_of(point, name)) for name in species]
    return [result[1] for result in together(requests, 1)]


def correlation(point: Point, each: Sequence[Mapping[str, int]]) -> float:
    """⟨δX δY …⟩, by polarisation: a symmetric form follows from its values on sums with signs."""
    order, sums = len(each), []
    signs = [(1, *rest) for rest in product((1, -1), repeat=order - 1)]
    for choice in signs:
        mixed: Counter[str] = Counter()
        for sign, weights in zip(choice, each, strict=True):
            mixed.update({name: sign * weight for name, weight in weights.items()})
        sums.append(mixed)
    results = together([(point, weights) for weights in sums], order)
    moments = [moments_from_cumulants([0.0, *result.values[1:]])[-1] for result in results]
    total = sum(math.prod(choice) * moment for choice, moment in zip(signs, moments, strict=True))
    divisor = 2 ** (order - 1) * math.factorial(order)
    size = max(abs(value) for result in results for value in (*result.values[1:], *moments))
    by_saddle = point.expansion == SADDLE or point.has_rapidities
    rounding = size * (_SADDLE_ROUNDING if by_saddle else ROUNDING)
    if 0 < abs(total / divisor) < rounding:
        warn(
            f"this correlation is zero within its rounding error of {rounding:.0e}",
            ConvergenceWarning,
        )
    return total / divisor


def statistical_errors(point: Point, weights: Mapping[str, int], order: int) -> dict[str, float]:
    """The standard errors of one event. They need the cumulants of twice the order."""
    if point.has_rapidities:
        found = estimated([(point, weights)], 2 * order)
    else:
        found = Saddle([point], [response(point.spectrum, weights, 2 * order)]).one_loop()
        # What matters is not the accuracy of C_2n, but that of the errors, in which it is one term.
        if not sampling_errors.uncertainty(found.values[0], found.errors[0]) <= TOLERANCE:
            expansion = SADDLE if point.expansion == SADDLE else QUICKEST
            found = estimated([(replace(point, expansion=expansion), weights)], 2 * order)
    check_accuracy(
        sampling_errors.uncertainty(found.values[0], found.errors[0]), point.x, point.has_rapidities
    )
    return sampling_errors.by_name(found.result().values)
