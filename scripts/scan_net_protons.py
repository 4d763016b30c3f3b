"""The numbers of Fig. 2."""

from job import Job, run

from qcm.studies.net_proton_scan import net_proton_scan


def main(job: Job) -> None:
    job.write(job.output[0], "net_proton_scan", net_proton_scan(**job.parameters))


run(main)
