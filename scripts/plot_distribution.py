"""The net-proton distribution against generated events."""

from qcm.api.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.plots.style import publish
from qcm.studies.plots.validation import distribution_figure
from qcm.studies.validation import Bin, frequency_rows, merged


def main(job: Job) -> None:
    stored = job.read(job.input.histogram)
    histogram = merged(stored.rows(Bin))["net-proton"]
    rows = frequency_rows(model_from_settings(stored.parameters), histogram)
    publish(distribution_figure(rows), job.output)


run(main)
