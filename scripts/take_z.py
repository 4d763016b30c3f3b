"""Stage 1 of a point whose z the config gives: store z and the mean quark numbers."""

from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.paper.point_tables import ZOrigin, z_fit_row


def main(job: Job) -> None:
    job.write(
        job.output[0], "fit", [z_fit_row(model_from_settings(job.parameters), job.given(ZOrigin))]
    )


run(main)
