"""The covariances between the config's observables at one point."""

from itertools import product

from job import Job, run

from qcm.model import model_from_settings
from qcm.studies.rows import covariance_rows


def main(job: Job) -> None:
    job.continue_from(job.input.fit)
    known, rows = job.parameters, []
    for stage, expansion in product(known["decay_stages"], known["expansions"]):
        model = model_from_settings(known, decays=stage, expansion=expansion)
        for row in covariance_rows(model, known["observables"]):
            rows.append({"sqrt_s_nn_gev": known.get("sqrt_s_nn_gev"), **row})
    job.write(job.output[0], "covariances", rows)


run(main)
