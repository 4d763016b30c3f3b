"""Write the tables of the Glauber model anew. Each system takes a few minutes."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from qcm.base.paths import GEOMETRIES
from qcm.model.systems import SIGMAS, shipped_systems
from qcm.simulation.glauber import cross_sections
from qcm.storage.atomic import write_text

EVENTS, SEED = 3_000_000, 0


def table_text(system: str, events: int) -> str:
    """Return the CSV text of a system's Glauber cross sections, from `events` collisions."""
    table = cross_sections(shipped_systems()[system], SIGMAS, events, SEED)
    lines = [
        f"# {system}: the cross section in mb of each n_part, for each σ_NN in mb.",
        f"# Written by tools/geometry.py from {events:,} events.",
        ",".join(map(str, ("n_part", *SIGMAS))),
        *(f"{n}," + ",".join(f"{v:.4g}" for v in row) for n, row in enumerate(table) if row.any()),
    ]
    return "\n".join(lines) + "\n"


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.geometry", description=__doc__)
    parser.add_argument(
        "--system", action="append", choices=list(shipped_systems()), help="default: all"
    )
    parser.add_argument("--events", type=int, default=EVENTS, help="default: %(default)s")
    parser.add_argument("--folder", type=Path, default=GEOMETRIES, help="default: the shipped one")
    arguments = parser.parse_args(argv)
    for system in arguments.system or shipped_systems():
        write_text(path := arguments.folder / f"{system}.csv", table_text(system, arguments.events))
        print(f"wrote {path}")


if __name__ == "__main__":
    main()
