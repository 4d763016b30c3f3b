"""Write the page of the versions and settings behind the results."""

from qcm.pipeline.job import Job, run
from qcm.pipeline.provenance import Software, provenance_page
from qcm.storage.atomic import write_text
from qcm.storage.pages import html_page
from qcm.studies.paper.point_tables import MeasuredEnergy


def main(job: Job) -> None:
    page = provenance_page(
        job.unpacked("software", Software), job.parameters, job.unpacked("ratios", MeasuredEnergy)
    )
    write_text(job.output[0], html_page(page))


run(main)
