"""Join the files of all energy points into one table, as Parquet and as CSV."""

from pathlib import Path

import pandas as pd

from qcm.pipeline.job import Job, run


def main(job: Job) -> None:
    parts = zip(job.input.parts, job.params.expected, strict=True)
    table = pd.concat([job.read(path, expected).frame() for path, expected in parts])
    if only := job.params.get("observable"):
        table = table[table.observable == only]
    job.parameters["points"] = job.params.expected
    job.write(job.output.table, Path(job.output.table).stem, table, job.output.csv)


run(main)
