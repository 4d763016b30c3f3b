"""The settings that select a centrality class: its estimator, geometry and colliding system.

The file readers are imported on first use, which keeps them out of the hash of a job's code.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from qcm.base.errors import InputError, unknown_name
from qcm.base.measured import percentiles
from qcm.base.numerics.precision import Array
from qcm.base.paths import ESTIMATORS, GEOMETRIES
from qcm.base.system import System
from qcm.model.systems import shipped_systems
from qcm.physics.fluctuations.selection import Estimator, Geometry, Selection

NO_ESTIMATOR = "none"


def estimator_option(value: Any) -> str | Estimator:
    """Return a shipped estimator's name, "none", or the estimator in the file `value`."""
    if isinstance(value, Estimator):
        return value
    if str(value).strip().lower() == NO_ESTIMATOR:
        return NO_ESTIMATOR
    if name := _shipped_name(value, "estimator", [*shipped_estimators(), NO_ESTIMATOR]):
        return name
    from qcm.reading.selection_tables import read_estimator

    return read_estimator(value)


def geometry_option(value: Any) -> str | Geometry:
    """Return a shipped system's name, or the geometry in the file that `value` names."""
    if isinstance(value, Geometry):
        return value
    if name := _shipped_name(value, "geometry", list(shipped_systems())):
        return name
    from qcm.reading.selection_tables import read_geometry

    return read_geometry(value)


def system_option(value: Any) -> System:
    """Return the shipped system that `value` spells, or the one in the file that it names."""
    from qcm.reading.cells import systems
    from qcm.reading.nucleus import read_nucleus

    if is_file_name(value):
        return read_nucleus(value)
    with suppress(InputError):
        value = systems.standard(str(value))
    if value not in shipped_systems():
        raise unknown_name("system or file", value, shipped_systems())
    return shipped_systems()[value]


def centrality_option(value: Any) -> str:
    """Return a centrality class's standard name, such as ``0-5%``. Refuse a class without edges."""
    from qcm.reading.cells.centrality import standard_centrality

    percentiles(name := standard_centrality(str(value)))
    return name


def _shipped_name(value: Any, kind: str, names: list[str]) -> str | None:
    """Return the entry of `names` that `value` spells, or None if `value` looks like a file name.

    Letter case and plus signs do not matter. Any other value is refused as an unknown `kind`.
    """
    by_key = {name.lower().replace("+", ""): name for name in names}
    if name := by_key.get(str(value).strip().lower().replace("+", "")):
        return name
    if not is_file_name(value):
        raise unknown_name(f"{kind} or file", value, names)
    return None


def is_file_name(value: Any) -> bool:
    """Return whether `value` has a dot or a slash, or names a file that exists."""
    return bool(set(str(value)) & set("./")) or Path(str(value)[:200]).is_file()


def selection_of(settings: Mapping[str, Any]) -> Selection | None:
    """Return the `Selection` that checked settings describe, or None if they have no estimator."""
    estimator, geometry = settings["estimator"], settings["geometry"]
    if estimator == NO_ESTIMATOR:
        return None
    low, high = percentiles(settings["centrality"])
    return Selection(
        shipped_estimators()[estimator] if isinstance(estimator, str) else estimator,
        settings["estimator_efficiency"],
        (low / 100, high / 100),
        settings["bin_width_correction"],
        shipped_geometry(geometry, settings["sigma_nn"]) if isinstance(geometry, str) else geometry,
    )


@cache
def shipped_estimators() -> dict[str, Estimator]:
    from qcm.reading.selection_tables import read_estimators

    return {estimator.name: estimator for estimator in read_estimators(ESTIMATORS)}


@lru_cache(maxsize=64)
def shipped_geometry(system: str, sigma_nn: float) -> Geometry:
    """Return a shipped system's distribution of N_part at the cross section `sigma_nn`, in mb."""
    return geometry_at(*_glauber_table(system), sigma_nn)


def geometry_at(sigmas: Sequence[float], table: Array, sigma_nn: float) -> Geometry:
    """Return the distribution of N_part at `sigma_nn`, by linear interpolation in a Glauber table.

    `table` holds cross sections in mb, with a row for each N_part from 0 and a column for each σ_NN
    in `sigmas`.
    """
    sections = table @ [np.interp(sigma_nn, sigmas, unit_row) for unit_row in np.eye(len(sigmas))]
    sections = sections[: np.flatnonzero(table.any(axis=1))[-1] + 1]
    return Geometry(tuple((sections / sections.sum()).tolist()), float(sections.sum()))


@cache
def _glauber_table(system: str) -> tuple[list[float], Array]:
    """Return a shipped system's values of σ_NN and its cross sections, for `geometry_at`."""
    lines = (GEOMETRIES / f"{system}.csv").read_text(encoding="utf-8").splitlines()
    header, *rows = (line.split(",") for line in lines if not line.startswith("#"))
    listed = np.array(rows, float)
    table = np.zeros((int(listed[-1, 0]) + 1, len(header) - 1))
    table[listed[:, 0].astype(int)] = listed[:, 1:]
    return list(map(float, header[1:])), table
