"""The fitted settings of each model, in the layout of resources/fit.csv."""

from qcm.pipeline.job import Job, run
from qcm.studies.comparison.fits import fitted_settings


def main(job: Job) -> None:
    tables = {model: job.continue_from(path).columns for model, path in job.input.items()}
    rows = [row for model, table in tables.items() for row in fitted_settings(model, table)]
    job.write(job.output.table, "fit", rows, job.output.csv)


run(main)
