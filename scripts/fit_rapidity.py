"""Fit the `rapidity` model to STAR's points, and predict the rest."""

from qcm.pipeline.fit_jobs import fit_inputs
from qcm.pipeline.job import Job, run
from qcm.studies.rapidity.study import study


def main(job: Job) -> None:
    job.write_each(study(fit_inputs(job)))


run(main)
