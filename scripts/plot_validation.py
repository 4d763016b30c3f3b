"""The validation figure."""

from qcm.pipeline.job import Job, run
from qcm.studies.plots.style import publish
from qcm.studies.plots.validation import validation_figure
from qcm.studies.validation import Pull, TaylorRow


def main(job: Job) -> None:
    orders, pulls = job.read(job.input.orders).rows(TaylorRow), job.read(job.input.pulls).rows(Pull)
    publish(validation_figure(orders, pulls), job.output)


run(main)
