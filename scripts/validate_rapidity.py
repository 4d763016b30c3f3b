"""Compare generated collisions with the calculation of the `rapidity` model."""

from dataclasses import replace

from qcm.api.simulate import simulate
from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.validation import Sample, pull_rows

_FEWEST_EVENTS = 1000  # so that most multiplicities have enough events for C4


def main(job: Job) -> None:
    model, sample, rows = model_from_settings(job.parameters), job.given(Sample), []
    assert isinstance(sample.seed, int)
    for observable in sample.observables:
        events = simulate(model, observable, events=sample.events, seed=sample.seed)
        rows += pull_rows(events, observable)
    # For each event in a class, several larger collisions must be generated, so take fewer.
    fewer = max(sample.events // 4, _FEWEST_EVENTS)
    for selection in job.params.selections:
        events = simulate(replace(model, **selection), "net-kaon", events=fewer, seed=sample.seed)
        rows += pull_rows(events, "net-kaon")
    job.write(job.output.table, "pulls", rows, job.output.csv)


run(main)
