"""Stage 1: z from the measured p̄/p."""

from qcm.api.calibration.interpolation import YieldInputs
from qcm.api.model import model_from_settings, resolved
from qcm.base.cuts import Cuts
from qcm.physics.fit import fit_point, in_window_of_ratio
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.yields import fit_size_with_rapidities
from qcm.studies.paper.point_tables import MeasuredEnergy, Origin, fit_row


def main(job: Job) -> None:
    measured, point = job.given(MeasuredEnergy), resolved(model_from_settings(job.parameters, z=0))
    cuts = Cuts(*job.parameters.get("ratio_cuts", ()))
    if "x" in job.parameters:
        job.note(fit_point(in_window_of_ratio(point, cuts), measured.ratio, measured.ratio_error))
    else:
        fit = fit_size_with_rapidities(point, job.given(YieldInputs), cuts)
        job.parameters |= {"z": fit.z, "z_error": fit.z_error, "x": fit.x}
    job.write(
        job.output[0], "fit", [fit_row(model_from_settings(job.parameters), job.given(Origin))]
    )


run(main)
