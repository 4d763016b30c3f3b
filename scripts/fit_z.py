"""Stage 1: z from the measured p̄/p."""

from qcm.api.model import model_from_settings, resolved
from qcm.physics.fit import fit_point
from qcm.pipeline.job import Job, run
from qcm.studies.paper.point_tables import MeasuredEnergy, Origin, fit_row


def main(job: Job) -> None:
    measured = job.given(MeasuredEnergy)
    job.note(
        fit_point(
            resolved(model_from_settings(job.parameters, z=0)), measured.ratio, measured.ratio_error
        )
    )
    job.write(
        job.output[0], "fit", [fit_row(model_from_settings(job.parameters), job.given(Origin))]
    )


run(main)
