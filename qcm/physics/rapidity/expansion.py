"""The cumulants' generating function K(t) as a power series, for several observables at once."""

from typing import NamedTuple

import numpy as np

from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.law import Derivatives
from qcm.physics.rapidity import loop
from qcm.physics.rapidity.slicing import Sliced
from qcm.physics.saddle.expansion import solve_theta
from qcm.physics.saddle.queues import queue_at, third_derivatives


class SliceTerms(NamedTuple):
    """The terms of C_1 … C_n in the `rapidity` model, and the saddle point behind them.

    The cumulants are `leading` + `loops`.
    """

    leading: Array  # (observables, n)
    by_pairs: Array  # (observables, slices, n): each slice's one-loop term from single pairs
    by_sources: Array  # (observables, n): the rest of the one-loop determinant
    by_ends: Array  # (observables, n): the one-loop term from the queue's two ends
    local: Array  # (observables, slices, n): roughly each slice's part of the leading term
    theta: Array  # (observables, slices, 6, n + 1): the series of log ξ
    w: Array  # (observables, slices, 6, n + 1): the series of ∇Q

    @property
    def loops(self) -> Array:
        """The whole one-loop term, of shape (observables, n)."""
        return self.by_pairs.sum(axis=1) + self.by_sources + self.by_ends


def expand(slicing: Sliced) -> SliceTerms:
    """Solve the saddle point in all slices as a series in t, and return the cumulants' terms."""
    slices, (count, *_, length), (distinct, alike) = (
        slicing.slices,
        slicing.excess.shape,
        slicing.mirror,
    )

    # The closed window's code takes each distinct slice of each observable as one of its rows.
    def as_rows(values: Array) -> Array:
        return values[:, distinct].reshape(-1, *values.shape[2:])

    def as_slices(values: Array) -> Array:
        return values.reshape(count, -1, *values.shape[1:])[:, alike]

    def quarks_at(theta: Array) -> Derivatives:
        xi, w = map(as_rows, slices.quarks(as_slices(theta))[:2])
        return Derivatives(xi, series.times(xi, w), np.empty(0), np.empty(0))

    depth = slices.source.resolved.depth
    third = third_derivatives(as_rows(slicing.excess) + series.one(length))
    theta = as_slices(solve_theta(depth, third, slices.means[distinct], quarks_at))
    quarks = slices.quarks(theta)
    xi, w = as_rows(quarks.xi), as_rows(quarks.w)
    queue = queue_at(depth, third, w, series.times(xi, w).sum(axis=1, keepdims=True))

    bends = as_slices(queue.hessian) * loop.fading(slices)[:, None, None, None]
    by_pairs, by_sources = loop.determinant_terms(slices, quarks, bends)
    by_ends = slicing.ends @ as_slices(series.log_ratio(queue.amplitude))
    local = (slices.means[..., None] * theta).sum(axis=2)
    parts = (quarks.value, by_pairs, by_sources, by_ends, local)
    return SliceTerms._make(
        [*((part * series.factorials(length))[..., 1:] for part in parts), theta, quarks.w]
    )
