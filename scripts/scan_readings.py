"""Compute Fig. 3 under each reading of the paper's method."""

from qcm.base.measured import Measurement
from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.paper.readings import reading_rows
from qcm.studies.rows import CumulantRow


def main(job: Job) -> None:
    fits = job.read(job.input.net_proton).rows(CumulantRow)
    fitted = {row.sqrt_s_nn_gev: row.z for row in fits if row.sqrt_s_nn_gev}
    measured_at = [point.sqrt_s_nn_gev for point in job.unpacked("data", Measurement)]
    job.write(
        job.output[0],
        "readings",
        reading_rows(model_from_settings(job.parameters, z=0), fitted, measured_at),
    )


run(main)
