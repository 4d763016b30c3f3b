"""Join the variants of the `rapidity` fit into one table, with the range of each setting."""

import pandas as pd

from qcm.pipeline.job import Job, run
from qcm.studies.comparison.energy_fit import MAIN
from qcm.studies.comparison.fits import with_ranges
from qcm.studies.rapidity.study import ASSUMPTIONS, SHOWN


def main(job: Job) -> None:
    table = pd.concat([job.continue_from(path).frame() for path in job.input])
    in_order = table.set_index("variant").loc[[MAIN, *(variant.name for variant in ASSUMPTIONS)]]
    table = with_ranges(in_order.reset_index(), ASSUMPTIONS, SHOWN)
    job.write(job.output.table, "fits", table, job.output.csv)


run(main)
