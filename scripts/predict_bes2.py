"""The three unfitted fluctuation models in STAR's acceptance at each energy."""

from qcm.api.calibration.interpolation import AcceptanceInputs
from qcm.api.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.storage.rows import from_lists
from qcm.studies.comparison.acceptance import Site
from qcm.studies.comparison.bes2 import predict
from qcm.studies.comparison.yields import SizeFit


def main(job: Job) -> None:
    for yields, path in job.each(zip(job.input.yields, job.output, strict=True)):
        fit = job.continue_from(yields).rows(SizeFit)[0]
        site = Site(fit, from_lists(job.parameters["acceptance"], AcceptanceInputs))
        job.write(path, "bes2", predict(model_from_settings(job.parameters, z=0), site))


run(main)
