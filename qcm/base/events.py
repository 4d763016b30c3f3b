"""A batch of generated events, as the generator hands it to a file."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from qcm.base.numerics.precision import Array

CAVEAT = "Decays have no kinematics, and energy and momentum are not conserved."
CAVEAT_WITH_KINEMATICS = "Decays conserve energy and momentum, but the whole collision does not."
STANDARD_OUTPUT = ("-", "/dev/stdout")
# HepMC3 writes a percentile with six digits, so one that is nearer to an edge would fall on it.
_EDGE_MARGIN = 1e-4


def percentiles_within(shares: tuple[float, float], fractions: Array) -> Array:
    """Return the centrality percentiles that lie at these `fractions` (0 to 1) of a class.

    `shares` has the class's edges as shares of all collisions. The results lie strictly inside.
    """
    low, high = 100 * shares[0] + _EDGE_MARGIN, 100 * shares[1] - _EDGE_MARGIN
    return low + fractions * (high - low)


class Beams(NamedTuple):
    """The two equal nuclei of a collision, in their centre-of-mass frame, and its class."""

    pdg: int
    energy: float  # of one whole nucleus, in GeV
    mass: float  # of one whole nucleus, in GeV
    meaning: str  # the collision in words, for the file's header
    cross_section: float | None  # of the centrality class, in mb
    shares: tuple[float, float]  # the class's edges, as shares of all collisions
    sigma_nn: float | None  # the nucleon-nucleon cross section, in mb


class Events(NamedTuple):
    """A batch of events as named columns, with one entry for each event or each particle."""

    per_event: Mapping[str, Array]
    # The particles of all events in a row. Those of event i lie from ends[i] to ends[i + 1].
    per_particle: Mapping[str, Array] = {}
    ends: Array | None = None

    @property
    def size(self) -> int:
        """The number of events."""
        return len(next(iter(self.per_event.values())))

    def only(self, is_kept: Array) -> "Events":
        """Return the events, with their particles, for which the mask `is_kept` is true."""
        assert self.ends is not None
        lengths = np.diff(self.ends)
        is_of_kept = np.repeat(is_kept, lengths)
        return Events(
            {name: column[is_kept] for name, column in self.per_event.items()},
            {name: column[is_of_kept] for name, column in self.per_particle.items()},
            np.append(0, lengths[is_kept].cumsum()),
        )


Record = Callable[[Events], None]  # receives each batch, for example to write it
