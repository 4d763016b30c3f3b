"""Tabulate the pulls of the validation's events, and C4/C2 against the Taylor order."""

from qcm.api.simulate import summarise
from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.validation import Bin, merge_histograms, pull_rows, taylor_rows


def main(job: Job) -> None:
    pulls, orders = [], []
    for stored in map(job.read, job.input.histograms):
        histogram = merge_histograms(stored.rows(Bin))["net-proton"]
        model = model_from_settings(stored.parameters)
        simulation = summarise(model, histogram, 4, histogram.total())
        pulls += pull_rows(simulation, "net-proton")
        orders += taylor_rows(simulation)
    job.write(job.output.pulls, "pulls", pulls, job.output.csv)
    job.write(job.output.orders, "taylor_orders", orders)


run(main)
