"""Compare the fitted `rapidity` model with STAR's other classes of centrality."""

from qcm.analysis.fits import RAPIDITY
from qcm.pipeline.fit_jobs import fitted_setup
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.listed import ClassPoint
from qcm.studies.rapidity.classes import class_chi2, class_table


def main(job: Job) -> None:
    setup = fitted_setup(job)
    table = class_table(setup, job.unpacked("data", ClassPoint) if RAPIDITY in setup.fits else [])
    job.write(job.output.table, "classes", table, job.output.csv)
    job.write(job.output.chi2, "classes_chi2", class_chi2(table), job.output.chi2_csv)


run(main)
