"""The generator of the `rapidity` model, which draws whole collisions in batches."""

import math
from collections.abc import Mapping
from functools import cached_property, lru_cache

import numpy as np

from qcm.base.events import Events
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.rapidity import Rapidity
from qcm.physics.resolved_model import ResolvedModel
from qcm.simulation.collisions import plan
from qcm.simulation.collisions.kernel import generate
from qcm.simulation.collisions.reach import Reach
from qcm.simulation.kinematics import kernel as with_kinematics
from qcm.simulation.kinematics.plan import cascades
from qcm.simulation.quark_numbers import draw_participants

# These limits set the size of a batch. Each batch is seeded apart, so a change alters the events.
_PARTONS, _MOST_EVENTS = 2**19, 8192
_TRIAL_EVENTS = 200
_PARTICLES: dict[str, type] = {
    "pdg": np.int32,
    "pt": np.float64,
    "y": np.float64,
    "phi": np.float64,
    "from_weak_decay": np.bool_,
}
_OF_KINEMATICS: dict[str, type] = {"status": np.int32, "parent": np.int32}
_OF_KINEMATICS |= dict.fromkeys(("mass", "vx", "vy", "vz", "vt"), np.float64)


class Collisions:
    """A generator of whole collisions for one model and one observable.

    `weights` has each species' weight in the observable. The events list their particles only if
    `is_written`. With `kinematics`, decays conserve energy and momentum.
    """

    def __init__(
        self,
        resolved: ResolvedModel,
        weights: Mapping[str, int],
        is_written: bool,
        kinematics: bool = False,
    ) -> None:
        model = resolved.fluctuations
        assert isinstance(model, Rapidity)
        self._resolved, self._model, self._is_written = resolved, model, is_written
        window = plan.window(model)
        self._cascades = cascades(resolved, weights, is_written) if kinematics else None
        tree = (
            self._cascades.tree
            if self._cascades
            else plan.tree(resolved, weights, window.is_cut, is_written)
        )
        estimator = plan.estimator_range(model.selection)
        self._plan = plan.source(resolved, model), window, estimator, tuple(tree)
        # The rarer of a flavour's quarks and antiquarks at η = 0 all come from pairs.
        at_centre = np.minimum(resolved.rounded_means[:3], resolved.rounded_means[3:])
        self._pairs = at_centre * model.source_width * math.sqrt(2 * math.pi)

    @property
    def _reach(self) -> Reach:
        return reach_of(self._resolved, self._cascades is not None)

    @cached_property
    def size(self) -> int:
        """The number of events in a batch, chosen to limit the number of partons in it."""
        partons = 2 * self._pairs.sum() + 3 * self._model.n_part
        if self._model.selection:
            partons *= self._reach.numbers.max() / self._model.n_part
        return min(math.ceil(_PARTONS / partons), _MOST_EVENTS)

    def draw(self, size: int, rng: np.random.Generator) -> tuple[Array, Events]:
        """Return the observable's value in each of `size` new events, and the events."""
        if self._model.selection:
            reach = self._reach
            return self.with_participants(rng.choice(reach.numbers, size, p=reach.chances), rng)
        return self.with_participants(draw_participants(self._model, size, rng), rng)

    def with_participants(
        self, participants: Array, rng: np.random.Generator
    ) -> tuple[Array, Events]:
        """Return the same as `draw`, for events with these numbers of participants."""
        # At z = 0 the participants' valence quarks are infinitely far away in rapidity.
        nucleons, size = participants * bool(self._resolved.z), len(participants)
        protons = rng.binomial(nucleons, self._resolved.charge_fraction)
        pairs = rng.poisson(np.outer(participants / self._model.n_part, self._pairs))
        numbers = np.column_stack([nucleons + protons, 2 * nucleons - protons, pairs])
        seeds = rng.integers(2**64, size=size, dtype=np.uint64)

        values, ends = np.empty((2, size), np.int64), np.zeros(size + 1, np.int64)
        room = 3 * int(numbers.sum()) if self._is_written else 0
        kinds = _PARTICLES | (_OF_KINEMATICS if self._cascades else {})
        while True:
            columns: dict[str, Array] = {name: np.empty(room, kind) for name, kind in kinds.items()}
            self._generate(seeds, numbers, values, (ends, *columns.values()))
            if ends[-1] <= room:
                break
            room = ends[-1]
        particles = {name: column[: ends[-1]] for name, column in columns.items()}
        selected = {"multiplicity": values[1]} if self._model.selection else {}
        return values[0], Events({"n_part": participants} | selected, particles, ends)

    def _generate(
        self, seeds: Array, numbers: Array, values: Array, out: tuple[Array, ...]
    ) -> None:
        if self._cascades:
            cascade = np.zeros(self._cascades.largest, with_kinematics.PARTICLE)
            whole_plan = *self._plan, self._cascades.states, cascade
            with_kinematics.generate(seeds, numbers, whole_plan, values, out)
        else:
            generate(seeds, numbers, self._plan, values, out)


@lru_cache(maxsize=8)
def reach_of(resolved: ResolvedModel, kinematics: bool = False) -> Reach:
    """Return the numbers of participants that have to be generated for the model's class.

    The multiplicity per participant is estimated from a few trial events, which are the same in
    every run.
    """
    assert resolved.selection
    most = len(resolved.selection.geometry.chances) - 1
    trial = Collisions(resolved, {}, False, kinematics)
    _, events = trial.with_participants(np.full(_TRIAL_EVENTS, most), np.random.default_rng(0))
    multiplicities = events.per_event["multiplicity"]
    return Reach.of(resolved.selection, multiplicities.mean() / most, multiplicities.var() / most)
