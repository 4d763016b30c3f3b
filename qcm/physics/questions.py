"""What can be asked of a point: cumulants, yields and correlations."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import product

import numpy as np

from qcm.base.errors import InputError
from qcm.base.numerics.moments import moments_from_cumulants
from qcm.physics import taylor
from qcm.physics.cumulants import CONVERGED, HOPELESS, QUICKEST, SADDLE, Cumulants
from qcm.physics.decays.response import Response, response
from qcm.physics.hadrons import HadronSet, content_index, permutations
from qcm.physics.observables import observable_weights
from qcm.physics.point import Point
from qcm.physics.possible import check_possible
from qcm.physics.quark_system import QuarkSystem
from qcm.physics.saddle import route as saddle
from qcm.physics.spectrum import FROM_K0, Spectrum
from qcm.physics.truncation import (
    PartialSums,
    best_cut,
    check_accuracy,
    check_chosen_order,
    hopeless,
)

Request = tuple[Point, Mapping[str, int]]  # a point, and an observable's weights
_ZERO = 1e-30  # what extended precision leaves of a moment that vanishes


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
    total = sum(
        math.prod(choice) * moments_from_cumulants([0.0, *result.values[1:]])[-1]
        for choice, result in zip(signs, cumulants_of_each(point, sums, order), strict=True)
    )
    return total / (2 ** (order - 1) * math.factorial(order))


def primary_factorial_moment(point: Point, names: Sequence[str]) -> float:
    """`eq:gmhc`, averaged over the quark numbers."""
    if mixed := FROM_K0.keys() & set(names):
        raise InputError(f"{mixed.pop()} is no primary hadron; ask for K0 and Kbar0")
    system, order = QuarkSystem.at(point), len(names)
    kinds = Counter(point.spectrum.hadrons.particles[name].kind for name in names)
    key = HadronSet(kinds["baryon"], kinds["antibaryon"], kinds["meson"])
    expansion = CONVERGED if point.expansion == SADDLE else point.expansion
    cuts = system.cuts(expansion, order)
    averaged = taylor.averaged_moments(system, order, key.mesons > 0, cuts)
    sources = [
        [(c, permutations(c) * g[name]) for c, g in point.spectrum.shares.items() if name in g]
        for name in names
    ]
    terms = np.zeros(len(averaged.bands))
    for choice in product(*sources):
        content = np.sum([content for content, _ in choice], axis=0)
        place = content_index(content[:3]), content_index(content[3:])
        factor = math.prod(factor for _, factor in choice)
        terms += [factor * float(band[key][place]) for band in averaged.bands.values()]
    sums = {
        cut: [total] for cut, total in zip(averaged.bands, terms.cumsum().tolist(), strict=True)
    }
    moment = sums[max(cuts)][0]
    if moment < -_ZERO:
        raise hopeless(point.x)
    if len(cuts) > 1:
        result = best_cut(PartialSums(sums, [0.0], moment), cuts, system.resolution)
        check_accuracy(system.with_unseen_errors(result, moment), point.x)
        return result[1]
    return moment
