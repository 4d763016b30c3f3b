"""Make the three main fits to STAR's ratios, and write them in the layout of resources/fit.csv."""

from qcm.analysis.fits import as_table
from qcm.base.errors import InputWarning, warn
from qcm.base.wording import listed
from qcm.pipeline.fit_jobs import fit_inputs
from qcm.pipeline.job import Job, run
from qcm.studies.comparison.fits import main_fits


def main(job: Job) -> None:
    if left_out := job.params.left_out:
        warn(
            "the fit to STAR's ratios always uses STAR's cuts and centrality, so it "
            f"ignores the config's {listed(left_out)}",
            InputWarning,
        )
    job.write(job.output.table, "fit", as_table(main_fits(fit_inputs(job))), job.output.csv)


run(main)
