"""Draw the model's yields against STAR's, at the configured and at the fitted strangeness."""

from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.strangeness import StrangenessRow
from qcm.studies.comparison.yields import YieldRow
from qcm.studies.plots.comparison import strangeness_figure, yields_figure
from qcm.studies.plots.style import publish


def main(job: Job) -> None:
    publish(yields_figure(job.read(job.input.table).rows(YieldRow)), job.output, "yields")
    stored = job.read(job.input.strangeness)
    configured = model_from_settings(stored.parameters, z=0).strangeness
    publish(
        strangeness_figure(stored.rows(StrangenessRow), configured),
        job.output,
        "yields_strangeness",
    )


run(main)
