"""The yields figure."""

import pandas as pd
from job import Job, run

from qcm.files.store import write_csv
from qcm.plots.comparison import yields_figure
from qcm.plots.style import save


def main(job: Job) -> None:
    rows = job.read(job.input.table).records()
    save(yields_figure(pd.DataFrame(rows)), [job.output.png, job.output.pdf])
    write_csv(job.output.csv, rows)


run(main)
