"""A batch of generated events, as the generator hands it to a file."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from qcm.base.numerics.precision import Array

CAVEAT = "Decays have no kinematics, and energy and momentum are not conserved."
STANDARD_OUTPUT = ("-", "/dev/stdout")


class Beams(NamedTuple):
    """Two equal nuclei in their centre-of-mass frame."""

    pdg: int
    energy: float  # of one whole nucleus, in GeV
    mass: float
    meaning: str
    cross_section: float | None  # of the class, in mb


class Events(NamedTuple):
    per_event: Mapping[str, Array]
    # The particles of all events in a row. Those of event i lie from ends[i] to ends[i + 1].
    per_particle: Mapping[str, Array] = {}
    ends: Array | None = None

    @property
    def size(self) -> int:
        return len(next(iter(self.per_event.values())))

    def only(self, is_kept: Array) -> "Events":
        assert self.ends is not None
        lengths = np.diff(self.ends)
        is_of_kept = np.repeat(is_kept, lengths)
        return Events(
            {name: column[is_kept] for name, column in self.per_event.items()},
            {name: column[is_of_kept] for name, column in self.per_particle.items()},
            np.append(0, lengths[is_kept].cumsum()),
        )


Record = Callable[[Events], None]
