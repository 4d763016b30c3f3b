"""The fitted `rapidity` model in STAR's other classes of centrality."""

from qcm.pipeline.fit_jobs import fitted, recipe_of
from qcm.pipeline.job import Job, run
from qcm.studies.rapidity.classes import Selected, class_rows, summaries


def main(job: Job) -> None:
    settings = fitted(job, "rapidity")
    recipe = recipe_of(job).given({"fluctuations": "rapidity", **settings})
    rows = class_rows(recipe, job.unpacked("data", Selected)) if settings else []
    job.write(job.output.table, "classes", rows, job.output.csv)
    job.write(job.output.chi2, "classes_chi2", summaries(rows), job.output.chi2_csv)


run(main)
