"""The three unfitted fluctuation models in STAR's acceptance at each energy."""

from qcm.pipeline.fit_jobs import recipe_of
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.bes2 import predict


def main(job: Job) -> None:
    recipe = recipe_of(job)
    for path in job.each(job.output):
        job.write(path, "bes2", predict(recipe, job.parameters["sqrt_s_nn_gev"]))


run(main)
