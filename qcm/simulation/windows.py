"""The generator of the models without rapidities, whose events are counts of each species."""

from collections.abc import Mapping

import numpy as np

from qcm.base.events import Events
from qcm.base.numerics.precision import Array
from qcm.physics.hadrons.particles import FLAVOURS
from qcm.physics.resolved_model import ResolvedModel
from qcm.simulation.kernel import generate
from qcm.simulation.plan import make_plan, step_tables
from qcm.simulation.quark_numbers import draw_quark_numbers


class Windows:
    """A generator of closed windows for one model and one observable.

    `weights` has each species' weight in the observable. If `is_written`, the events have the
    counts of all species, and otherwise only those of the observable's.
    """

    size = 8192  # events in a batch; each batch is seeded apart, so a change alters the events

    def __init__(
        self, resolved: ResolvedModel, weights: Mapping[str, int], is_written: bool
    ) -> None:
        self._resolved, spectrum = resolved, resolved.spectrum
        species = list(spectrum.countable if is_written else weights)
        self._factors = np.array([weights.get(name, 0) for name in species], dtype=np.int64)
        self._names = [name for each in species for name in spectrum.counted_as(each)]
        self._plan = step_tables(resolved.depth), tuple(make_plan(spectrum, self._names))
        self._columns = [f"N_{flavour}" for flavour in FLAVOURS]
        self._columns += [f"decayed_{n}" if n in spectrum.decays else n for n in species]

    def draw(self, size: int, rng: np.random.Generator) -> tuple[Array, Events]:
        """Return the observable's value in each of `size` new events, and the events."""
        numbers = draw_quark_numbers(self._resolved, size, rng)
        counts = np.empty((size, len(self._names)), dtype=np.int64)
        generate(rng.integers(2**64, size=size, dtype=np.uint64), numbers, *self._plan, counts)
        if len(self._names) > len(self._factors):
            counts = counts.reshape(size, len(self._factors), -1).sum(axis=2)
        columns = dict(zip(self._columns, [*numbers.T, *counts.T], strict=True))
        return counts @ self._factors, Events(columns)
