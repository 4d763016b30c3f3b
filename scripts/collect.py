"""Join the points' files into one table, as Parquet and as CSV."""

from pathlib import Path

from job import Job, run

from qcm.files.store import write_csv


def main(job: Job) -> None:
    rows = []
    for path, expected in zip(job.input.parts, job.params.expected, strict=True):
        rows += job.read(path, expected).records()
    if only := job.params.get("observable"):
        rows = [row for row in rows if row["observable"] == only]
    job.parameters["points"] = job.params.expected
    job.write(job.output.table, Path(job.output.table).stem, rows)
    write_csv(job.output.csv, rows)


run(main)
