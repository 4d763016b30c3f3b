"""Write resources/geometry/ anew: python -m tools.geometry. It takes a few minutes."""

from qcm.base.paths import GEOMETRIES
from qcm.simulation.glauber import NUCLEI, cross_sections
from qcm.storage.atomic import write_text

SIGMAS = (25, 28, 31, 34, 38, 42, 47, 53, 60, 68, 77, 88, 100)
EVENTS, SEED = 3_000_000, 0

if __name__ == "__main__":
    for system, nucleus in NUCLEI.items():
        table = cross_sections(nucleus, SIGMAS, EVENTS, SEED)
        lines = [
            f"# {system}: the cross section in mb of each n_part, for each σ_NN in mb.",
            f"# Written by tools/geometry.py from {EVENTS:,} events.",
            ",".join(map(str, ("n_part", *SIGMAS))),
            *(
                f"{n}," + ",".join(f"{v:.4g}" for v in row)
                for n, row in enumerate(table)
                if row.any()
            ),
        ]
        write_text(GEOMETRIES / f"{system}.csv", "\n".join(lines) + "\n")
