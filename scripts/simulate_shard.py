"""Generate one shard of a simulation's events, and store the histogram of each observable."""

from functools import partial

from qcm.model.model import model_from_settings, resolve
from qcm.pipeline.job import Job, run
from qcm.simulation.quark_numbers import on_lattice
from qcm.simulation.run import fill_histogram
from qcm.studies.paper.point_tables import model_for
from qcm.studies.validation import Sample, as_bins


def main(job: Job) -> None:
    if job.input.get("fit"):
        job.continue_from(job.input.fit)
    fill = partial(fill_histogram, shard=tuple(job.params.shard), cores=job.threads, progress=True)
    for path in job.each(job.output):
        model, sample, rows = model_from_settings(job.parameters), job.given(Sample), []
        for observable in sample.observables:
            adapted = model_for(model, job.parameters.get("by_observable", {}), observable)
            resolved = on_lattice(resolve(adapted))
            rows += as_bins(observable, fill(resolved, observable, sample.events, sample.seed))
        job.write(path, "histogram", rows)


run(main)
