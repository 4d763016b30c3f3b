"""Compare the fitted `rapidity` model with measurements in other windows and experiments."""

from qcm.analysis.fits import RAPIDITY
from qcm.pipeline.fit_jobs import fitted_setup
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.listed import WindowPoint
from qcm.studies.rapidity.other_windows import window_chi2, window_table


def main(job: Job) -> None:
    setup = fitted_setup(job)
    table = window_table(setup, job.unpacked("data", WindowPoint) if RAPIDITY in setup.fits else [])
    job.write(job.output.table, "windows", table, job.output.csv)
    job.write(job.output.chi2, "windows_chi2", window_chi2(table), job.output.chi2_csv)


run(main)
