"""Compute the numbers of Fig. 1: the antibaryons' cumulant ratios against z."""

from qcm.pipeline.job import Job, run
from qcm.studies.paper.antibaryon_scan import antibaryon_scan


def main(job: Job) -> None:
    job.write(job.output[0], "antibaryon_scan", antibaryon_scan())


run(main)
