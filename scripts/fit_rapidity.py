"""Fit the `rapidity` model to STAR's points: the main fit, or those under other assumptions."""

from functools import partial

from qcm.api.calibration.energies import FreezeOut
from qcm.api.calibration.interpolation import Energy
from qcm.api.model import model_from_settings
from qcm.base.measured import Measurement
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.acceptance import SiteFinder
from qcm.studies.rapidity.global_fit import RapidityFit
from qcm.studies.rapidity.study import study
from qcm.studies.rapidity.variants import under_other_assumptions


def main(job: Job) -> None:
    model, data = model_from_settings(job.parameters, z=0), job.unpacked("data", Measurement)
    finder = SiteFinder(job.unpacked("energies", Energy))
    fit_by = partial(RapidityFit, model, finder, data, job.unpacked("freeze_out", FreezeOut))
    if path := job.output.get("assumptions"):
        job.write(path, "fits", under_other_assumptions(fit_by, data))
    else:
        for name, table in study(fit_by, data)._asdict().items():
            job.write(job.output[name], name, table, job.output.get(f"{name}_csv"))


run(main)
