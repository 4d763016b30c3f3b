"""The fit of the participants model, its checks and its predictions."""

from qcm.api.calibration.interpolation import Energy
from qcm.api.model import model_from_settings
from qcm.base.measured import Measurement
from qcm.pipeline.job import Job, run
from qcm.studies.participants.study import study


def main(job: Job) -> None:
    model = model_from_settings(job.parameters, z=0)
    found = study(model, job.unpacked("energies", Energy), job.unpacked("data", Measurement))
    for name, table in found._asdict().items():
        job.write(job.output[name], name, table, job.output.get(f"{name}_csv"))


run(main)
