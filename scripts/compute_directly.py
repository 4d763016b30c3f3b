"""Compute the cumulants without an F-table, for a given z or for the saddle point alone."""

from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.paper.point_tables import Request, ZOrigin, direct_rows


def main(job: Job) -> None:
    job.continue_from(job.input.fit)
    rows = direct_rows(model_from_settings(job.parameters), job.given(ZOrigin), job.given(Request))
    job.write(job.output[0], "cumulants", rows)


run(main)
