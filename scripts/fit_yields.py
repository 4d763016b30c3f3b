"""Fit x to the measured yields at each energy."""

from qcm.analysis.inputs import YieldInputs
from qcm.model.model import model_from_settings, resolve
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.yields import fit_yields


def main(job: Job) -> None:
    resolved = resolve(model_from_settings(job.parameters, z=0))
    for path in job.each(job.output):
        job.write(path, "yields", fit_yields(resolved, job.given(YieldInputs)))


run(main)
