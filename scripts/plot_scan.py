"""Fig. 1 or Fig. 2."""

from qcm.pipeline.job import Job, run
from qcm.studies.plots.paper import antibaryon_figure, primary_net_proton_figure
from qcm.studies.plots.style import publish
from qcm.studies.rows import ScanRow


def main(job: Job) -> None:
    draw = {1: antibaryon_figure, 2: primary_net_proton_figure}[job.params.number]
    publish(draw(job.read(job.input.table).rows(ScanRow)), job.output)


run(main)
