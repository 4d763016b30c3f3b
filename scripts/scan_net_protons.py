"""Compute the numbers of Fig. 2: the primary net protons' cumulant ratios against z."""

from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.paper.net_proton_scan import net_proton_scan


def main(job: Job) -> None:
    model = model_from_settings(job.parameters, z=0)
    job.write(
        job.output[0], "net_proton_scan", net_proton_scan(model.strangeness, model.decuplet_ratio)
    )


run(main)
