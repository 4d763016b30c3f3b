"""Stage 3: the kernels of the hadrons' factorial moments, and their derivatives."""

from job import Job, run

from qcm.files.stages import f_table_from, kernel_columns
from qcm.hadrons import kernels_from_table
from qcm.model import model_from_settings

# Later stages cannot come back for more orders, so a few are kept in hand.
SPARE_ORDERS = 4


def main(job: Job) -> None:
    table = f_table_from(job.continue_from(job.input.f_table))
    known = job.parameters
    system = model_from_settings(known)._system
    known["cuts"] = {
        str(expansion): list(system.cuts(expansion, known["order"], SPARE_ORDERS))
        for expansion in known["expansions"]
    }
    top, means = max(max(cuts) for cuts in known["cuts"].values()), system.means
    kernels = kernels_from_table(
        table, means.quarks, means.antiquarks, known["order"], top, known["mesons"]
    )
    job.write(job.output[0], "hadron_moments", kernel_columns(kernels))


run(main)
