"""The variants of the `rapidity` fit in one table, with the range of each setting."""

from qcm.pipeline.job import Job, run
from qcm.storage.rows import joined
from qcm.studies.comparison.fits import with_ranges
from qcm.studies.rapidity.study import ASSUMPTIONS, SHOWN


def main(job: Job) -> None:
    table = joined([job.continue_from(path).columns for path in job.input])
    table = with_ranges(table, ASSUMPTIONS, SHOWN)
    job.write(job.output.table, "fits", table, job.output.csv)


run(main)
