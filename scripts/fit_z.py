"""Stage 1: z from the measured p̄/p, or as the config gives it."""

from job import Job, run

from qcm.fit import fit_model
from qcm.model import model_from_settings


def main(job: Job) -> None:
    known = job.parameters
    if "ratio" in known:
        model = model_from_settings(known, z=0)
        known["z"], known["z_error"] = fit_model(model, known["ratio"], known["ratio_error"])
    names = ("sqrt_s_nn_gev", "ratio", "ratio_error", "z", "z_error")
    means = model_from_settings(known)._system.means._asdict()
    row = {name: known.get(name) for name in names}
    job.write(job.output[0], "fit", [row | {f"mean_{f}": float(n) for f, n in means.items()}])


run(main)
