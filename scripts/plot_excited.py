"""Draw net protons and the yields' χ² against the share of excited states."""

from qcm.pipeline.job import Job, run
from qcm.studies.excited import ExcitedCurveRow, PreferenceRow
from qcm.studies.plots.excited import excited_states_figure
from qcm.studies.plots.style import publish


def main(job: Job) -> None:
    curves = job.read(job.input.curves).rows(ExcitedCurveRow)
    publish(
        excited_states_figure(curves, job.read(job.input.yields).rows(PreferenceRow)),
        job.output,
        "excited",
    )


run(main)
