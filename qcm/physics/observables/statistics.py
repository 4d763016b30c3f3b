"""What can be asked of a point: cumulants, yields and correlations."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import product

from qcm.base.errors import ConvergenceWarning, warn
from qcm.base.numerics.moments import moments_from_cumulants
from qcm.physics.cumulants import CONVERGED, HOPELESS, QUICKEST, SADDLE, Cumulants
from qcm.physics.decays.response import Response, response
from qcm.physics.decays.spectrum import Spectrum
from qcm.physics.observables.weights import observable_weights
from qcm.physics.point import Point
from qcm.physics.saddle import route as saddle
from qcm.physics.taylor import route as taylor
from qcm.physics.taylor.quark_system import QuarkSystem
from qcm.physics.taylor.scarce_flavours import check_possible
from qcm.physics.taylor.truncation import ROUNDING, check_chosen_order

Request = tuple[Point, Mapping[str, int]]  # a point, and an observable's weights
_SADDLE_ROUNDING = 1e-13


def weights_of(point: Point, observable: str) -> Mapping[str, int]:
    return _weights(point.spectrum, str(observable))


@lru_cache(maxsize=256)
def _weights(spectrum: Spectrum, observable: str) -> Mapping[str, int]:
    return observable_weights(observable, spectrum)


def response_of(point: Point, observable: str, order: int) -> Response:
    return response(point.spectrum, weights_of(point, observable), order)


def cumulants(point: Point, weights: Mapping[str, int], order: int) -> Cumulants:
    return cumulants_of_each(point, [weights], order)[0]


def cumulants_of_each(
    point: Point, each: Sequence[Mapping[str, int]], order: int
) -> list[Cumulants]:
    # The tolerance is relative to C_2, which a lone C_1 near zero would lack.
    responses = [response(point.spectrum, weights, max(order, 2)) for weights in each]
    results = []
    for weights, result in zip(each, _by_route(point, responses, order), strict=True):
        check_possible(result, weights, point.x)
        results.append(Cumulants(result.values[:order], result.errors[:order]))
    return results


def together(requests: Sequence[Request], order: int, quiet: bool = False) -> list[Cumulants]:
    """Many points in one go where the saddle point serves them all, and else one by one.

    `quiet` is for the steps of a search, and drops the saddle point's warnings.
    """
    points = [point for point, _ in requests]
    forms = {(point.expansion, point.depth, point.fluctuations.form) for point in points}
    if len(forms) == 1 and points[0].expansion in (SADDLE, QUICKEST):
        responses = [
            response(point.spectrum, weights, max(order, 2)) for point, weights in requests
        ]
        batch = saddle.calculate(points, responses)
        tolerance = HOPELESS if quiet else saddle.TOLERANCE
        if batch.relative_errors.max() < tolerance:
            return [batch.checked(n, point.x, tolerance) for n, point in enumerate(points)]
    return [cumulants(point, weights, order) for point, weights in requests]


def _by_route(point: Point, responses: Sequence[Response], order: int) -> list[Cumulants]:
    expansion = point.expansion
    if expansion in (SADDLE, QUICKEST):
        batch = saddle.calculate([point], responses)
        if expansion == SADDLE or batch.relative_errors.max() <= saddle.TOLERANCE:
            return [batch.checked(place, point.x) for place in range(len(responses))]
        expansion = CONVERGED
    system = QuarkSystem.at(point)
    results = [taylor.calculate(system, counted, expansion) for counted in responses]
    if isinstance(expansion, int) and not system.is_fixed:
        check_chosen_order(expansion, order)
    return results


def means(point: Point, species: Sequence[str]) -> list[float]:
    """The mean number counted of each of these species."""
    return [
        result[1]
        for result in cumulants_of_each(point, [weights_of(point, name) for name in species], 1)
    ]


def correlation(point: Point, each: Sequence[Mapping[str, int]]) -> float:
    """⟨δX δY …⟩, by polarisation: a symmetric form follows from its values on sums with signs."""
    order, sums = len(each), []
    signs = [(1, *rest) for rest in product((1, -1), repeat=order - 1)]
    for choice in signs:
        mixed: Counter[str] = Counter()
        for sign, weights in zip(choice, each, strict=True):
            mixed.update({name: sign * weight for name, weight in weights.items()})
        sums.append(mixed)
    results = cumulants_of_each(point, sums, order)
    moments = [moments_from_cumulants([0.0, *result.values[1:]])[-1] for result in results]
    total = sum(math.prod(choice) * moment for choice, moment in zip(signs, moments, strict=True))
    divisor = 2 ** (order - 1) * math.factorial(order)
    size = max(abs(value) for result in results for value in (*result.values[1:], *moments))
    rounding = size * (_SADDLE_ROUNDING if point.expansion == SADDLE else ROUNDING)
    if 0 < abs(total / divisor) < rounding:
        warn(
            f"this correlation is zero within its rounding error of {rounding:.0e}",
            ConvergenceWarning,
        )
    return total / divisor
