"""Fit the `participants` model in all its variants, and tabulate what it predicts."""

from qcm.pipeline.fit_jobs import fit_inputs
from qcm.pipeline.job import Job, run
from qcm.studies.participants.study import study


def main(job: Job) -> None:
    job.write_each(study(fit_inputs(job)))


run(main)
