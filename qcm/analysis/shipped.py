"""The measured inputs and the fit that come with qcm."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from qcm.analysis.collision import Settings, kind_of
from qcm.analysis.estimators import AS_MEASURED
from qcm.analysis.survey import ClassEdge, FreezeOut, Survey, Tables
from qcm.base.measured import (
    GOLD_ON_GOLD,
    N_PART,
    RATIO,
    YIELD,
    central_point,
)
from qcm.base.paths import BUNDLE
from qcm.model.selecting import NO_ESTIMATOR
from qcm.reading.shipped import as_point, shipped_points, shipped_rows

FITTED_SPECIES = ["pi+", "pi-", "K+", "K-", "p", "pbar"]
UNSELECTED = "rapidity without a selection"  # as resources/fit.csv calls that fit


@cache
def shipped_survey() -> Survey:
    return Survey(shipped_tables(BUNDLE))


def shipped_tables(home: Path) -> Tables:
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

    counted, stages = shipped_points(star / "class_protons.csv"), {GOLD_ON_GOLD: "all"}
    for row in (row for row in other_experiments(home) if row.get("input_at_stage")):
        point = as_point(row)
        (central if point.observable == YIELD else counted).append(point)
        stages[point.system] = row["input_at_stage"]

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
        for row in shipped_rows(star / "cross_sections.csv")
    ]
    return Tables(central, classes, counted, stages, freeze_out, FITTED_SPECIES, edges, sigmas)


def other_experiments(home: Path) -> list[dict[str, str]]:
    paths = sorted((home / "resources" / "other_experiments").glob("*.csv"))
    return [{"source": path.stem} | row for path in paths for row in shipped_rows(path)]


class FittedSetting(NamedTuple):
    """A row of resources/fit.csv. A setting that the fit holds has no error."""

    model: str
    setting: str
    value: float
    error: float | None


@cache
def shipped_fit() -> list[FittedSetting]:
    return [
        FittedSetting(
            row["model"], row["setting"], float(row["value"]), error if error > 0 else None
        )
        for row in shipped_rows(BUNDLE / "resources" / "fit.csv")
        for error in [float(row["error"])]
    ]


def settings_of(model: str, fit: list[FittedSetting]) -> dict[str, Any]:
    values = {row.setting: row.value for row in fit if row.model == model}
    return values | {"estimator": AS_MEASURED} if values and model == "rapidity" else values


def fit_for(settings: Settings) -> str:
    """The name of the fit that goes with these settings."""
    stands_in = "estimator" not in settings and "n_part_variance" in settings
    is_unselected = stands_in or settings.get("estimator") == NO_ESTIMATOR
    return UNSELECTED if kind_of(settings) == "rapidity" and is_unselected else kind_of(settings)


def with_shipped_fit(settings: Settings) -> dict[str, Any]:
    """With the fitted values of these fluctuations, for whatever is not given."""
    return {**settings_of(fit_for(settings), shipped_fit()), **settings}
