# Reads the config, and names what all rules share.

import atexit

from qcm.pipeline.campaign import MAIN
from qcm.pipeline.ending import Ending
from qcm.pipeline.params import OF_FLUCTUATIONS, OF_MODEL, OF_OUTPUT, OF_SPECTRUM
from qcm.pipeline.params import Params, packed
from qcm.pipeline.startup import check_stored_results, load_campaign

AS_MODULE = Path(str(workflow.main_snakefile)).resolve().parent != HOME.resolve()
ENDING = Ending(Path("results").resolve() if workflow.overwrite_workdir else Path("results"))
# Older Snakemakes define no config in a module that is given none.
GIVEN = globals().get("config", {})
CAMPAIGN = load_campaign(HOME, AS_MODULE, GIVEN, workflow.overwrite_configfiles, ENDING.warn)
PARAMS = Params(CAMPAIGN, HOME / "scripts")
job, settings = PARAMS.job, PARAMS.settings
of_points, at_point = PARAMS.of_points, PARAMS.at_point

# Snakemake's linter and `--sdm conda` need every rule to name its environment.
ENVIRONMENT = str(HOME / "workflow" / "envs" / "qcm.yaml")
# `job` names each rule's script.
SCRIPT = "../../scripts/{params.script}.py"
PAPER, CHECKS, BEYOND = "1. The paper", "2. Checks", "3. Beyond the paper"
# The priorities of jobs that take long, or that a long line of others waits for.
LONG, LONGEST = 1, 2
NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]*[1-9])?"


wildcard_constraints:
    run="results(/scenarios/[^/]+)?",
    energy=NUMBER,
    z=NUMBER,
    point=f"(energy|z)/{NUMBER}",


def reported(path, caption, category, **labels):
    """Mark an output for Snakemake's report. `caption` names a file in workflow/report/."""
    caption = str(HOME / "workflow" / "report" / f"{caption}.rst")
    return report(path, caption=caption, category=category, labels=labels)


def figures(category, run=MAIN, **titles):
    """Return a rule's outputs for each figure: a PNG for the report, a PDF and a CSV.

    `titles` has each figure's title by its name, which is also that of its caption's file.
    Figures share a job, because importing Matplotlib takes longer than drawing one.
    """
    outputs = {}
    for name, title in titles.items():
        stem = f"{run}/figures/{name}"
        outputs[f"{name}_png"] = reported(f"{stem}.png", name, category, result=title, run=run)
        outputs |= {f"{name}_{kind}": f"{stem}.{kind}" for kind in ("pdf", "csv")}
    return outputs


def is_ours(path):
    """Return whether a rule of qcm makes this file, and not one of an including workflow."""
    qcm_rules = (step for step in workflow.rules if str(step.conda_env) == ENVIRONMENT)
    return any(step.is_producer(path) for step in qcm_rules)


def show_success():
    files = [path for each in workflow.dag.jobs for path in (*each.output, *each.log)]
    ENDING.show(ENDING.after_success(files))


def end_if_up_to_date(record):
    """Show the closing lines at exit if Snakemake logs that there is nothing to do.

    This is a log filter, because Snakemake does not call `onsuccess` in that case.
    """
    if str(record.msg).startswith("Nothing to be done") and not workflow.dryrun:
        atexit.register(show_success)
    return True
