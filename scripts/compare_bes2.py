"""χ² of each model and each baseline against the measurements."""

from qcm.base.measured import Measurement
from qcm.pipeline.job import Job, run
from qcm.studies.bes2 import Prediction, as_curves
from qcm.studies.chi_squared import chi_squared


def main(job: Job) -> None:
    curves = as_curves(job.read(job.input.predictions).rows(Prediction))
    curves += job.unpacked("baselines", Measurement)
    rows = chi_squared(curves, job.unpacked("data", Measurement))
    job.write(job.output.table, "chi2", rows, job.output.csv)


run(main)
