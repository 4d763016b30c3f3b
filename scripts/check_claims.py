"""Check the paper's statements against the results, and write the verdicts' table and pages."""

from qcm.base.measured import Measurement
from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.storage.atomic import write_text
from qcm.storage.pages import html_page, markdown_page
from qcm.storage.store import read_table
from qcm.studies.claims.page import claims_page
from qcm.studies.claims.report import verdicts
from qcm.studies.excited import ExcitedCurveRow
from qcm.studies.paper.readings import ReadingRow
from qcm.studies.rows import ScanRow
from qcm.studies.validation import Pull


def main(job: Job) -> None:
    model = model_from_settings(job.parameters, z=0)
    rows = verdicts(
        model,
        job.read(job.input.readings).rows(ReadingRow),
        # These three tables are made with other settings, so `job.read` could refuse them.
        read_table(job.input.fig1).rows(ScanRow),
        read_table(job.input.fig2).rows(ScanRow),
        read_table(job.input.pulls).rows(Pull),
        job.unpacked("data", Measurement),
        job.read(job.input.excited).rows(ExcitedCurveRow),
    )
    job.write(job.output.table, "claims", rows)
    page = claims_page(rows, job.params.departures)
    write_text(job.output.markdown, markdown_page(page))
    write_text(job.output.html, html_page(page))


run(main)
