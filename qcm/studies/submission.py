"""The tables of the HEPData submission."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import pandas as pd

from qcm.base.measured import Value
from qcm.storage.hepdata_export import HepDataTable
from qcm.studies.participants.antiprotons import WITH_PAIRS
from qcm.studies.rows import CumulantRow


def cumulant_tables(rows: Sequence[CumulantRow]) -> Iterator[HepDataTable]:
    """Yield a table against energy for each observable, decay stage and expansion.

    Points that are given by z have no energy, and are left out.
    """
    tables: dict[str, HepDataTable] = {}
    for row in rows:
        if row.sqrt_s_nn_gev is None:
            continue
        name = f"{row.observable}, {row.decays}, {row.expansion}"
        description = (
            f"Cumulants of {row.observable} at decay stage '{row.decays}', with the quark average "
            f"at expansion '{row.expansion}'. The errors come from the measured pbar/p alone."
        )
        table = tables.setdefault(name, HepDataTable(name, description, [], defaultdict(list)))
        table.energies.append(row.sqrt_s_nn_gev)
        table.quantities["z"].append(Value(row.z, row.z_error))
        for key, value in row.quantities.items():
            if key.startswith("C") and not key.endswith("_error"):
                table.quantities[key].append(Value(value, row.quantities[f"{key}_error"]))
    yield from tables.values()


def bes2_tables(predictions: pd.DataFrame) -> Iterator[HepDataTable]:
    """Yield a table for each model, with its ratios in STAR's acceptance against energy."""
    # The antiproton trial is a check, and not a result.
    for model, rows in predictions[predictions.model != WITH_PAIRS].groupby("model", sort=False):
        names = rows.particle + " " + rows.observable
        description = (
            f"Cumulant ratios in STAR's acceptance for the '{model}' fluctuations. The errors "
            "come from the measured pbar/p, yields and net-proton mean, and from any fit."
        )
        if fitted := list(names[rows.fitted].unique()):
            description += f" Its settings are fitted to STAR's {' and '.join(fitted)}."
        quantities = {
            name: list(map(Value, curve.value, curve.error))
            for name, curve in rows.groupby(names, sort=False)
        }
        energies = rows.sqrt_s_nn_gev.unique().tolist()
        yield HepDataTable(f"BES-II, {model}", description, energies, quantities)
