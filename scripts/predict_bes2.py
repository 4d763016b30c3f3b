"""The three fluctuation models in STAR's acceptance at one energy."""

from job import Job, run

from qcm.model import model_from_settings
from qcm.studies.bes2 import predict


def main(job: Job) -> None:
    fit = job.continue_from(job.input.yields).records()[0]
    known = job.parameters
    inputs = known | {name: fit[name] for name in ("z", "z_error", "x", "x_error")}
    estimated = known["interpolated"] + ([] if known["n_part_tabulated"] else ["N_part"])
    inputs["interpolated"] = ", ".join(estimated)
    job.write(job.output[0], "bes2", predict(model_from_settings(known, z=0), inputs))


run(main)
