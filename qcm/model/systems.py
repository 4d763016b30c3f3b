"""The colliding nuclei: one row of resources/systems.csv each."""

from dataclasses import dataclass
from functools import cache

from qcm.base.paths import SYSTEMS
from qcm.base.system import System
from qcm.physics.fluctuations.selection import Geometry
from qcm.reading.shipped import shipped_rows

SIGMAS = (25, 28, 31, 34, 38, 42, 47, 53, 60, 68, 77, 88, 100)  # σ_NN in mb of a Glauber table


@dataclass(frozen=True)
class NuclearGeometry(Geometry):
    """The geometry of a user's nucleus, with the `system` that event files name as their beams."""

    system: System | None = None


@cache
def shipped_systems() -> dict[str, System]:
    """Return the shipped systems by name, such as ``Au+Au``."""
    return {
        row["system"]: System(
            row["system"],
            *(int(row[name]) for name in ("nucleons", "protons")),
            *(float(row[name]) for name in ("radius", "skin", "w")),
        )
        for row in shipped_rows(SYSTEMS)
    }
