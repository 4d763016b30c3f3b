"""Tabulate the `rapidity` fit without a centrality selection, and with a larger `pair_spread`."""

from qcm.pipeline.fit_jobs import fit_inputs, stored_fits
from qcm.pipeline.job import Job, run
from qcm.studies.rapidity.study import rows_under_other_assumptions


def main(job: Job) -> None:
    job.write(
        job.output[0], "fits", rows_under_other_assumptions(fit_inputs(job), stored_fits(job))
    )


run(main)
