"""Stage 2: the F-table around the fitted quark numbers."""

from qcm.model.model import model_from_settings, resolved
from qcm.physics.counting.table import tabulate_at
from qcm.pipeline.job import Job, run
from qcm.storage.stages import f_table_columns


def main(job: Job) -> None:
    job.continue_from(job.input.fit)
    point = resolved(model_from_settings(job.parameters))
    job.write(job.output[0], "f_table", f_table_columns(tabulate_at(point.x, point.z, point.depth)))


run(main)
