"""What a hadron that forms at η adds to the observable X, after decays, cuts and efficiency.

That contribution is described by φ − 1, where φ = E[exp(tX)] for one hadron of a flavour content.
"""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qcm.base.cuts import Cuts
from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.decays.response import Response, fold, response, step_series
from qcm.physics.decays.spectrum import Spectrum
from qcm.physics.fluctuations.rapidity import BlastWave
from qcm.physics.fluctuations.selection import Estimator
from qcm.physics.hadrons.particles import CONTENTS
from qcm.physics.rapidity import grid
from qcm.physics.rapidity.blast_wave import acceptance, roughness
from qcm.physics.rapidity.source import QuarkSource

_BLUR_REACH = 7  # the farthest that a hadron diffuses, in units of `blur`


class _Folded(NamedTuple):
    """φ − 1 before the blur, at only those places and contents from which anything is counted."""

    places: Array
    contents: list[int]  # indices into CONTENTS
    excess: Array  # (places, contents, powers or values of t)


class Tag(NamedTuple):
    """A request to count a centrality estimator's particles together with the observable.

    Each particle that the estimator sees multiplies exp(tX) by 1 + `slope` × t.
    """

    estimator: Estimator
    slope: float


class Counted(NamedTuple):
    """An observable, with the cuts and the blast wave that decide which particles count in it.

    It holds nothing about the quarks, so that many sources share the cached results.
    """

    spectrum: Spectrum
    weights: tuple[tuple[str, int], ...]
    blast_wave: BlastWave
    cuts: Cuts
    reach: float  # the largest |η| that a hadron reaches
    tag: Tag | None = None

    @classmethod
    def of(cls, source: QuarkSource, spectrum: Spectrum, weights: Mapping[str, int]) -> "Counted":
        """Return the observable with these weights, in the source's cuts and blast wave."""
        model = source.model
        reach = 4 * math.ceil((source.reach + _BLUR_REACH * model.blur) / 4)
        nonzero = tuple((name, weight) for name, weight in weights.items() if weight)
        return cls(spectrum, nonzero, model.blast_wave, model.cuts, reach)

    @property
    def uncut(self) -> Response:
        """The observable's response without any cuts, up to second order."""
        return response(self.spectrum, dict(self.weights), 2)

    def series(self, order: int, places: Array, blur: float) -> Array:
        """Return the power series in t of φ − 1, of shape (places, contents, order + 1)."""
        return _blurred(_unblurred_series(self, order), places, blur)

    def at(self, t: Array, places: Array, blur: float) -> Array:
        """Return φ − 1 at complex values of t, of shape (places, contents, values)."""
        steps = {name: np.expm1(weight * t) for name, weight in self.weights}
        return _blurred(_folded(self, steps, np.multiply, 0 * t), places, blur)


@lru_cache(maxsize=256)
def acceptance_error(counted: Counted) -> float:
    """Return the largest relative error of the acceptance among the observable's species."""
    masses = {counted.spectrum.mass(name) for name, _ in counted.weights if _is_cut(counted, name)}
    return max((roughness(mass, counted.blast_wave) for mass in masses), default=0.0)


@lru_cache(maxsize=256)
def _unblurred_series(counted: Counted, order: int) -> _Folded:
    steps = {name: step_series(weight, order) for name, weight in counted.weights}
    return _folded(counted, steps, series.times, np.zeros(order + 1))


def _folded(
    counted: Counted,
    steps: Mapping[str, Array],
    times: Callable[[Array, Array], Array],
    zero: Array,
) -> _Folded:
    """Return φ − 1 before the blur, from exp(weight × t) − 1 of each counted species in `steps`.

    The steps are power series or values at several t. `times` multiplies two of them, and `zero` is
    an array of zeros of their shape and type.
    """
    places = grid.places_within(counted.reach)
    chances = {name: _chances_in_cuts(counted, name)[places] for name in steps}
    in_observable = {name: np.outer(chances[name], step) for name, step in steps.items()}
    in_estimator: dict[str, Array] = {}
    if counted.tag:
        # One momentum decides whether a particle is seen by the observable, the estimator or both.
        u = counted.tag.slope * np.eye(len(zero))[1]
        for name in counted.tag.estimator.species:
            if name in counted.spectrum.final_species:
                in_estimator[name] = np.outer(_estimator_chances(counted, name, Cuts())[places], u)
            if name in in_estimator and name in steps:
                in_both = _estimator_chances(counted, name, counted.cuts)[places]
                in_observable[name] += np.outer(in_both, times(steps[name], u))
    is_seen = np.any(
        [0 * places, *chances.values(), *(term.any(axis=1) for term in in_estimator.values())],
        axis=0,
    )
    in_observable, in_estimator = (
        {name: term[is_seen] for name, term in part.items()}
        for part in (in_observable, in_estimator)
    )
    by_content = fold(counted.spectrum, in_observable, times, in_estimator) if is_seen.any() else {}
    stacked = np.zeros((is_seen.sum(), len(by_content), len(zero)), zero.dtype)
    for column, excess in enumerate(by_content.values()):
        stacked[:, column] = excess
    return _Folded(places[is_seen], list(map(CONTENTS.index, by_content)), stacked)


def _estimator_chances(counted: Counted, species: str, cuts: Cuts) -> Array:
    """Return the chance that a particle from each η passes both the estimator's cuts and `cuts`."""
    assert counted.tag
    mass, windows = counted.spectrum.mass(species), counted.tag.estimator.within(cuts)
    return np.sum(
        [sign * acceptance(mass, counted.blast_wave, window) for sign, window in windows], axis=0
    )


def _is_cut(counted: Counted, species: str) -> bool:
    """Return whether the species needs an acceptance: there are cuts, and it can be counted."""
    return bool(counted.cuts.stated and counted.spectrum.efficiencies[species])


def _chances_in_cuts(counted: Counted, species: str) -> Array:
    """Return the chance that a particle from each η passes the observable's cuts."""
    if not _is_cut(counted, species):
        return np.ones(grid.SIZE)
    mass = counted.spectrum.mass(species)
    return acceptance(mass, counted.blast_wave, counted.cuts)


def _blurred(folded: _Folded, places: Array, blur: float) -> Array:
    """Return φ − 1 for hadrons that form at `places`, and then diffuse by a step of width `blur`.

    A hadron's decay products share its step, so the blur is applied after the decays are folded in.
    """
    kernel = grid.normal_kernel(blur)[places[:, None] - folded.places]
    blurred = np.zeros((len(places), len(CONTENTS), folded.excess.shape[-1]), folded.excess.dtype)
    blurred[:, folded.contents] = np.tensordot(kernel, folded.excess, 1)
    return blurred
