"""Predict STAR's ratios at each energy with the three unfitted fluctuation models."""

from qcm.analysis.setup import FOR_POINTS, Setup
from qcm.model.model import from_plain
from qcm.pipeline.fit_jobs import inputs_of
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.bes2 import unfitted_predictions


def main(job: Job) -> None:
    setup = Setup(inputs_of(job), FOR_POINTS, from_plain(job.params.given))
    for path in job.each(job.output):
        job.write(path, "bes2", unfitted_predictions(setup, job.parameters["sqrt_s_nn_gev"]))


run(main)
