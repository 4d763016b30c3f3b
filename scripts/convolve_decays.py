"""Stage 5: compute the observables' raw moments after spin selection, decays and efficiency."""

from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.storage.stages import averaged_from
from qcm.studies.paper.point_tables import Request
from qcm.studies.paper.stage_chain import moments_after_decays


def main(job: Job) -> None:
    moments = averaged_from(job.continue_from(job.input.fluctuations))
    rows = moments_after_decays(moments, model_from_settings(job.parameters), job.given(Request))
    job.write(job.output[0], "decays", rows)


run(main)
