"""The measured inputs and the fit that come with qcm."""

from functools import cache
from pathlib import Path
from typing import Any

from qcm.analysis.fits import Fits, check, from_table
from qcm.analysis.inputs import ClassEdge, FreezeOut, Inputs, Tables
from qcm.base.errors import InputError
from qcm.base.fit_table import FitTableRow
from qcm.base.measured import N_PART, RATIO, YIELD, central_point
from qcm.base.paths import BUNDLE
from qcm.reading.shipped import point_from_row, shipped_points, shipped_rows

SHIPPED = "shipped"
FITTED_SPECIES = ["pi+", "pi-", "K+", "K-", "p", "pbar"]


@cache
def shipped_inputs() -> Inputs:
    return Inputs(shipped_tables(BUNDLE))


def shipped_tables(home: Path) -> Tables:
    """Read all tables of measured inputs from the folder `resources` under `home`."""
    star, central = home / "resources" / "star", []
    tables = {
        "pbar_p": ("ratio", RATIO),
        "yields": ("dndy", ("", YIELD)),
        "participants": ("n_part", N_PART),
    }
    for name, (column, (particle, observable)) in tables.items():
        for row in shipped_rows(star / f"{name}.csv"):
            error = float(row["error"]) if row.get("error") else None
            quantity = row.get("particle", particle), observable
            central.append(
                central_point(float(row["sqrt_s_nn_gev"]), quantity, float(row[column]), error)
            )

    counted = shipped_points(star / "class_protons.csv")
    for point in (
        point_from_row(row) for row in other_experiments(home) if row.get("input_at_stage")
    ):
        (central if point.observable == YIELD else counted).append(point)

    # No exponent is known for the two highest energies.
    waves = shipped_rows(star / "freeze_out.csv")
    freeze_out = [FreezeOut._make(float(row[n] or 1) for n in FreezeOut._fields) for row in waves]
    classes = shipped_points(star / "class_yields.csv")
    edges = [
        ClassEdge(float(row["sqrt_s_nn_gev"]), row["estimator"], float(row["multiplicity_above"]))
        for row in shipped_rows(star / "class_edges.csv")
    ]
    sigmas = [
        (float(row["sqrt_s_nn_gev"]), float(row["sigma_nn"]))
        for path in (star / "cross_sections.csv", home / "resources" / "lhc_cross_sections.csv")
        for row in shipped_rows(path)
    ]
    return Tables(central, classes, counted, freeze_out, FITTED_SPECIES, edges, sigmas)


def other_experiments(home: Path) -> list[dict[str, str]]:
    """Return the rows of all files in resources/other_experiments, each with a `source`."""
    paths = sorted((home / "resources" / "other_experiments").glob("*.csv"))
    return [{"source": path.stem} | row for path in paths for row in shipped_rows(path)]


@cache
def shipped_fits() -> Fits:
    rows = shipped_rows(BUNDLE / "resources" / "fit.csv")
    numbers = ({name: float(row[name]) for name in ("value", "error")} for row in rows)
    pairs = zip(rows, numbers, strict=True)
    return from_table(FitTableRow(**row | floats) for row, floats in pairs)  # type: ignore[arg-type]


def fits_option(value: Any) -> Fits:
    """Return the shipped fits, or those in the file that `value` names."""
    if value is None or str(value).strip().lower() == SHIPPED:
        return shipped_fits()
    from qcm.reading.fit_table import read_fit_table

    rows = read_fit_table(value)
    try:
        fits = from_table(rows)
        for fit in fits.values():
            check(fit)
    except InputError as cause:
        raise InputError(f"{value} cannot be used as a fit: {cause}") from None
    except (ValueError, LookupError, TypeError):
        raise InputError(f"{value} is damaged; build the target `fit` anew") from None
    return fits
