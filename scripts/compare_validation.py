"""The validation's pulls, and C4/C2 against the Taylor order."""

from job import Job, run

from qcm.files.store import write_csv
from qcm.model import model_from_settings
from qcm.simulation.estimate import summarise
from qcm.studies.validation import pull_rows, taylor_rows


def main(job: Job) -> None:
    pulls, orders = [], []
    for path in job.input.histograms:
        columns, parameters = job.read(path)
        histogram = dict(zip(columns["value"], columns["events"], strict=True))
        simulation = summarise(model_from_settings(parameters), histogram, 4)
        pulls += pull_rows(simulation, "net-proton")
        orders += taylor_rows(simulation)
    job.write(job.output.pulls, "pulls", pulls)
    job.write(job.output.orders, "taylor_orders", orders)
    write_csv(job.output.csv, pulls)


run(main)
