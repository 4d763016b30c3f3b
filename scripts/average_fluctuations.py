"""Stage 4: average the hadrons' moments over the quark numbers, for every flavour content."""

from qcm.model.model import model_from_settings, resolve
from qcm.pipeline.job import Job, run
from qcm.storage.stages import averaged_columns, kernels_from
from qcm.studies.paper.stage_chain import TaylorOrders, average_over_quark_numbers


def main(job: Job) -> None:
    kernels = kernels_from(job.continue_from(job.input.hadron_moments))
    moments = average_over_quark_numbers(
        kernels, resolve(model_from_settings(job.parameters)), job.given(TaylorOrders)
    )
    job.write(job.output[0], "fluctuations", averaged_columns(moments))


run(main)
