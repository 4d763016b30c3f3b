"""Stage 6: compute the cumulants and their errors from z, and check them with the closed form."""

from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.storage.stages import MomentRow
from qcm.studies.paper.point_tables import Request, ZOrigin
from qcm.studies.paper.stage_chain import TaylorOrders, cumulant_rows


def main(job: Job) -> None:
    moments = job.continue_from(job.input.decays).rows(MomentRow)
    model = model_from_settings(job.parameters)
    rows = cumulant_rows(
        moments, model, job.given(ZOrigin), job.given(Request), job.given(TaylorOrders)
    )
    job.write(job.output[0], "cumulants", rows)


run(main)
