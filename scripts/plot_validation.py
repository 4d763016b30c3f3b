"""The validation figure."""

import pandas as pd
from job import Job, run

from qcm.files.store import write_csv
from qcm.plots.style import save
from qcm.plots.validation import validation_figure


def main(job: Job) -> None:
    orders, pulls = (job.read(path).records() for path in (job.input.orders, job.input.pulls))
    figure = validation_figure(pd.DataFrame(orders), pd.DataFrame(pulls))
    save(figure, [job.output.png, job.output.pdf])
    write_csv(job.output.csv, orders)


run(main)
