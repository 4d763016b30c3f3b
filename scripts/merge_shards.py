"""Add up the shards' histograms, and compare their cumulants with the calculation."""

from collections import Counter, defaultdict

from job import Job, run

from qcm.files.store import write_csv
from qcm.model import model_from_settings
from qcm.simulation.estimate import summarise
from qcm.simulation.quark_numbers import on_lattice
from qcm.studies.validation import pull_rows


def main(job: Job) -> None:
    histograms: dict[str, Counter[int]] = defaultdict(Counter)
    for path in job.input.shards:
        for row in job.continue_from(path).records():
            histograms[row["observable"]] += Counter({row["value"]: row["events"]})
    model, rows = on_lattice(model_from_settings(job.parameters)), []
    for observable, histogram in histograms.items():
        rows += pull_rows(summarise(model, histogram, job.parameters["order"]), observable)
    job.write(job.output.table, "pulls", rows)
    write_csv(job.output.csv, rows)


run(main)
