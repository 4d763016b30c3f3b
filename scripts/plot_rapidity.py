"""The figures of the `rapidity` model."""

from qcm.base.measured import Measurement
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.bes2 import Prediction
from qcm.studies.plots.fitted.rapidity import FIGURES, Material, rapidity_figure
from qcm.studies.plots.style import publish
from qcm.studies.rapidity.classes import ClassRow
from qcm.studies.rapidity.other_windows import WindowRow


def main(job: Job) -> None:
    material = Material(
        job.read(job.input.predictions).rows(Prediction),
        job.read(job.input.windows).rows(WindowRow),
        job.read(job.input.classes).rows(ClassRow),
        job.unpacked("baselines", Measurement),
        job.unpacked("data", Measurement),
    )
    for name in FIGURES:
        publish(rapidity_figure(name, material), job.output, f"rapidity_{name}")


run(main)
