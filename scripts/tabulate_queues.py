"""Stage 2: tabulate F, the number of queues with each outcome, around the mean quark numbers."""

from qcm.model.model import model_from_settings, resolve
from qcm.physics.counting.table import tabulate_at
from qcm.pipeline.job import Job, run
from qcm.storage.stages import f_table_columns


def main(job: Job) -> None:
    job.continue_from(job.input.fit)
    resolved = resolve(model_from_settings(job.parameters))
    job.write(
        job.output[0],
        "f_table",
        f_table_columns(tabulate_at(resolved.x, resolved.z, resolved.depth)),
    )


run(main)
