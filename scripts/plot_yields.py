"""The yields figure."""

from qcm.pipeline.job import Job, run
from qcm.studies.comparison.yields import YieldRow
from qcm.studies.plots.comparison import yields_figure
from qcm.studies.plots.style import publish


def main(job: Job) -> None:
    publish(yields_figure(job.read(job.input.table).rows(YieldRow)), job.output)


run(main)
