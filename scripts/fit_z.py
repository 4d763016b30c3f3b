"""Stage 1: z from the measured p̄/p."""

from dataclasses import replace

from qcm.analysis.size import fit_size
from qcm.analysis.survey import YieldInputs
from qcm.base.cuts import Cuts
from qcm.model.model import model_from_settings, resolved
from qcm.physics.fit import fit_point, in_window_of_ratio
from qcm.pipeline.job import Job, run
from qcm.studies.paper.point_tables import MeasuredEnergy, Origin, fit_row


def main(job: Job) -> None:
    measured, point = job.given(MeasuredEnergy), resolved(model_from_settings(job.parameters, z=0))
    cuts = Cuts(*job.parameters.get("ratio_cuts", ()))
    if "x" not in job.parameters:
        size = fit_size(point, job.given(YieldInputs), cuts=cuts)
        job.parameters["x"], point = size.x, replace(point, x=size.x, z=size.z)
    job.note(fit_point(in_window_of_ratio(point, cuts), measured.ratio, measured.ratio_error))
    row = fit_row(model_from_settings(job.parameters), job.given(Origin))
    job.write(job.output[0], "fit", [row])


run(main)
