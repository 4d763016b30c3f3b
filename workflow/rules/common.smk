# Reads and checks the config and the stored results, before any job starts.

import json
import sys
from pathlib import Path

from qcm.campaign import MAIN, Campaign
from qcm.errors import InputError
from qcm.files.sources import fingerprint
from qcm.files.store import read_in_place

ENVIRONMENT = str(HOME / "environment.yml")
RUN = "results(/scenarios/[^/]+)?"
NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]*[1-9])?"
SPIN_AND_DECAYS = ("decuplet_ratio", "vector_ratio", "decay_table")
FLUCTUATIONS = ("fluctuations", "window_fraction", "tie_strangeness")
MODEL = ("x", "rule", "strangeness", *FLUCTUATIONS, *SPIN_AND_DECAYS)
OUTPUT = ("efficiency", "observables", "decay_stages", "expansions", "order")


def stop(*problems):
    print(*(f"qcm: error: {problem}" for problem in problems), sep="\n", file=sys.stderr)
    sys.exit(2)


def load_campaign():
    # As a module, the working folder's config belongs to the workflow that includes this one.
    alone = Path(str(workflow.main_snakefile)).resolve().parent == HOME.resolve()
    try:
        if alone:
            return Campaign(HOME, Path(), config, workflow.overwrite_configfiles)
        return Campaign(HOME, None, config)
    except InputError as error:
        stop(error)


def check_stored_results():
    """Snakemake would call a damaged file up to date if no job has to read it."""
    own = [step for step in workflow.rules if str(step.conda_env) == ENVIRONMENT]
    # Taken from a rule, because a module's prefix moves it.
    results, problems = Path(rules.record_provenance.output[0]).parent, []
    for path in sorted(results.rglob("*.parquet")):
        if any(step.is_producer(path.as_posix()) for step in own):
            try:
                read_in_place(path)
            except InputError as error:
                problems.append(error)
    if problems:
        stop(*problems)


def code(name):
    """A hash of a script and of the modules that it imports. Editing one reruns its jobs."""
    return fingerprint(HOME / "scripts" / f"{name}.py")


def run_of(wildcards):
    folder = wildcards.get("run", MAIN)
    if folder not in CAMPAIGN.runs:
        stop(f"the config has no scenario for {folder}")
    return CAMPAIGN.runs[folder]


def at_point(run, point):
    """What sets a point apart: its row of the p̄/p table, or its z."""
    kind, number = point.split("/")
    if kind == "z":
        return {"z": float(number)}
    if number not in run.ratios:
        stop(f"the p̄/p table has no row at {number} GeV")
    return run.measured(number)


def settings(*keys, **more):
    """The rule's share of the settings. As a function, so that braces in them stay text."""

    def for_job(wildcards):
        run = run_of(wildcards)
        point = at_point(run, wildcards.point) if wildcards.get("point") else {}
        return run.pick(*keys) | point | more

    return for_job


def measured(points):
    """Measurements as JSON without "<": Snakemake's report embeds parameters unescaped."""
    return lambda wildcards: json.dumps(points()).replace("<", r"\u003c")


def figure(stem, caption, category, **labels):
    """A figure's outputs: PNG for the report, PDF, and its numbers."""
    return {
        "png": report(
            f"{stem}.png",
            caption=str(HOME / "workflow" / "report" / f"{caption}.rst"),
            category=category,
            labels=labels,
        ),
        "pdf": f"{stem}.pdf",
        "csv": f"{stem}.csv",
    }


def in_run(wildcards, name):
    return [f"{wildcards.run}/{point}/{name}" for point in run_of(wildcards).points]


def each_point(wildcards):
    run = run_of(wildcards)
    return [at_point(run, point) for point in run.points]


def validation_settings(wildcards):
    stream = [VALIDATION_RULES.index(wildcards.combination), STAGES.index(wildcards.stage)]
    return {
        **CAMPAIGN.main.pick(*SPIN_AND_DECAYS),
        **VALIDATION,
        "rule": wildcards.combination,
        "decays": wildcards.stage,
        "observables": ["net-proton"],
        "events": CAMPAIGN.config["validation_events"],
        "seed": [*stream, CAMPAIGN.config["seed"]],
    }


def minutes_for(events, x):
    """A time limit for a simulation, with a wide margin for slower nodes."""
    return 5 + int(events * (x + 2000) / 6e9)


def needing_inputs(inputs, study):
    if not inputs:
        stop(f"{study}: no energy of this run lies within the p̄/p and yield tables")
    return list(inputs)


CAMPAIGN = load_campaign()
