"""How finely η is cut, and which slices matter to an observable."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from qcm.base.errors import InputError
from qcm.base.numerics.precision import Array
from qcm.physics.decays.response import response
from qcm.physics.fluctuations.rapidity import Rapidity
from qcm.physics.hadrons.particles import CONTENTS
from qcm.physics.point import Point
from qcm.physics.rapidity import grid
from qcm.physics.rapidity.counted import Counted
from qcm.physics.rapidity.loop import end_weights
from qcm.physics.rapidity.source import Slices, Source

MOST_SLICES = 320
_WIDEST = 0.25
_OF_PAIR, _OF_SOURCE = 0.83, 0.3  # sums over a pair's two ends are then good to 1e-6
_NEGLIGIBLE = 1e-10
_NEEDS = np.array(CONTENTS).T > 0


class Sliced(NamedTuple):
    """The slices from which something is counted."""

    slices: Slices
    counted: Counted
    excess: Array  # the series of φ − 1: (slices, contents, length)
    ends: Array  # `end_weights`
    is_conserved: bool  # a conserved charge of which the cuts lose nothing

    def excess_at(self, t: Array) -> Array:
        source = self.slices.source
        return self.counted.at(t, self.slices.places, source.model.blur) * _is_made(source)


def sliced(point: Point, weights: Mapping[str, int], order: int, stride: int = 0) -> Sliced:
    """With the coarsest `stride` that follows the source, unless one is given."""
    model = point.fluctuations
    assert isinstance(model, Rapidity)
    source, stride = Source(point, model), stride or _coarsest_stride(model)
    every = Slices(source, grid.places_within(source.reach, stride), stride)
    counted = Counted.of(model, point.spectrum, weights, source.reach)
    excess = counted.series(order, every.places, model.blur) * _is_made(source)

    seen = every.partons * excess[..., 2].sum(axis=1)
    matters = seen > _NEGLIGIBLE * max(seen.max(), _NEGLIGIBLE**2)
    if matters[[0, -1]].any() and source.reach > grid.FARTHEST:
        raise InputError(
            "the source is too wide for a window without ends; narrow it, or give y_max"
        )
    uncut = response(point.spectrum, weights, 2)
    lost = np.abs(excess[..., 2] - (uncut.coefficients * _is_made(source))[:, 2]).sum(axis=1)
    is_conserved = uncut.is_conserved and every.partons @ lost < 1e-7
    if matters.sum() > MOST_SLICES and not is_conserved:
        raise _too_fine(model)
    ends = end_weights(every)[matters]
    return Sliced(every.only(matters), counted, excess[matters], ends, is_conserved)


def _is_made(source: Source) -> Array:
    """Whether each content has all its flavours, of shape (contents, 1)."""
    is_absent = source.valence + np.tile(source.pairs, 2) == 0
    return ~(is_absent @ _NEEDS)[:, None]


def _coarsest_stride(model: Rapidity) -> int:
    # The width of a quark's distribution, given its partner's place.
    given = model.pair_spread * math.sqrt(1 - (model.pair_spread / model.source_width) ** 2 / 4)
    stride = int(min(_OF_PAIR * given, _OF_SOURCE * model.source_width, _WIDEST) / grid.SPACING)
    if not stride:
        raise _too_fine(model)
    return stride


def _too_fine(model: Rapidity) -> InputError:
    return InputError(
        f"pair_spread = {model.pair_spread:g} is too small to calculate with source_width = "
        f"{model.source_width:g} and this window: it needs more than {MOST_SLICES} slices in "
        f"rapidity, or thinner ones than {grid.SPACING}. Raise it, or use `qcm simulate`"
    )
