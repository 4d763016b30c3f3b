"""Draw Fig. 3, for the first expansion alone and for all expansions side by side."""

from qcm.base.measured import Measurement
from qcm.pipeline.job import Job, run
from qcm.studies.plots.paper import energy_figure
from qcm.studies.plots.style import publish
from qcm.studies.rows import CumulantRow


def main(job: Job) -> None:
    rows, data = job.read(job.input.table).rows(CumulantRow), job.unpacked("data", Measurement)
    for name, side_by_side in (("fig3_net_protons", False), ("fig3_expansions", True)):
        publish(energy_figure(rows, data, side_by_side, job.params.departures), job.output, name)


run(main)
