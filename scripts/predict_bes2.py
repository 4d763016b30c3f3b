"""The three fluctuation models in STAR's acceptance at one energy."""

from qcm.api.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.bes2 import predict
from qcm.studies.inputs import AcceptanceInputs
from qcm.studies.yields import YieldRow


def main(job: Job) -> None:
    fit = job.continue_from(job.input.yields).rows(YieldRow)[0]
    model = model_from_settings(job.parameters, z=0)
    job.write(job.output[0], "bes2", predict(model, fit, job.given(AcceptanceInputs)))


run(main)
