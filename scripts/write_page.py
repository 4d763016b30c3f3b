"""Write the page of results, and its headlines as a text file."""

from qcm.pipeline.job import Job, run
from qcm.pipeline.page_texts import Text
from qcm.pipeline.provenance import Software, provenance_page
from qcm.pipeline.results_page import findings_by_topic, headlines, results_page
from qcm.storage.atomic import write_text
from qcm.studies.paper.point_tables import MeasuredEnergy


def main(job: Job) -> None:
    tables = {name: path for name, path in job.input.items() if name != "figures"}
    images = [path for path in job.input.figures if path.endswith(".png")]
    provenance = provenance_page(
        job.unpacked("software", Software), job.parameters, job.unpacked("ratios", MeasuredEnergy)
    )
    findings, texts = findings_by_topic(tables), dict(job.unpacked("texts", Text))
    write_text(job.output.page, results_page(findings, texts, tables, images, provenance))
    write_text(job.output.summary, "".join(f"{line}\n" for line in headlines(findings)))


run(main)
