"""Cumulants in a class of centrality, with their estimated errors."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from qcm.base.numerics.moments import cumulants_from_moments, moments_from_cumulants
from qcm.base.numerics.precision import Array
from qcm.physics.centrality import classes
from qcm.physics.centrality.classes import Bins
from qcm.physics.centrality.joint import as_estimators_see, of_multiplicity, of_observable
from qcm.physics.estimate import Estimate
from qcm.physics.fluctuations.rapidity import Rapidity
from qcm.physics.fluctuations.selection import Estimator, Geometry
from qcm.physics.point import Point

# Beyond the first, the rarest M and the geometry's noise take over. The second is for an observable
# whose particles count in M, which would need more powers of u.
_HIGHEST_ORDER, _HIGHEST_OVERLAPPING = 8, 6
_ROUNDING, _OF_DIFFERENCES = 1e-11, 1e-7  # the second is that of the mixed terms


def estimate(requests: Sequence[tuple[Point, Mapping[str, int]]], order: int) -> Estimate:
    values, errors = zip(*(_in_class(*request, order) for request in requests), strict=True)
    return Estimate.of(values, np.array(errors))


def multiplicities(point: Point) -> Array:
    """P(M) among all collisions, from M = 0."""
    own = point.selection
    assert own
    return _multiplicities(as_estimators_see(point), own.estimator, own.efficiency, own.geometry)


@lru_cache(maxsize=64)
def _multiplicities(
    point: Point, estimator: Estimator, efficiency: float, geometry: Geometry
) -> Array:
    return classes.multiplicities(of_multiplicity(point, estimator).thinned(efficiency), geometry)


def samples(point: Point, weights: Mapping[str, int], order: int) -> Bins:
    """Those in which an experiment takes the cumulants: each M, or else the whole class."""
    selection = point.selection
    assert selection
    joint = of_observable(point, selection.estimator, weights, order)[0].thinned(
        selection.efficiency
    )
    inside = classes.shares_in_class(multiplicities(point), selection.shares)
    found = classes.bins(joint, selection.geometry, inside)
    return found if selection.is_corrected else _pooled(found)


def _pooled(found: Bins) -> Bins:
    mean = found.weights @ found.cumulants[:, 0]
    centred = found.cumulants.T - mean * np.eye(found.cumulants.shape[1], 1)
    moments = [found.weights @ each for each in moments_from_cumulants(list(centred))]
    return found._replace(
        weights=np.ones(1), cumulants=np.array([[mean, *cumulants_from_moments(moments)[1:]]])
    )


def _in_class(point: Point, weights: Mapping[str, int], order: int) -> tuple[Array, Array]:
    model, found = point.fluctuations, samples(point, weights, order)
    assert isinstance(model, Rapidity) and model.selection
    joint, errors = of_observable(point, model.selection.estimator, weights, order)
    if np.abs(joint.each[0]).max() < _ROUNDING / model.n_part:
        # None of its particles is made.
        return np.zeros(order), np.zeros(order)
    # The next loop goes as 1/N, and the grid's error as N.
    size = found.n_part / model.n_part
    values = found.weights @ found.cumulants
    # What vanishes by symmetry, or is never made, is left as the transform's rounding.
    width = math.sqrt(np.abs(values[:2]).max(initial=1))
    values[np.abs(values) < _ROUNDING * width ** np.arange(1, order + 1)] = 0
    scale = Estimate.of(values, 0).scale[0]
    errors = errors * max(size, 1 / size) + found.left_out * scale
    errors[1:] += _OF_DIFFERENCES
    highest = (
        _HIGHEST_OVERLAPPING if model.selection.estimator.overlaps(weights) else _HIGHEST_ORDER
    )
    errors[highest:] += scale[highest:]
    return values, errors
