"""The paper's statements against what was computed."""

from qcm.api.model import model_from_settings
from qcm.base.measured import Measurement
from qcm.pipeline.job import Job, run
from qcm.storage.atomic import write_text
from qcm.storage.pages import html_page, markdown_page
from qcm.storage.store import read_table
from qcm.studies.claims.report import claims_page
from qcm.studies.rows import CumulantRow, ScanRow
from qcm.studies.validation import Pull


def main(job: Job) -> None:
    page = claims_page(
        model_from_settings(job.parameters, z=0),
        job.read(job.input.net_proton).rows(CumulantRow),
        # These come from settings of their own, so the main model's are not expected of them.
        read_table(job.input.fig1).rows(ScanRow),
        read_table(job.input.fig2).rows(ScanRow),
        read_table(job.input.pulls).rows(Pull),
        job.unpacked("data", Measurement),
    )
    write_text(job.output.markdown, markdown_page(page))
    write_text(job.output.html, html_page(page))


run(main)
