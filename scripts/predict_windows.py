"""The fitted `rapidity` model in other windows and experiments."""

from qcm.pipeline.fit_jobs import fitted, recipe_of
from qcm.pipeline.job import Job, run
from qcm.studies.rapidity.other_windows import Listed, chi2_rows, window_rows


def main(job: Job) -> None:
    settings, pairs = fitted(job, "rapidity"), fitted(job, "participants")
    recipe = recipe_of(job).given({"fluctuations": "rapidity", **settings})
    rows = window_rows(recipe, pairs, job.unpacked("data", Listed)) if settings else []
    job.write(job.output.table, "windows", rows, job.output.csv)
    job.write(job.output.chi2, "windows_chi2", chi2_rows(rows), job.output.chi2_csv)


run(main)
