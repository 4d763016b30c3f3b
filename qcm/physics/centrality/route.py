"""Cumulants in a class of centrality, with their estimated errors."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qcm.base.numerics.moments import cumulants_from_moments, moments_from_cumulants
from qcm.base.numerics.precision import Array
from qcm.physics.centrality import classes
from qcm.physics.centrality.classes import Bins
from qcm.physics.centrality.joint import (
    MULTIPLICITY_POWERS,
    POWERS,
    JointSeries,
    as_seen_by_estimator,
    joint_series,
    multiplicity_series,
)
from qcm.physics.cumulants import QUICKEST
from qcm.physics.estimate import TOLERANCE, Estimate, concatenate_estimates
from qcm.physics.fluctuations.rapidity import Rapidity
from qcm.physics.fluctuations.selection import Estimator, Geometry
from qcm.physics.resolved_model import ResolvedModel

# Above the highest order, the rarest M and the geometry's noise dominate the cumulants. The limit
# is lower for an observable whose particles count in M, which would need more powers of u.
_HIGHEST_ORDER, _HIGHEST_OVERLAPPING = 8, 6
_NOTICEABLE = 0.01  # more powers of u are tried only if they cause this share of the error
_ROUNDING, _MIXED_TERM_ERROR = 1e-11, 1e-7  # the mixed terms u^m t^n come from differences


class InClass(NamedTuple):
    """An observable's cumulants in a class, and the samples of events that they average."""

    estimate: Estimate
    samples: Bins  # a bin for each M, or one for the whole class without the bin width correction


def estimate(
    requests: Sequence[tuple[ResolvedModel, Mapping[str, int]]], order: int, searching: bool = False
) -> Estimate:
    """Return C_1 … C_order in a class, with a row for each resolved model and observable."""
    return concatenate_estimates(
        [in_class(*request, order, searching).estimate for request in requests]
    )


def in_class(
    resolved: ResolvedModel, weights: Mapping[str, int], order: int, searching: bool = False
) -> InClass:
    """Return the cumulants in the model's class, with as many powers of u as their accuracy needs.

    In the steps of a fit (`searching`) with the expansion `QUICKEST`, the fewest powers are taken,
    and the error of leaving out the others is not estimated.
    """
    assert resolved.selection
    # The fewest powers never suffice for an observable whose particles count in M.
    choices = POWERS[1:] if resolved.selection.estimator.overlaps(weights) else POWERS
    if searching and resolved.expansion == QUICKEST:
        return _in_class_with_powers(resolved, weights, order, choices[0])

    effects: list[Array] = []
    for powers in choices:
        result = _in_class_with_powers(resolved, weights, order, powers)
        # The powers that are left out are taken to matter as much as the last one.
        effects.append(_effect_of_last_power(resolved, weights, result, powers))
        truncation = effects[-1]
        if len(effects) > 2:
            # The last effect may be small by chance, so the trend of the earlier ones counts too.
            first, second = effects[-3:-1]
            truncation = np.maximum(truncation, second * _ratio_up_to_one(second, first))
        errors, scale = result.estimate.errors + truncation, result.estimate.scale
        if not ((errors > TOLERANCE * scale) & (truncation > _NOTICEABLE * errors)).any():
            break
    return result._replace(estimate=result.estimate._replace(errors=errors))


def _ratio_up_to_one(part: Array, whole: Array) -> Array:
    """Return part/whole, but at most 1."""
    return np.divide(part, whole, out=np.ones_like(part), where=part < whole)


def _effect_of_last_power(
    resolved: ResolvedModel, weights: Mapping[str, int], result: InClass, powers: int
) -> Array:
    """Return how far each cumulant moves without the highest power of u."""
    assert resolved.selection
    order = result.samples.cumulants.shape[1]
    joint, _ = joint_series(resolved, resolved.selection.estimator, weights, order, powers)
    with_it, without = result.samples, _samples(resolved, joint.without_mixed(powers))
    change = with_it.weights @ with_it.cumulants - without.weights @ without.cumulants
    return np.nan_to_num(np.abs(change), nan=np.inf)


def multiplicities(resolved: ResolvedModel) -> Array:
    """Return P(M) of the model's estimator among all collisions, for M = 0, 1, 2, …."""
    selection = resolved.selection
    assert selection
    return _multiplicities(
        as_seen_by_estimator(resolved),
        selection.estimator,
        selection.efficiency,
        selection.geometry,
    )


@lru_cache(maxsize=64)
def _multiplicities(
    resolved: ResolvedModel, estimator: Estimator, efficiency: float, geometry: Geometry
) -> Array:
    joint = multiplicity_series(resolved, estimator, MULTIPLICITY_POWERS)
    return classes.multiplicities(joint.with_efficiency(efficiency), geometry)


def _samples(resolved: ResolvedModel, joint: JointSeries) -> Bins:
    """Return the bins whose cumulants are averaged over the class.

    With the bin width correction there is a bin for each M. Without it, the whole class is one bin.
    """
    selection = resolved.selection
    assert selection
    inside = classes.shares_in_class(multiplicities(resolved), selection.shares)
    bins = classes.bins_in_class(
        joint.with_efficiency(selection.efficiency), selection.geometry, inside
    )
    return bins if selection.is_corrected else _pooled(bins)


def _pooled(bins: Bins) -> Bins:
    """Return one bin with the cumulants of all these bins' events taken together."""
    mean = bins.weights @ bins.cumulants[:, 0]
    centred = bins.cumulants.T - mean * np.eye(bins.cumulants.shape[1], 1)
    moments = [bins.weights @ moment for moment in moments_from_cumulants(list(centred))]
    return bins._replace(
        weights=np.ones(1), cumulants=np.array([[mean, *cumulants_from_moments(moments)[1:]]])
    )


def _in_class_with_powers(
    resolved: ResolvedModel, weights: Mapping[str, int], order: int, powers: int
) -> InClass:
    """Return the cumulants in the class with the series in u cut off at u^powers.

    The errors do not yet include the effect of that cut.
    """
    model = resolved.fluctuations
    assert isinstance(model, Rapidity) and model.selection
    joint, errors = joint_series(resolved, model.selection.estimator, weights, order, powers)
    samples = _samples(resolved, joint)
    if np.abs(joint.per_participant[0]).max() < _ROUNDING / model.n_part:
        # None of the observable's particles is made.
        return InClass(Estimate.of(np.zeros(order), 0), samples)
    values = samples.weights @ samples.cumulants
    # Scale the errors to the class's N: the next loop goes as 1/N, and the grid's error as N.
    size = samples.n_part / model.n_part
    errors = errors * max(size, 1 / size)
    # A cumulant that should vanish comes out as the transform's rounding, so it is set to zero.
    width = math.sqrt(np.abs(values[:2]).max(initial=1))
    values[np.abs(values) < _ROUNDING * width ** np.arange(1, order + 1)] = 0
    scale = Estimate.of(values, 0).scale[0]
    errors += samples.left_out * scale
    errors[1:] += _MIXED_TERM_ERROR
    highest = (
        _HIGHEST_OVERLAPPING if model.selection.estimator.overlaps(weights) else _HIGHEST_ORDER
    )
    errors[highest:] += scale[highest:]
    return InClass(Estimate.of(values, errors), samples)
