"""The fitted strangeness, and the yields with it."""

from qcm.api.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.strangeness import StrangenessRow
from qcm.studies.plots.comparison import strangeness_figure
from qcm.studies.plots.style import publish


def main(job: Job) -> None:
    stored = job.read(job.input.table)
    configured = model_from_settings(stored.parameters, z=0).strangeness
    publish(strangeness_figure(stored.rows(StrangenessRow), configured), job.output)


run(main)
