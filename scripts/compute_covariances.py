"""Compute the covariances between the config's observables at one energy point."""

from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.paper.point_tables import Request, ZOrigin, covariance_rows


def main(job: Job) -> None:
    job.continue_from(job.input.fit)
    rows = covariance_rows(
        model_from_settings(job.parameters), job.given(ZOrigin), job.given(Request)
    )
    job.write(job.output[0], "covariances", rows)


run(main)
