"""Draw the figures of the fitted `rapidity` model."""

from qcm.base.measured import Measurement
from qcm.pipeline.job import Job, run
from qcm.studies.plots.fitted.rapidity import FIGURES, RapidityFigureInputs, rapidity_figure
from qcm.studies.plots.style import publish


def main(job: Job) -> None:
    inputs = RapidityFigureInputs(
        job.read(job.input.predictions).frame(),
        job.read(job.input.windows).frame(),
        job.read(job.input.classes).frame(),
        job.unpacked("baselines", Measurement),
        job.unpacked("data", Measurement),
    )
    for name in FIGURES:
        publish(rapidity_figure(name, inputs), job.output, f"rapidity_{name}")


run(main)
