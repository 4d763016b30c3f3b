"""Stage 3: compute the kernels of the hadrons' factorial moments, and their derivatives."""

from qcm.model.model import model_from_settings, resolve
from qcm.pipeline.job import Job, run
from qcm.storage.stages import f_table_from, kernel_rows
from qcm.studies.paper.stage_chain import KernelNeeds, hadron_moments


def main(job: Job) -> None:
    table = f_table_from(job.continue_from(job.input.f_table))
    resolved = resolve(model_from_settings(job.parameters))
    kernels, cuts = hadron_moments(table, resolved, job.given(KernelNeeds))
    job.note(cuts)
    job.write(job.output[0], "hadron_moments", kernel_rows(kernels))


run(main)
