"""The fitted settings of each model, in the layout of resources/fit.csv."""

from qcm.analysis.shipped import UNSELECTED
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.fits import fitted_settings


def main(job: Job) -> None:
    paths = {"rapidity": job.input.rapidity, UNSELECTED: job.input.unselected}
    paths |= {"participants": job.input.participants}
    tables = {model: job.continue_from(path).columns for model, path in paths.items()}
    rows = [row for model, table in tables.items() for row in fitted_settings(model, table)]
    job.write(job.output.table, "fit", rows, job.output.csv)


run(main)
