"""The colliding nuclei: one row of resources/systems.csv each."""

from functools import cache
from typing import NamedTuple

from qcm.base.paths import SYSTEMS
from qcm.reading.shipped import shipped_rows


class System(NamedTuple):
    """Two equal nuclei."""

    name: str
    nucleons: int
    protons: int
    radius: float  # fm, of the Woods-Saxon density
    skin: float


@cache
def shipped_systems() -> dict[str, System]:
    return {
        row["system"]: System(
            row["system"],
            *(int(row[name]) for name in ("nucleons", "protons")),
            *(float(row[name]) for name in ("radius", "skin")),
        )
        for row in shipped_rows(SYSTEMS)
    }
