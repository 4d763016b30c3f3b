"""One shard of a simulation: the histogram of each observable."""

from functools import partial

from qcm.model.model import model_from_settings, resolved
from qcm.pipeline.job import Job, run
from qcm.simulation.quark_numbers import on_lattice
from qcm.simulation.run import fill_histogram
from qcm.studies.validation import Sample, as_bins


def main(job: Job) -> None:
    if job.input.get("fit"):
        job.continue_from(job.input.fit)
    fill = partial(fill_histogram, shard=tuple(job.params.shard), cores=job.threads, progress=True)
    for path in job.each(job.output):
        point, sample = on_lattice(resolved(model_from_settings(job.parameters))), job.given(Sample)
        rows = []
        for observable in sample.observables:
            rows += as_bins(observable, fill(point, observable, sample.events, sample.seed))
        job.write(path, "histogram", rows)


run(main)
