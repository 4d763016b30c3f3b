"""One of the BES-II figures."""

import pandas as pd
from job import Job, run

from qcm.files.store import write_csv
from qcm.plots.comparison import BES2_FIGURES, bes2_figure
from qcm.plots.style import save


def main(job: Job) -> None:
    model = [{"source": "qcm"} | row for row in job.read(job.input.predictions).records()]
    tables = model, job.params.baselines, job.measurements()
    figure = bes2_figure(job.params.figure, *map(pd.DataFrame, tables))
    save(figure, [job.output.png, job.output.pdf])
    particle, observables = BES2_FIGURES[job.params.figure]
    rows = [row for table in tables for row in table if row["particle"] == particle]
    write_csv(job.output.csv, [row for row in rows if row["observable"] in observables])


run(main)
