"""Stage 5: the observables' raw moments after spin selection, decays and efficiency."""

from itertools import product

from job import Job, run

from qcm.decays.convolution import independent_variance, raw_moments
from qcm.files.stages import averaged_from
from qcm.model import model_from_settings
from qcm.numerics.precision import to_text


def main(job: Job) -> None:
    averaged = averaged_from(job.continue_from(job.input.fluctuations))
    known, rows = job.parameters, []
    for observable, stage in product(known["observables"], known["decay_stages"]):
        model = model_from_settings(known, decays=stage)
        counted = model._response(model._weights(observable), known["order"])
        scale = float(independent_variance(averaged, counted))
        rows += [
            {"observable": observable, "decays": stage, "taylor_order": cut, "n": n}
            | {"moment": to_text(moment), "independent_variance": scale}
            for cut, moments in raw_moments(averaged, counted).items()
            for n, moment in enumerate(moments, start=1)
        ]
    job.write(job.output[0], "decays", rows)


run(main)
