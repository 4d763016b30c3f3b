"""One of the BES-II figures."""

from qcm.pipeline.job import Job, run
from qcm.base.measured import Measurement
from qcm.studies.comparison.acceptance import Prediction
from qcm.studies.plots.comparison import bes2_figure
from qcm.studies.plots.style import publish


def main(job: Job) -> None:
    predictions = job.read(job.input.predictions).rows(Prediction)
    baselines, data = (job.unpacked(name, Measurement) for name in ("baselines", "data"))
    for name in ("net_proton", "proton_factorial", "high_order"):
        publish(bes2_figure(name, predictions, baselines, data), job.output, f"bes2_{name}")


run(main)
