"""Draw the generated events' cumulants and distribution beside the calculated ones."""

from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.plots.style import publish
from qcm.studies.plots.validation import distribution_figure, validation_figure
from qcm.studies.validation import Bin, Pull, TaylorRow, frequency_rows, merge_histograms


def main(job: Job) -> None:
    orders, pulls = job.read(job.input.orders).rows(TaylorRow), job.read(job.input.pulls).rows(Pull)
    publish(validation_figure(orders, pulls), job.output, "validation")
    stored = job.read(job.input.histogram)
    histogram = merge_histograms(stored.rows(Bin))["net-proton"]
    rows = frequency_rows(model_from_settings(stored.parameters), histogram)
    publish(distribution_figure(rows), job.output, "distribution")


run(main)
