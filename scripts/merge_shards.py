"""Add up the shards' histograms, and compare their cumulants with the calculation."""

from qcm.api.simulate import drawable, summarise
from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.paper.point_tables import model_for
from qcm.studies.validation import Bin, Sample, merge_histograms, pull_rows


def main(job: Job) -> None:
    bins = [row for path in job.input.shards for row in job.continue_from(path).rows(Bin)]
    model, rows = drawable(model_from_settings(job.parameters)), []
    sample = job.given(Sample)
    for observable, histogram in merge_histograms(bins).items():
        adapted = model_for(model, job.parameters.get("by_observable", {}), observable)
        rows += pull_rows(summarise(adapted, histogram, sample.order, sample.events), observable)
    job.write(job.output.table, "pulls", rows, job.output.csv)


run(main)
