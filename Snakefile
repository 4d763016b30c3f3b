# Reproduces, checks and extends arXiv:1907.02338. See README.md.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/overview.rst"


HOME = Path(str(workflow.current_basedir))


include: "workflow/rules/setup.smk"
include: "workflow/rules/energy.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/comparison.smk"
include: "workflow/rules/targets.smk"


rule all:
    default_target: True
    input:
        [getattr(rules, target).input for target in CAMPAIGN.targets],


# The folder is taken from a rule, because a module's prefix moves it.
check_stored_results(Path(rules.record_provenance.output[0]).parent, is_ours)
