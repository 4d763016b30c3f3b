"""One shard of a simulation: the histogram of each observable."""

from job import Job, run

from qcm.model import model_from_settings
from qcm.simulation.quark_numbers import on_lattice
from qcm.simulation.run import fill_histogram


def main(job: Job) -> None:
    if job.input.get("fit"):
        job.continue_from(job.input.fit)
    known, rows = job.parameters, []
    model, shard = on_lattice(model_from_settings(known)), tuple(job.params.shard)
    for observable in known["observables"]:
        histogram = fill_histogram(
            model, observable, known["events"], known["seed"], shard=shard, progress=True
        )
        # A shard beyond the last batch is empty, but its file still needs typed columns.
        for value, events in sorted(histogram.items()) or [(0, 0)]:
            rows.append({"observable": observable, "value": value, "events": events})
    job.write(job.output[0], "histogram", rows)


run(main)
