"""Write the cumulants and the BES-II curves as a HEPData submission."""

from qcm.pipeline.job import Job, run
from qcm.storage.hepdata_export import write_submission
from qcm.studies.rows import CumulantRow
from qcm.studies.submission import bes2_tables, cumulant_tables


def main(job: Job) -> None:
    tables = list(cumulant_tables(job.read(job.input.cumulants).rows(CumulantRow)))
    for path in job.input.bes2:
        tables += bes2_tables(job.read(path).frame())
    write_submission(job.output[0], tables, job.parameters)


run(main)
