"""Fit the measured yields at each energy with `strangeness` free."""

from qcm.analysis.inputs import YieldInputs
from qcm.model.model import model_from_settings, resolve
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.strangeness import fit_strangeness


def main(job: Job) -> None:
    resolved = resolve(model_from_settings(job.parameters, z=0))
    energies = job.unpacked("energies", YieldInputs)
    rows = [row for inputs in energies for row in fit_strangeness(resolved, inputs)]
    job.write(job.output.table, "strangeness", rows, job.output.csv)


run(main)
