"""A batch of generated events, as the generator hands it to a file."""

from collections.abc import Mapping
from typing import NamedTuple

from qcm.base.numerics.precision import Array


class Events(NamedTuple):
    per_event: Mapping[str, Array]
    # The particles of all events in a row. Those of event i lie from ends[i] to ends[i + 1].
    per_particle: Mapping[str, Array] = {}
    ends: Array | None = None

    @property
    def size(self) -> int:
        return len(next(iter(self.per_event.values())))
