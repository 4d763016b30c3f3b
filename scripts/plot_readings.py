"""Draw Fig. 3 with s and s̄ tied and untied."""

from qcm.base.measured import Measurement
from qcm.pipeline.job import Job, run
from qcm.studies.paper.readings import ReadingRow
from qcm.studies.plots.readings import readings_figure
from qcm.studies.plots.style import publish


def main(job: Job) -> None:
    rows = job.read(job.input.readings).rows(ReadingRow)
    plot = readings_figure(rows, job.unpacked("data", Measurement), job.params.departures)
    publish(plot, job.output, "fig3_readings")


run(main)
