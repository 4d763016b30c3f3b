"""χ² of each model and each baseline against the measurements."""

from qcm.base.measured import Measurement
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.bes2 import Prediction
from qcm.studies.comparison.chi_squared import CovarianceRow
from qcm.studies.judging import judged
from qcm.studies.rapidity.other_windows import WindowRow


def main(job: Job) -> None:
    curves = [row for path in job.input.predictions for row in job.read(path).rows(Prediction)]
    baselines, data = (job.unpacked(name, Measurement) for name in ("baselines", "data"))
    covariances = [r for path in job.input.covariances for r in job.read(path).rows(CovarianceRow)]
    rows = judged(curves, covariances, baselines, data, job.read(job.input.windows).rows(WindowRow))
    job.write(job.output.table, "chi2", rows, job.output.csv)


run(main)
