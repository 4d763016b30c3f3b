"""Stage 4: the average over quark numbers, for every flavour content."""

from job import Job, run

from qcm.files.stages import averaged_columns, kernels_from
from qcm.fluctuations.average import average
from qcm.model import model_from_settings


def main(job: Job) -> None:
    kernels = kernels_from(job.continue_from(job.input.hadron_moments))
    system = model_from_settings(job.parameters)._system
    cuts = tuple({cut for cuts in job.parameters["cuts"].values() for cut in cuts})
    averaged = average(kernels, system.means, system.fluctuations, cuts)
    job.write(job.output[0], "fluctuations", averaged_columns(averaged))


run(main)
