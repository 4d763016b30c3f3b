"""χ² of each model and each baseline against the measurements."""

from job import Job, run

from qcm.files.store import write_csv
from qcm.studies.bes2 import chi_squared


def main(job: Job) -> None:
    curves = job.read(job.input.predictions).records()
    curves += [point | {"model": point["source"]} for point in job.params.baselines]
    rows = chi_squared(curves, job.measurements())
    job.write(job.output.table, "chi2", rows)
    write_csv(job.output.csv, rows)


run(main)
