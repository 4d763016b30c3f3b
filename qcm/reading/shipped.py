"""Reading the shipped tables that no config can replace, as plain CSV with fixed columns."""

import csv
from pathlib import Path

from qcm.base.cuts import Cuts
from qcm.base.measured import GOLD_ON_GOLD, Measurement


def shipped_rows(path: Path) -> list[dict[str, str]]:
    """Return a CSV file's rows, each by column name. Lines that start with # are skipped."""
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


def shipped_points(path: Path) -> list[Measurement]:
    return [point_from_row(row) for row in shipped_rows(path)]


def point_from_row(row: dict[str, str]) -> Measurement:
    """Return the measurement in one row of a shipped table."""

    def number(name: str) -> float | None:
        return float(row[name]) if row.get(name) else None

    return Measurement(
        row["source"],
        float(row["sqrt_s_nn_gev"]),
        row.get("centrality", ""),
        row["particle"],
        row["observable"],
        float(row["value"]),
        number("stat"),
        number("sys"),
        row.get("system", GOLD_ON_GOLD),
        Cuts._make(map(number, Cuts._fields)),
        estimator=row.get("estimator", ""),
        dataset=row.get("dataset", ""),
    )
