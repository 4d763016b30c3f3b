"""χ² of each model and each baseline against the measurements."""

from qcm.base.measured import Measurement
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.acceptance import Prediction
from qcm.studies.comparison.chi_squared import CovarianceRow
from qcm.studies.judging import compared


def main(job: Job) -> None:
    curves = [row for path in job.input.predictions for row in job.read(path).rows(Prediction)]
    baselines, data = (job.unpacked(name, Measurement) for name in ("baselines", "data"))
    covariances = [r for path in job.input.covariances for r in job.read(path).rows(CovarianceRow)]
    rows = compared(curves, covariances, baselines, data)
    job.write(job.output.table, "chi2", rows, job.output.csv)


run(main)
