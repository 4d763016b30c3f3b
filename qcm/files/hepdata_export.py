"""The model's results as a HEPData submission."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from qcm import __version__
from qcm.files.atomic import PathLike, write_text
from qcm.files.store import Record

_ENERGY = {"name": "SQRT(S)/NUCLEON", "units": "GeV"}
_Table = tuple[str, str, list[Record]]  # name, description, rows


def write_submission(
    folder: PathLike, cumulants: Sequence[Record], bes2: Sequence[Record], model: Mapping[str, Any]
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
    tables = [*_cumulant_tables(cumulants), *_bes2_tables(bes2)]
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
        write_text(Path(folder, file_name), yaml.safe_dump(_data(rows), sort_keys=False))
    write_text(Path(folder, "submission.yaml"), yaml.safe_dump_all(documents, sort_keys=False))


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
