"""A user's measurements, from a file or a DataFrame."""

import math
from typing import Any

from qcm.analysis.shipped import shipped_inputs
from qcm.api.given import given_option
from qcm.base.errors import InputError, InputWarning, warn
from qcm.base.measured import Collision, Measurement
from qcm.reading.cells.centrality import standard_centrality
from qcm.reading.files.containers import Source
from qcm.reading.measured import read_cumulants


def measured_points(
    table: Any, column: str | None, centrality: str | None, given: Any = None
) -> list[Measurement]:
    """Return the points of a table, which is a file or a DataFrame.

    A point that states N_part but no class gets the nearest of STAR's classes, with a warning.
    """
    if hasattr(table, "to_csv"):  # a DataFrame; importing pandas would slow every workflow's start
        table = Source("the DataFrame", content=table.to_csv(index=False, float_format="%.17e"))
    points = read_cumulants(table, column, centrality, given_option(given))
    nearest = {p: _nearest_class(p) for p in points if p.n_part and not p.centrality}
    if not nearest:
        return points
    pairs = dict.fromkeys(f"{name} for {point.n_part:g}" for point, name in nearest.items())
    warn(f"each N_part takes the nearest of STAR's classes: {', '.join(pairs)}", InputWarning)
    placed = [point._replace(centrality=nearest.get(point, point.centrality)) for point in points]
    chosen = [
        p for p in placed if not centrality or p.centrality in ("", standard_centrality(centrality))
    ]
    if not chosen:
        raise InputError(
            f"no N_part of the table is nearest to the class {centrality}; choose another class"
        )
    return chosen


def _nearest_class(point: Measurement) -> str:
    inputs = shipped_inputs()
    names = dict.fromkeys(row.centrality for row in inputs.tables.classes)
    sizes = {name: inputs.n_part(Collision(point.sqrt_s_nn_gev, name)) for name in names}
    return min(sizes, key=lambda name: abs(math.log(sizes[name] / (point.n_part or 1))))
