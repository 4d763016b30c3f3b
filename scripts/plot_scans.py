"""The paper's Figs. 1 and 2."""

from qcm.pipeline.job import Job, run
from qcm.studies.plots.paper import antibaryon_figure, primary_net_proton_figure
from qcm.studies.plots.style import publish
from qcm.studies.rows import ScanRow


def main(job: Job) -> None:
    for name, draw in (
        ("fig1_antibaryons", antibaryon_figure),
        ("fig2_primary_net_protons", primary_net_proton_figure),
    ):
        publish(draw(job.read(job.input[name]).rows(ScanRow)), job.output, name)


run(main)
