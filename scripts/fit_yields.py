"""x from the measured yields at one energy."""

from job import Job, run

from qcm.model import model_from_settings
from qcm.studies.yields import fit_yields


def main(job: Job) -> None:
    model = model_from_settings(job.parameters, z=0)
    job.write(job.output[0], "yields", fit_yields(model, job.parameters))


run(main)
