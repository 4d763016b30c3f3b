"""The choice of the slices in η: how wide they are, and which of them the observables depend on."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qcm.base.errors import InputError
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.rapidity import Rapidity
from qcm.physics.rapidity import grid
from qcm.physics.rapidity.counted import Counted
from qcm.physics.rapidity.loop import end_weights
from qcm.physics.rapidity.source import QuarkSource, Slices

MOST_SLICES = 320
_WIDEST = 0.25  # the widest slice, in units of η
# The widest slice, relative to a pair and to the source. Sums over a pair's two ends are then good
# to 1e-6.
_IN_PAIR_WIDTHS, _IN_SOURCE_WIDTHS = 0.83, 0.3
_NEGLIGIBLE = 1e-8


class Sliced(NamedTuple):
    """Some observables, with the slices of the source from which their particles can come."""

    slices: Slices
    counted: Sequence[Counted]
    excess: Array  # the series of φ − 1: (observables, slices, contents, length)
    ends: Array  # (slices,): the chance that a slice holds an end of the queue

    def excess_at(self, t: Array) -> Array:
        """Return the first observable's φ − 1 at complex t, of shape (slices, contents, values)."""
        source = self.slices.source
        return self.counted[0].at(t, self.slices.places, source.model.blur) * source.is_made

    @property
    def mirror(self) -> tuple[Array, Array]:
        """The indices of the distinct slices, and each slice's position among those indices.

        In a symmetric window the slices at η and −η are alike, so only one of the two needs to be
        solved.
        """
        places, (low, high) = self.slices.places, self.slices.source.model.cuts.rapidities
        labels = np.abs(places) if low == -high else places
        _, distinct, alike = np.unique(labels, return_index=True, return_inverse=True)
        return distinct, alike


def slice_source(
    source: QuarkSource, counted: Sequence[Counted], order: int, stride: int = 0
) -> Sliced:
    """Cut the source into slices, and return those that matter to the observables in `counted`.

    `stride` is a slice's width in spacings of the fine grid. The default is the coarsest stride
    that resolves the source and its pairs.
    """
    all_slices = _every_slice(source, stride or _coarsest_stride(source.model))
    excess = np.array(
        [observable.series(order, all_slices.places, source.model.blur) for observable in counted]
    )
    excess *= source.is_made
    seen = all_slices.partons * np.abs(excess).sum(axis=(2, 3))
    largest = np.maximum(seen.max(axis=1, keepdims=True), 1e-20)
    matters = (seen > _NEGLIGIBLE * largest).any(axis=0)
    if matters[[0, -1]].any() and source.reach > grid.FARTHEST:
        raise InputError(
            "the source is too wide in rapidity to calculate without a cut; lower source_width, "
            "or give y_max"
        )
    if matters.sum() > MOST_SLICES:
        raise _too_fine_error(source.model)
    return Sliced(
        all_slices.only(matters), counted, excess[:, matters], end_weights(all_slices)[matters]
    )


def is_conserved(source: QuarkSource, counted: Counted) -> bool:
    """Return whether the observable is a conserved charge, of which the cuts lose nothing."""
    if not (uncut := counted.uncut).is_conserved:
        return False
    all_slices = _every_slice(source, max(int(source.model.source_width / grid.SPACING / 2), 1))
    lost = (
        uncut.coefficients - counted.series(2, all_slices.places, source.model.blur)
    ) * source.is_made
    return bool(all_slices.partons @ np.abs(lost).sum(axis=(1, 2)) < 1e-7)


def _every_slice(source: QuarkSource, stride: int) -> Slices:
    return Slices(source, grid.places_within(source.reach, stride), stride)


def _coarsest_stride(model: Rapidity) -> int:
    """Return the widest slice that resolves the source and its pairs, in grid spacings."""
    # The width of a quark's distribution, given its partner's place.
    given = model.pair_spread * math.sqrt(1 - (model.pair_spread / model.source_width) ** 2 / 4)
    of_source = max(_IN_SOURCE_WIDTHS * model.source_width, grid.SPACING)
    stride = int(min(_IN_PAIR_WIDTHS * given, of_source, _WIDEST) / grid.SPACING)
    if not stride:
        raise _too_fine_error(model)
    return stride


def _too_fine_error(model: Rapidity) -> InputError:
    return InputError(
        f"pair_spread = {model.pair_spread:g} is too small to calculate with source_width = "
        f"{model.source_width:g} and this window: it needs more than {MOST_SLICES} slices in "
        f"rapidity, or thinner ones than {grid.SPACING}. Raise pair_spread, or use "
        "`qcm simulate`"
    )
