# Reproduces, checks and extends arXiv:1907.02338. See README.md.

from snakemake.utils import min_version

min_version("9.3")


report: "workflow/report/overview.rst"


HOME = Path(str(workflow.current_basedir))


include: "workflow/rules/setup.smk"


# The first rule is the default. `default_target` would override that of a workflow which imports it.
rule all:
    input:
        lambda wildcards: [path for name in CAMPAIGN.targets for path in getattr(rules, name).input],


include: "workflow/rules/energy.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/yields.smk"
include: "workflow/rules/participants.smk"
include: "workflow/rules/rapidity.smk"
include: "workflow/rules/comparison.smk"
include: "workflow/rules/targets.smk"
include: "workflow/rules/page.smk"


# Check the stored results once, and not in each cluster job. The folder is taken from a rule's
# output, because a module's prefix moves it.
if workflow.is_main_process:
    check_stored_results(Path(rules.record_provenance.output[0]).parent, is_ours)

# A workflow that imports this one keeps its own handlers.
if workflow.is_main_process and not AS_MODULE:
    logger.addFilter(end_if_up_to_date)

    onsuccess:
        show_success()

    onerror:
        ENDING.show(ENDING.after_failure(log))
