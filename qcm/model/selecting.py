"""The estimator and the geometry behind a model's settings.

The readers are imported on first use, as in `tables`.
"""

from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from qcm.base.errors import unknown_name
from qcm.base.measured import percentiles
from qcm.base.paths import ESTIMATORS, GEOMETRIES
from qcm.model.systems import shipped_systems
from qcm.physics.fluctuations.selection import Estimator, Geometry, Selection

NO_ESTIMATOR = "none"


def estimator_option(value: Any) -> str | Estimator:
    """A shipped one's name, or the estimator in the file that `value` names."""
    if isinstance(value, Estimator):
        return value
    if str(value).strip().lower() == NO_ESTIMATOR:
        return NO_ESTIMATOR
    if name := _one_of(value, "estimator", [*shipped_estimators(), NO_ESTIMATOR]):
        return name
    from qcm.reading.selection_tables import read_estimator

    return read_estimator(value)


def geometry_option(value: Any) -> str | Geometry:
    if isinstance(value, Geometry):
        return value
    if name := _one_of(value, "geometry", list(shipped_systems())):
        return name
    from qcm.reading.selection_tables import read_geometry

    return read_geometry(value)


def centrality_option(value: Any) -> str:
    from qcm.reading.cells.centrality import standard

    percentiles(name := standard(str(value)))
    return name


def _one_of(value: Any, kind: str, names: list[str]) -> str | None:
    """The name that `value` spells, or None if it looks like a file."""
    by_key = {name.lower().replace("+", ""): name for name in names}
    if name := by_key.get(str(value).strip().lower().replace("+", "")):
        return name
    if not is_file_name(value):
        raise unknown_name(f"{kind} or file", value, names)
    return None


def is_file_name(value: Any) -> bool:
    return bool(set(str(value)) & set("./")) or Path(str(value)[:200]).is_file()


def selection_of(settings: Mapping[str, Any]) -> Selection | None:
    estimator, geometry = settings["estimator"], settings["geometry"]
    if estimator == NO_ESTIMATOR:
        return None
    low, high = percentiles(settings["centrality"])
    return Selection(
        shipped_estimators()[estimator] if isinstance(estimator, str) else estimator,
        settings["estimator_efficiency"],
        (low / 100, high / 100),
        settings["bin_width_correction"],
        _glauber(geometry, settings["sigma_nn"]) if isinstance(geometry, str) else geometry,
    )


@cache
def shipped_estimators() -> dict[str, Estimator]:
    from qcm.reading.selection_tables import read_estimators

    return {estimator.name: estimator for estimator in read_estimators(ESTIMATORS)}


@lru_cache(maxsize=64)
def _glauber(system: str, sigma_nn: float) -> Geometry:
    """Interpolated between the columns of the shipped table."""
    sigmas, numbers, table = _glauber_table(system)
    sections = np.zeros(numbers.max() + 1)
    sections[numbers] = table @ [np.interp(sigma_nn, sigmas, own) for own in np.eye(len(sigmas))]
    return Geometry(tuple((sections / sections.sum()).tolist()), float(sections.sum()))


@cache
def _glauber_table(system: str) -> tuple[Any, Any, Any]:
    lines = (GEOMETRIES / f"{system}.csv").read_text(encoding="utf-8").splitlines()
    header, *rows = (line.split(",") for line in lines if not line.startswith("#"))
    table = np.array(rows, float)
    return np.array(header[1:], float), table[:, 0].astype(int), table[:, 1:]
