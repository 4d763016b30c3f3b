"""Fig. 3, for the first expansion alone or for all of them side by side."""

import pandas as pd
from job import Job, run

from qcm.errors import InputError
from qcm.files.store import write_csv
from qcm.plots.paper import FIG3_RATIOS, energy_figure
from qcm.plots.style import save


def main(job: Job) -> None:
    table = pd.DataFrame(job.read(job.input.table).columns).dropna(subset="sqrt_s_nn_gev")
    if table.empty:
        raise InputError("Fig. 3 needs energies, and the config gives only values of z")
    if (table.decays != "none").any():
        table = table[table.decays != "none"]
    if not job.params.side_by_side:
        table = table[table.expansion == table.expansion.iloc[0]]
    data = [point for point in job.measurements() if point["observable"] in FIG3_RATIOS]
    save(energy_figure(table, pd.DataFrame(data)), [job.output.png, job.output.pdf])
    curves = [
        {"source": "qcm", "decays": row["decays"], "expansion": row["expansion"], "z": row["z"]}
        | {"sqrt_s_nn_gev": row["sqrt_s_nn_gev"], "observable": name}
        | {"value": row[name], "error": row[f"{name}_error"]}
        for row in table.to_dict("records")
        for name in FIG3_RATIOS
    ]
    write_csv(job.output.csv, curves + data)


run(main)
