"""What can be asked of a point: cumulants, yields and correlations."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from qcm.base.numerics.moments import moments_from_cumulants
from qcm.physics import taylor
from qcm.physics.cumulants import Cumulants
from qcm.physics.decays.convolution import Response, response
from qcm.physics.hadrons import HadronSet, content_index, permutations
from qcm.physics.observables import observable_weights
from qcm.physics.particles import PARTICLES
from qcm.physics.point import Point


def weights_of(point: Point, observable: str) -> dict[str, int]:
    return observable_weights(observable, point.spectrum.decays)


def response_of(point: Point, observable: str, order: int) -> Response:
    return response(point.spectrum, weights_of(point, observable), order)


def cumulants(point: Point, weights: Mapping[str, int], order: int) -> Cumulants:
    # The tolerance is relative to C_2, which a lone C_1 near zero would lack.
    counted = response(point.spectrum, weights, max(order, 2))
    result = taylor.calculate(taylor.QuarkSystem.at(point), counted, point.expansion)
    return Cumulants(result.values[:order], result.errors[:order])


def means(point: Point, species: Sequence[str]) -> list[float]:
    """The mean number counted of each of these species."""
    return [cumulants(point, {name: 1}, 1)[1] for name in species]


def correlation(point: Point, each: Sequence[Mapping[str, int]]) -> float:
    """⟨δX δY …⟩, by polarisation: a symmetric form follows from its values on sums with signs."""
    order, total = len(each), 0.0
    for signs in product((1, -1), repeat=order - 1):
        mixed: Counter[str] = Counter()
        for sign, weights in zip((1, *signs), each, strict=True):
            mixed.update({name: sign * weight for name, weight in weights.items()})
        central = moments_from_cumulants([0.0, *cumulants(point, mixed, order).values[1:]])
        total += math.prod(signs) * central[-1]
    return total / (2 ** (order - 1) * math.factorial(order))


def primary_factorial_moment(point: Point, names: Sequence[str]) -> float:
    """`eq:gmhc`, averaged over the quark numbers."""
    system, order = taylor.QuarkSystem.at(point), len(names)
    kinds = Counter(PARTICLES[name].kind for name in names)
    key = HadronSet(kinds["baryon"], kinds["antibaryon"], kinds["meson"])
    cuts = system.cuts(point.expansion, order)
    bands = taylor.averaged_moments(system, order, key.mesons > 0, cuts).bands.values()
    sources = [
        [(c, permutations(c) * g[name]) for c, g in point.spectrum.shares.items() if name in g]
        for name in names
    ]
    total = 0.0
    for choice in product(*sources):
        content = np.sum([content for content, _ in choice], axis=0)
        place = content_index(content[:3]), content_index(content[3:])
        factor = math.prod(factor for _, factor in choice)
        total += factor * sum(float(band[key][place]) for band in bands)
    return total
