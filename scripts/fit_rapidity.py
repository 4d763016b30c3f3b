"""Fit the `rapidity` model to STAR's points."""

from qcm.api.model import model_from_settings
from qcm.base.measured import Measurement
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.inputs import Energy
from qcm.studies.rapidity.energies import FreezeOut
from qcm.studies.rapidity.study import study


def main(job: Job) -> None:
    found = study(
        model_from_settings(job.parameters, z=0),
        job.unpacked("energies", Energy),
        job.unpacked("data", Measurement),
        job.unpacked("freeze_out", FreezeOut),
    )
    for name, table in found._asdict().items():
        job.write(job.output[name], name, table, job.output.get(f"{name}_csv"))


run(main)
