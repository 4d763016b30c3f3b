"""Join the points' files into one table, as Parquet and as CSV."""

from pathlib import Path

from qcm.pipeline.job import Job, run
from qcm.storage.rows import joined, where


def main(job: Job) -> None:
    parts = zip(job.input.parts, job.params.expected, strict=True)
    table = joined([job.read(path, expected).columns for path, expected in parts])
    if only := job.params.get("observable"):
        table = where(table, "observable", only)
    job.parameters["points"] = job.params.expected
    job.write(job.output.table, Path(job.output.table).stem, table, job.output.csv)


run(main)
