"""Hold whole events against the calculation of the `rapidity` model."""

from qcm.api.model import model_from_settings
from qcm.api.simulate import simulate
from qcm.pipeline.job import Job, run
from qcm.studies.validation import Sample, pull_rows


def main(job: Job) -> None:
    model, sample, rows = model_from_settings(job.parameters), job.given(Sample), []
    assert isinstance(sample.seed, int)
    for observable in sample.observables:
        events = simulate(model, observable, events=sample.events, seed=sample.seed)
        rows += pull_rows(events, observable)
    job.write(job.output.table, "pulls", rows, job.output.csv)


run(main)
