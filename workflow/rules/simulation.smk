# The validation at small x, and sharded simulations at the config's energies or values of z.

from qcm.pipeline.params import SELECTIONS, VALIDATED, VALIDATION, minutes_for

SHARDS = CAMPAIGN.config.shards
SIMULATED = at_point(
    *OF_MODEL,
    "efficiency",
    "feed_down",
    "observables",
    "order",
    decays=CAMPAIGN.config.main.decays[-1],
    events=CAMPAIGN.config.events,
    seed=CAMPAIGN.config.seed,
)


rule simulate_validation:
    """Generate independent events for each combination rule and decay stage."""
    output:
        [f"results/validation/{name}_{stage}.parquet" for name, stage in VALIDATED],
    log:
        "results/logs/simulate_validation.log",
    priority: LONG
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        runtime=minutes_for(CAMPAIGN.config.validation_events * len(VALIDATED), VALIDATION["x"]),
    params:
        **job("simulate_shard", each=PARAMS.for_validation, shard=[0, 1]),
    script:
        SCRIPT


rule compare_validation:
    """Compare the events' cumulants with the calculated ones."""
    input:
        histograms=rules.simulate_validation.output,
    output:
        pulls="results/validation/pulls.parquet",
        orders="results/validation/taylor_orders.parquet",
        csv=reported("results/validation/pulls.csv", "pulls", CHECKS, result="Pulls"),
    log:
        "results/logs/compare_validation.log",
    conda:
        ENVIRONMENT
    params:
        **job("compare_validation", settings=settings(*OF_SPECTRUM, **VALIDATION)),
    script:
        SCRIPT


rule validate_rapidity:
    """Compare whole events of the rapidity model with its calculation."""
    output:
        table="results/validation/rapidity.parquet",
        csv="results/validation/rapidity.csv",
    log:
        "results/logs/validate_rapidity.log",
    priority: LONG
    conda:
        ENVIRONMENT
    resources:
        runtime=minutes_for(CAMPAIGN.config.validation_events, VALIDATION["x"]),
    params:
        **job("validate_rapidity", settings=PARAMS.for_rapidity_validation, selections=SELECTIONS),
    script:
        SCRIPT


rule plot_validation:
    """Plot C4/C2 against the Taylor order, the pulls, and the net-proton distribution."""
    input:
        pulls=rules.compare_validation.output.pulls,
        orders=rules.compare_validation.output.orders,
        histogram="results/validation/gqcr_all.parquet",
    output:
        **figures(CHECKS, validation="Simulation", distribution="Distribution"),
    log:
        "results/logs/plot_validation.log",
    conda:
        ENVIRONMENT
    params:
        **job("plot_validation"),
    script:
        SCRIPT


rule simulate_shard:
    """Generate one shard of the events at an energy or a given z."""
    input:
        fit="results/{point}/fit.parquet",
    output:
        "results/simulation/{point}/shards/{shard}_of_{shards}.parquet",
    log:
        "results/logs/simulation/{point}/{shard}_of_{shards}.log",
    wildcard_constraints:
        shard="[0-9]+",
        shards="[0-9]+",
    conda:
        ENVIRONMENT
    resources:
        runtime=minutes_for(
            CAMPAIGN.config.events * len(CAMPAIGN.main.request.observables) / SHARDS,
            CAMPAIGN.main.model.x,
            CAMPAIGN.main.model.fluctuations == "rapidity",
        ),
    params:
        **job(
            "simulate_shard",
            settings=SIMULATED,
            each=[{}],
            shard=lambda wildcards: [int(wildcards.shard), int(wildcards.shards)],
        ),
    script:
        SCRIPT


rule merge_shards:
    """Add up a point's shards, and compare their cumulants with the calculated ones."""
    input:
        shards=expand(
            rules.simulate_shard.output, shard=range(SHARDS), shards=SHARDS, allow_missing=True
        ),
    output:
        table="results/simulation/{point}/pulls.parquet",
        csv="results/simulation/{point}/pulls.csv",
    log:
        "results/logs/simulation/{point}/merge.log",
    conda:
        ENVIRONMENT
    params:
        **job("merge_shards", settings=SIMULATED),
    script:
        SCRIPT
