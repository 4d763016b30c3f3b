"""Tabulate χ² of each model and each published baseline against the measurements."""

from qcm.base.measured import Measurement
from qcm.pipeline.job import Job, run
from qcm.studies.judging import chi2_of_all_models


def main(job: Job) -> None:
    predictions, covariances = map(job.read_all, (job.input.predictions, job.input.covariances))
    baselines, data = (job.unpacked(name, Measurement) for name in ("baselines", "data"))
    windows = job.read(job.input.windows).frame()
    rows = chi2_of_all_models(predictions, covariances, baselines, data, windows)
    job.write(job.output.table, "chi2", rows, job.output.csv)


run(main)
