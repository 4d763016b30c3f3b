"""The model's results as a HEPData submission: the archive that its upload form takes."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import yaml

from qcm import __version__
from qcm.errors import InputError
from qcm.files.atomic import PathLike, atomically
from qcm.files.store import Record

_ENERGY = {"name": "SQRT(S)/NUCLEON", "units": "GeV"}
_Table = tuple[str, str, list[Record]]  # name, description, rows


def write_submission(
    path: PathLike, cumulants: Sequence[Record], bes2: Sequence[Record], model: Mapping[str, Any]
) -> None:
    settings = ", ".join(
        f"{k} = {v}" for k, v in model.items() if isinstance(v, str | float | bool)
    )
    documents: list[Record] = [
        {
            "comment": "Calculated, not measured: the quark combination model of arXiv:1907.02338, "
            f"evaluated with qcm {__version__}. Settings: {settings}."
        }
    ]
    tables, files = [*_cumulant_tables(cumulants), *_bes2_tables(bes2)], {}
    if not tables:
        raise InputError("the HEPData export needs energies, and the config gives only values of z")
    for number, (name, description, rows) in enumerate(tables, start=1):
        file_name = f"table_{number}.yaml"
        energies = [row["sqrt_s_nn_gev"] for row in rows]
        keywords = {"reactions": ["AU AU --> X"], "cmenergies": energies}
        documents.append(
            {
                "name": f"Table {number}: {name}"[:64],
                "description": description,
                "keywords": [{"name": key, "values": values} for key, values in keywords.items()],
                "data_file": file_name,
            }
        )
        files[file_name] = yaml.safe_dump(_data(rows), sort_keys=False)
    files["submission.yaml"] = yaml.safe_dump_all(documents, sort_keys=False)
    with atomically(path) as partial, ZipFile(partial, "w") as archive:
        for file_name, text in files.items():
            # A bare ZipInfo has a fixed date, so the same numbers give the same archive.
            archive.writestr(ZipInfo(file_name), text, ZIP_DEFLATED)


def _cumulant_tables(records: Sequence[Record]) -> Iterator[_Table]:
    groups = defaultdict(list)
    for record in records:
        if not math.isnan(record["sqrt_s_nn_gev"]):
            kept = {k: v for k, v in record.items() if k.startswith(("sqrt", "z", "C"))}
            groups[record["observable"], record["decays"], record["expansion"]].append(kept)
    for (observable, decays, expansion), rows in groups.items():
        description = (
            f"Cumulants of {observable} at decay stage '{decays}', with the quark average at "
            f"expansion '{expansion}'. The errors come from the measured pbar/p alone."
        )
        yield f"{observable}, {decays}, {expansion}", description, rows


def _bes2_tables(records: Sequence[Record]) -> Iterator[_Table]:
    groups: dict[str, dict[float, Record]] = defaultdict(dict)
    for record in records:
        energy, name = record["sqrt_s_nn_gev"], f"{record['particle']} {record['observable']}"
        row = groups[record["model"]].setdefault(energy, {"sqrt_s_nn_gev": energy})
        row |= {name: record["value"], f"{name}_error": record["error"]}
    for model, rows in groups.items():
        description = (
            f"Cumulant ratios in STAR's acceptance for the '{model}' fluctuations. The errors "
            "come from the measured pbar/p, yields and net-proton mean."
        )
        yield f"BES-II, {model}", description, list(rows.values())


def _data(rows: list[Record]) -> Record:
    def entry(row: Record, name: str) -> Record:
        if not math.isfinite(row[name]):
            return {"value": "-"}
        error = row.get(f"{name}_error", math.nan)
        errors = {"errors": [{"symerror": error, "label": "inputs"}]} if error > 0 else {}
        return {"value": row[name], **errors}

    names = [name for name in rows[0] if name != "sqrt_s_nn_gev" and not name.endswith("_error")]
    return {
        "independent_variables": [
            {"header": dict(_ENERGY), "values": [{"value": row["sqrt_s_nn_gev"]} for row in rows]}
        ],
        "dependent_variables": [
            {"header": {"name": name}, "values": [entry(row, name) for row in rows]}
            for name in names
        ],
    }
