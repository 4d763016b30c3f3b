"""One figure of the fitted participants model."""

from qcm.pipeline.job import Job, run
from qcm.base.measured import Measurement
from qcm.studies.comparison.acceptance import Prediction
from qcm.studies.participants.variants import ContourRow
from qcm.studies.plots.participants import FIGURES, Material, participants_figure
from qcm.studies.plots.style import publish


def main(job: Job) -> None:
    material = Material(
        job.read(job.input.predictions).rows(Prediction),
        job.read(job.input.contours).rows(ContourRow),
        job.unpacked("baselines", Measurement),
        job.unpacked("data", Measurement),
    )
    for name in FIGURES:
        publish(participants_figure(name, material), job.output, f"fit_{name}")


run(main)
