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
job, settings, at_point = PARAMS.job, PARAMS.settings, PARAMS.at_point

# Snakemake's linter and `--sdm conda` need every rule to name its environment.
ENVIRONMENT = str(HOME / "workflow" / "envs" / "qcm.yaml")
# `job` names each rule's script.
SCRIPT = "../../scripts/{params.script}.py"
NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]*[1-9])?"


wildcard_constraints:
    run="results(/scenarios/[^/]+)?",
    energy=NUMBER,
    z=NUMBER,
    point=f"(energy|z)/{NUMBER}",


def reported(path, caption, category, **labels):
    caption = str(HOME / "workflow" / "report" / f"{caption}.rst")
    return report(path, caption=caption, category=category, labels=labels)


def figure(stem, caption, category, **labels):
    """A figure's outputs: PNG for the report, PDF, and its numbers."""
    png = reported(f"{stem}.png", caption, category, **labels)
    return {"png": png, "pdf": f"{stem}.pdf", "csv": f"{stem}.csv"}


def figures(category, **titles):
    """The outputs of several figures, each with a caption of its own name. They share a job,
    because importing Matplotlib takes longer than drawing one."""
    return {
        f"{name}_{kind}": path
        for name, title in titles.items()
        for kind, path in figure(f"results/figures/{name}", name, category, result=title).items()
    }


def is_ours(path):
    own = (step for step in workflow.rules if str(step.conda_env) == ENVIRONMENT)
    return any(step.is_producer(path) for step in own)


def show_success():
    files = [path for each in workflow.dag.jobs for path in (*each.output, *each.log)]
    ENDING.show(ENDING.after_success(files))


def end_if_up_to_date(record):
    """A log filter, since Snakemake calls no handler if there is nothing to do."""
    if str(record.msg).startswith("Nothing to be done") and not workflow.dryrun:
        atexit.register(show_success)
    return True
