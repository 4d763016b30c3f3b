"""Draw the figures of the models without rapidities: the unfitted ones, and `participants`."""

from qcm.base.measured import Measurement
from qcm.pipeline.job import Job, run
from qcm.studies.participants.variants import ContourRow
from qcm.studies.plots.comparison import BES2_FIGURES, bes2_figure
from qcm.studies.plots.fitted.participants import (
    FIGURES,
    ParticipantsFigureInputs,
    participants_figure,
)
from qcm.studies.plots.style import publish


def main(job: Job) -> None:
    baselines, data = (job.unpacked(name, Measurement) for name in ("baselines", "data"))
    unfitted = job.read(job.input.unfitted).frame()
    for name in BES2_FIGURES:
        publish(bes2_figure(name, unfitted, baselines, data), job.output, f"bes2_{name}")

    fitted = job.read(job.input.fitted).frame()
    inputs = ParticipantsFigureInputs(
        fitted, job.read(job.input.contours).rows(ContourRow), baselines, data
    )
    for name in FIGURES:
        publish(participants_figure(name, inputs), job.output, f"fit_{name}")


run(main)
