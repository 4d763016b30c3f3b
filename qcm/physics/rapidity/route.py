"""Cumulants of the `rapidity` model, with their estimated errors (docs/rapidity.md)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.decays.response import response
from qcm.physics.estimate import LEAST_ERROR, Estimate
from qcm.physics.point import Point
from qcm.physics.rapidity import loop
from qcm.physics.rapidity.counted import acceptance_error
from qcm.physics.rapidity.slicing import MOST_SLICES, Sliced, sliced
from qcm.physics.saddle.accuracy import content_numbers, envelope, from_rounding
from qcm.physics.saddle.expansion import of_conserved, solved
from qcm.physics.saddle.queues import queue_at, third_derivatives
from qcm.physics.saddle.system import System

_GRID_AIM = 1e-5
_ROUNDING = 1e-13
_LOOP_MARGIN = 2  # events at x = 40 and 100 show a next term of up to 1.3 times the power counting


class Terms(NamedTuple):
    """Parts of C_1 … C_n."""

    leading: Array
    by_pairs: Array  # each slice's loop
    by_sources: Array
    by_ends: Array
    local: Array  # each slice's share of the leading term, roughly
    rounding: Array

    @property
    def loops(self) -> Array:
        return self.by_pairs.sum(axis=0) + self.by_sources + self.by_ends


def estimate(point: Point, weights: Mapping[str, int], order: int) -> Estimate:
    """One row. The order must be 2 or more."""
    own = sliced(point, weights, order)
    if not len(own.excess):
        return Estimate.of(np.zeros(order), 0)
    if own.is_conserved:
        return _of_whole(own.slices.source.whole, weights, order)
    own, terms = refined(own)
    found = Estimate.of(terms.leading + terms.loops, 0)
    errors = _grid_error(own, terms) + terms.rounding + acceptance_error(own.counted) * found.scale
    errors += _further_loops(own, terms) + _from_gradient(own)
    return Estimate.of(found.values, np.maximum(errors, LEAST_ERROR * found.scale))


def refined(own: Sliced) -> tuple[Sliced, Terms]:
    """With the slices halved until their error does not matter, or they become too many."""
    terms, stride = expand(own), own.slices.stride
    is_fine = (_grid_error(own, terms) <= _GRID_AIM * Estimate.of(terms.leading, 0).scale).all()
    if is_fine or len(own.excess) * stride > 0.9 * MOST_SLICES * (stride // 2):
        return own, terms
    point, order = own.slices.source.point, own.excess.shape[-1] - 1
    return refined(sliced(point, dict(own.counted.weights), order, stride // 2))


def expand(own: Sliced) -> Terms:
    slices, length = own.slices, own.excess.shape[-1]
    phi = own.excess + series.one(length)
    depth, third = slices.source.point.depth, third_derivatives(phi)
    theta = solved(depth, third, slices.means, slices.by_theta)
    quarks = slices.quarks(theta[None])
    weighted = series.times(quarks.xi[0], quarks.w[0])
    queue = queue_at(depth, third, quarks.w[0], weighted.sum(axis=1, keepdims=True))
    bends = queue.hessian * loop.fading(slices)[:, None, None, None]
    by_pairs, by_sources = loop.determinant_terms(slices, quarks, bends)
    by_ends = own.ends @ series.log_ratio(queue.amplitude)
    local = (slices.means[..., None] * theta).sum(axis=1)
    scale = series.factorials(length)
    parts = (quarks.value[0], by_pairs, by_sources, by_ends, local)
    rounding = from_rounding(_each_slice(own), phi, theta, quarks.w[0]).sum(axis=0)
    return Terms._make([*((part * scale)[..., 1:] for part in parts), rounding])


def _of_whole(whole: Point, weights: Mapping[str, int], order: int) -> Estimate:
    charges = response(whole.spectrum, weights, 2).charges
    values = of_conserved(System.of([whole]), charges[None], order)
    # Only the pairs' charges cancel, and each power of them leaves its rounding.
    values[
        np.abs(values) < _ROUNDING * whole.x * np.abs(charges).sum() ** np.arange(1, order + 1)
    ] = 0
    return Estimate.of(values, LEAST_ERROR * Estimate.of(values, 0).scale)


def _each_slice(own: Sliced) -> System:
    slices = own.slices
    source = slices.source
    return System(source.point.depth, source.law, slices.means, slices.partons[:, None, None])


def _grid_error(own: Sliced, terms: Terms) -> Array:
    """Every second slice alone errs by the alternating sum, and halving the step squares that."""
    signs = (-1.0) ** (own.slices.places // own.slices.stride)
    # The slopes show the part that is odd about the centre.
    slopes = np.diff(terms.local, axis=0, prepend=0) / 2
    ripple = np.abs(signs @ terms.local) + np.abs(signs @ slopes)
    return envelope(ripple**2 / (np.abs(terms.local).sum(axis=0) + 1e-300))


def _further_loops(own: Sliced, terms: Terms) -> Array:
    """Each loop is smaller than the last by the inverse number of partons that it spans, or by the
    source's relative variance. The ends of the queue are always sparse."""
    model = own.slices.source.model
    shrinkage = np.minimum(_LOOP_MARGIN / loop.between_partners(own.slices), 1)
    spread = _LOOP_MARGIN * model.n_part_variance / model.n_part
    return (
        shrinkage @ envelope(terms.by_pairs)
        + spread * envelope(terms.loops)
        + envelope(terms.by_ends)
    )


def _from_gradient(own: Sliced) -> Array:
    """The rule answers a change along the queue a few partons late, unless all are alike.

    The effect cancels between the two halves of a symmetric window.
    """
    slices = own.slices
    rarer = slices.means.reshape(-1, 2, 3).sum(axis=2).min(axis=1)
    lag = (slices.source.point.depth - 1) * 2 * rarer / slices.partons
    per_parton = content_numbers(_each_slice(own)) / slices.partons[:, None]
    padded = np.pad(own.excess, ((1, 1), (0, 0), (0, 0)), "edge")
    steps = (padded[2:] - padded[:-2]) / 2
    shift = np.einsum("i,ih,ihn->n", lag, per_parton, steps)
    return envelope((shift * series.factorials(len(shift)))[1:])
