"""Cumulants of the `rapidity` model, with their estimated errors (docs/rapidity.md)."""

from collections.abc import Mapping, Sequence

import numpy as np

from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.estimate import LEAST_ERROR, Estimate
from qcm.physics.rapidity import loop
from qcm.physics.rapidity.counted import Counted, acceptance_error
from qcm.physics.rapidity.expansion import SliceTerms, expand
from qcm.physics.rapidity.slicing import MOST_SLICES, Sliced, is_conserved, slice_source
from qcm.physics.rapidity.source import QuarkSource
from qcm.physics.resolved_model import ResolvedModel, indices_by_key
from qcm.physics.saddle.accuracy import content_numbers, envelope, rounding_errors
from qcm.physics.saddle.expansion import conserved_cumulants
from qcm.physics.saddle.system import SaddleSystem

_BATCH_SIZE = 8  # observables that are solved together; more would only take memory
_GRID_AIM = 1e-5  # the relative error at which the slices are fine enough
_ROUNDING = 1e-13
# The size of the hadrons' shift to the denser side. Events of valence quarks alone show about 0.1.
_INWARD = 0.3
# The safety factor on the next loop. Events at x = 40 and 100 show up to 1.3 times its estimate.
_LOOP_MARGIN = 2


def estimate(requests: Sequence[tuple[ResolvedModel, Mapping[str, int]]], order: int) -> Estimate:
    """Return C_1 … C_order with their errors, with a row for each resolved model and observable.

    Requests that have the same quarks and cuts share the work.
    """
    result, resolved_models = (
        Estimate.unknown(len(requests), order),
        [resolved for resolved, _ in requests],
    )
    for rows in indices_by_key(
        resolved_models, lambda p: (p.rounded_means, p.charge_fraction, p.depth, p.fluctuations)
    ):
        source, pending = QuarkSource(resolved_models[rows[0]]), []
        counted = {n: Counted.of(source, requests[n][0].spectrum, requests[n][1]) for n in rows}
        for row in rows:
            if is_conserved(source, counted[row]):
                result.set_rows([row], _estimate_conserved(source.whole, counted[row], order))
            else:
                pending.append(row)
        for start in range(0, len(pending), _BATCH_SIZE):
            batch = pending[start : start + _BATCH_SIZE]
            result.set_rows(
                batch, _estimate_in_slices(slice_source(source, [counted[n] for n in batch], order))
            )
    return result


def refine_slices(slicing: Sliced) -> tuple[Sliced, SliceTerms]:
    """Return a slicing that is fine enough, and the terms of the cumulants on it.

    The slices are halved until their error is below `_GRID_AIM`, or until there would be too many.
    """
    terms, stride = expand(slicing), slicing.slices.stride
    is_fine = (_grid_error(slicing, terms) <= _GRID_AIM * Estimate.of(terms.leading, 0).scale).all()
    if is_fine or len(slicing.ends) * stride > 0.9 * MOST_SLICES * (stride // 2):
        return slicing, terms
    return refine_slices(
        slice_source(
            slicing.slices.source, slicing.counted, slicing.excess.shape[-1] - 1, stride // 2
        )
    )


def _estimate_in_slices(slicing: Sliced) -> Estimate:
    """Return each observable's cumulants and errors. They are 0 if nothing can be counted."""
    if len(slicing.ends) < 2:
        return Estimate.of(np.zeros((len(slicing.counted), slicing.excess.shape[-1] - 1)), 0)
    slicing, terms = refine_slices(slicing)
    values, rounding = terms.leading + terms.loops, _rounding_error(slicing, terms)
    values = np.where(np.abs(values) > rounding, values, 0)
    return Estimate.of(values, errors_of(slicing, terms, rounding))


def errors_of(slicing: Sliced, terms: SliceTerms, rounding: Array | float = 0.0) -> Array:
    """Return the estimated errors of C_1 … C_n, of shape (observables, n).

    They add the rounding, the slices' width, the loops that are left out, the density's gradient
    and the acceptance's error. An observable that counts nothing has no error.
    """
    scale = Estimate.of(terms.leading + terms.loops, 0).scale
    errors = (
        rounding
        + _grid_error(slicing, terms)
        + _further_loops_error(slicing, terms)
        + _gradient_error(slicing)
    )
    errors += np.array([[acceptance_error(counted)] for counted in slicing.counted]) * scale
    is_counted = np.reshape(slicing.excess.any(axis=(1, 2, 3)), (-1, 1))
    return np.maximum(errors, LEAST_ERROR * scale) * is_counted


def _rounding_error(slicing: Sliced, terms: SliceTerms) -> Array:
    phi = slicing.excess + series.one(slicing.excess.shape[-1])
    return rounding_errors(_slices_as_system(slicing), phi, terms.theta, terms.w).sum(axis=1)


def _estimate_conserved(whole: ResolvedModel, counted: Counted, order: int) -> Estimate:
    """Return the cumulants of a conserved charge that is counted without any cut.

    They need no slices. They follow from how the quark numbers of the `whole` collision vary.
    """
    charges = counted.uncut.charges
    values = conserved_cumulants(SaddleSystem.of([whole]), charges[None], order)
    # The pairs' charges cancel only up to rounding, which grows with each power of the charges.
    rounding = _ROUNDING * whole.x * np.abs(charges).sum() ** np.arange(1, order + 1)
    values[np.abs(values) < rounding] = 0
    return Estimate.of(values, LEAST_ERROR * Estimate.of(values, 0).scale)


def _slices_as_system(slicing: Sliced) -> SaddleSystem:
    """Return the slices as the rows of a closed window's `SaddleSystem`, to estimate errors."""
    slices, source = slicing.slices, slicing.slices.source
    return SaddleSystem(
        source.resolved.depth, source.law, slices.means, slices.partons[:, None, None]
    )


def _grid_error(slicing: Sliced, terms: SliceTerms) -> Array:
    """Return the error that the slices' finite width causes, of shape (observables, n).

    Using only every second slice would change the result by the alternating sum over the slices.
    Halving the step squares that relative error.
    """
    signs = (-1.0) ** (slicing.slices.places // slicing.slices.stride)
    ripple = signs @ terms.local
    return envelope(2 * ripple**2 / (np.abs(terms.local).sum(axis=1) + 1e-300))


def _further_loops_error(slicing: Sliced, terms: SliceTerms) -> Array:
    """Return the error from the loops that are left out, of shape (observables, n).

    Each loop is smaller than the last by the inverse number of partons that it spans, or by the
    relative variance of the number of participants. The ends of the queue are always sparse, so
    their whole term counts as an error.
    """
    model = slicing.slices.source.model
    shrinkage = np.minimum(_LOOP_MARGIN / loop.between_partners(slicing.slices), 1)
    spread = _LOOP_MARGIN * model.n_part_variance / model.n_part
    return (
        shrinkage @ envelope(terms.by_pairs)
        + spread * envelope(terms.loops)
        + envelope(terms.by_ends)
    )


def _gradient_error(slicing: Sliced) -> Array:
    """Return the error from the change of the quarks' density with η, of shape (observables, n).

    Hadrons form a little away from where the local densities would put them, for two reasons.
    First, the rule follows a change along the queue a few partons late, unless all partons are
    quarks or all are antiquarks. That shift cancels between the halves of a symmetric window.
    Second, partons find their partners on the denser side.
    """
    slices, span = slicing.slices, slicing.slices.source.resolved.depth - 1
    rarer = slices.means.reshape(-1, 2, 3).sum(axis=2).min(axis=1)
    late = span * 2 * rarer / slices.partons
    # The change of the log density from one parton to the next.
    slope = np.gradient(np.log(slices.partons), slices.places) * slices.stride / slices.partons
    inward = np.sign(slope) * np.minimum(
        _INWARD * span**2 * np.abs(slope), 2 / (np.abs(slope) + 1e-300)
    )

    per_parton = content_numbers(_slices_as_system(slicing)) / slices.partons[:, None]
    padded = np.concatenate([slicing.excess[:, :1], slicing.excess, slicing.excess[:, -1:]], axis=1)
    steps = np.einsum("ih,oihn->oin", per_parton, padded[:, 2:] - padded[:, :-2]) / 2
    shifts = np.abs(late @ steps) + np.abs(inward @ steps)
    return envelope((shifts * series.factorials(shifts.shape[-1]))[:, 1:])
