"""Compute net-proton ratios and the yields' χ² against the share of excited states."""

from qcm.analysis.inputs import YieldInputs
from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.excited import excited_curves, preference_rows


def main(job: Job) -> None:
    model, energies = (
        model_from_settings(job.parameters, z=0),
        job.unpacked("energies", YieldInputs),
    )
    job.write(job.output.curves, "excited", list(excited_curves(model, energies)))
    job.write(job.output.yields, "excited_yields", list(preference_rows(model, energies)))


run(main)
