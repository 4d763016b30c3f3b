"""Predict STAR's ratios with the fitted `rapidity` model, and refit it with the inputs' errors."""

from qcm.pipeline.fit_jobs import fit_inputs, stored_fits
from qcm.pipeline.job import Job, run
from qcm.studies.rapidity.study import study


def main(job: Job) -> None:
    job.write_each(study(fit_inputs(job), stored_fits(job)))


run(main)
