"""The fit of the participants model, its checks and its predictions."""

from qcm.pipeline.fit_jobs import fit_inputs
from qcm.pipeline.job import Job, run
from qcm.studies.participants.study import study


def main(job: Job) -> None:
    job.write_each(study(fit_inputs(job)))


run(main)
