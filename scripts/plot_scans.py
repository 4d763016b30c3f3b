"""Draw the paper's Figs. 1 and 2."""

from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.paper.departures import departures
from qcm.studies.plots.paper import antibaryon_figure, primary_net_proton_figure
from qcm.studies.plots.style import publish
from qcm.studies.rows import ScanRow


def main(job: Job) -> None:
    antibaryons = job.read(job.input.fig1_antibaryons).rows(ScanRow)
    publish(antibaryon_figure(antibaryons), job.output, "fig1_antibaryons")
    stored = job.read(job.input.fig2_primary_net_protons)
    changed = departures(model_from_settings(stored.parameters, z=0))
    plot = primary_net_proton_figure(stored.rows(ScanRow), changed)
    publish(plot, job.output, "fig2_primary_net_protons")


run(main)
