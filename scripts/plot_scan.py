"""Fig. 1 or Fig. 2."""

import pandas as pd
from job import Job, run

from qcm.files.store import write_csv
from qcm.plots.paper import antibaryon_figure, primary_net_proton_figure
from qcm.plots.style import save


def main(job: Job) -> None:
    rows = job.read(job.input.table).records()
    draw = {1: antibaryon_figure, 2: primary_net_proton_figure}[job.params.number]
    save(draw(pd.DataFrame(rows)), [job.output.png, job.output.pdf])
    write_csv(job.output.csv, rows)


run(main)
