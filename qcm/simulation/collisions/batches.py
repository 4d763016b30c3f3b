"""Batches of whole collisions."""

import math
from collections.abc import Mapping

import numpy as np

from qcm.base.events import Events
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.rapidity import Rapidity
from qcm.physics.point import Point
from qcm.simulation.collisions import plan
from qcm.simulation.collisions.kernel import generate
from qcm.simulation.quark_numbers import draw_participants

# Each batch has its own seed, so these numbers are part of what a seed means.
_PARTONS, _MOST_EVENTS = 2**19, 8192
_PARTICLES = {"pdg": np.int32, "pt": np.float64, "y": np.float64, "phi": np.float64}


class Collisions:
    def __init__(self, point: Point, weights: Mapping[str, int], is_written: bool) -> None:
        model = point.fluctuations
        assert isinstance(model, Rapidity)
        self._point, self._model, self._is_written = point, model, is_written
        window = plan.window(model)
        tree = tuple(plan.tree(point.spectrum, weights, window.is_cut, is_written))
        self._plan = plan.geometry(point, model), window, tree
        # The rarer of a flavour's quarks and antiquarks at η = 0 all come from pairs.
        at_centre = np.minimum(point.rounded_means[:3], point.rounded_means[3:])
        self._pairs = at_centre * model.source_width * math.sqrt(2 * math.pi)
        partons = 2 * self._pairs.sum() + 3 * model.n_part
        self.size = min(math.ceil(_PARTONS / partons), _MOST_EVENTS)

    def draw(self, size: int, rng: np.random.Generator) -> tuple[Array, Events]:
        participants = draw_participants(self._model, size, rng)
        # At z = 0 their own quarks are out of reach.
        nucleons = participants * bool(self._point.z)
        protons = rng.binomial(nucleons, self._point.charge_fraction)
        pairs = rng.poisson(np.outer(participants / self._model.n_part, self._pairs))
        numbers = np.column_stack([nucleons + protons, 2 * nucleons - protons, pairs])
        seeds = rng.integers(2**64, size=size, dtype=np.uint64)

        values, ends = np.empty(size, np.int64), np.zeros(size + 1, np.int64)
        room = 3 * int(numbers.sum()) if self._is_written else 0
        while True:
            columns = {name: np.empty(room, kind) for name, kind in _PARTICLES.items()}
            generate(seeds, numbers, *self._plan, values, (ends, *columns.values()))
            if ends[-1] <= room:
                break
            room = ends[-1]
        particles = {name: column[: ends[-1]] for name, column in columns.items()}
        return values, Events({"n_part": participants}, particles, ends)
