"""The results as a HEPData submission."""

from job import Job, run

from qcm.files.hepdata_export import write_submission


def main(job: Job) -> None:
    cumulants = job.read(job.input.cumulants).records()
    bes2 = [row for path in job.input.bes2 for row in job.read(path).records()]
    write_submission(job.output[0], cumulants, bes2, job.parameters)


run(main)
