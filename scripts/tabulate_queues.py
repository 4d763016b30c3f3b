"""Stage 2: the F-table around the fitted quark numbers."""

from job import Job, run

from qcm.counting.table import tabulate
from qcm.files.stages import f_table_columns
from qcm.rule import rule_depth


def main(job: Job) -> None:
    (z,) = job.continue_from(job.input.fit).columns["z"]
    x, depth = job.parameters["x"], rule_depth(job.parameters["rule"])
    table = tabulate(x * (1 + z) / 2, x * (1 - z) / 2, depth)
    job.write(job.output[0], "f_table", f_table_columns(table))


run(main)
