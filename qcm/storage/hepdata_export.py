"""The model's results as a HEPData submission: the archive that its upload form takes."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import yaml

from qcm import __version__
from qcm.base.errors import InputError
from qcm.base.measured import Value
from qcm.base.paths import PathLike
from qcm.storage.atomic import atomically

_ENERGY = {"name": "SQRT(S)/NUCLEON", "units": "GeV"}


class HepDataTable(NamedTuple):
    """One HEPData table: for each quantity, its value at each energy."""

    name: str
    description: str
    energies: list[float]
    quantities: dict[str, list[Value]]


def write_submission(
    path: PathLike, tables: Sequence[HepDataTable], model: Mapping[str, Any]
) -> None:
    """Write the tables as a zip archive for HEPData, with the settings `model` in its comment."""
    settings = ", ".join(
        f"{k} = {v}" for k, v in model.items() if isinstance(v, str | float | bool)
    )
    documents: list[object] = [
        {
            "comment": "Calculated, not measured: the quark combination model of arXiv:1907.02338, "
            f"evaluated with qcm {__version__}. Settings: {settings}."
        }
    ]
    files = {}
    if not tables:
        raise InputError("the HEPData export needs energies, and the config gives only values of z")
    for number, (name, description, energies, quantities) in enumerate(tables, start=1):
        file_name = f"table_{number}.yaml"
        keywords = {"reactions": ["AU AU --> X"], "cmenergies": energies}
        documents.append(
            {
                "name": f"Table {number}: {name}"[:64],
                "description": description,
                "keywords": [{"name": key, "values": values} for key, values in keywords.items()],
                "data_file": file_name,
            }
        )
        files[file_name] = yaml.safe_dump(_data(energies, quantities), sort_keys=False)
    files["submission.yaml"] = yaml.safe_dump_all(documents, sort_keys=False)
    with atomically(path) as partial, ZipFile(partial, "w") as archive:
        for file_name, text in files.items():
            # A bare ZipInfo has a fixed date, so the same numbers give the same archive.
            archive.writestr(ZipInfo(file_name), text, ZIP_DEFLATED)


def _data(energies: list[float], quantities: dict[str, list[Value]]) -> object:
    return {
        "independent_variables": [
            {"header": dict(_ENERGY), "values": [{"value": energy} for energy in energies]}
        ],
        "dependent_variables": [
            {"header": {"name": name}, "values": list(map(_entry, values))}
            for name, values in quantities.items()
        ],
    }


def _entry(value: Value) -> object:
    if not math.isfinite(value.value):
        return {"value": "-"}
    if (value.error or 0) > 0:
        return {"value": value.value, "errors": [{"symerror": value.error, "label": "inputs"}]}
    return {"value": value.value}
