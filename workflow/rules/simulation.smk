# The validation at small x, and sharded simulations at the config's own points.

from qcm.decays.table import STAGES

# ⟨u, d, ū, d̄, s⟩ = 108, 108, 72, 72, 36: on the lattice, and small enough to resolve C4.
VALIDATION = {"x": 432.0, "z": 1 / 6, "strangeness": 0.5, "fluctuations": "paper"}
VALIDATION_RULES = ("qcr", "gqcr")
SHARDS = CAMPAIGN.config["shards"]
SIMULATED = settings(
    *MODEL,
    "efficiency",
    "observables",
    "order",
    decays=CAMPAIGN.config["decays"][-1],
    events=CAMPAIGN.config["events"],
    seed=CAMPAIGN.config["seed"],
)


rule simulate_validation:
    """Events for one rule and decay stage, each with its own random numbers."""
    output:
        "results/validation/{combination}_{stage}.parquet",
    log:
        "results/logs/validation/{combination}_{stage}.log",
    wildcard_constraints:
        combination="|".join(VALIDATION_RULES),
        stage="|".join(STAGES),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=minutes_for(CAMPAIGN.config["validation_events"], VALIDATION["x"]),
    params:
        settings=validation_settings,
        shard=[0, 1],
        code=code("simulate_shard"),
    script:
        "../../scripts/simulate_shard.py"


rule compare_validation:
    """Hold the events against the calculation."""
    input:
        histograms=expand(
            rules.simulate_validation.output, combination=VALIDATION_RULES, stage=STAGES
        ),
    output:
        pulls="results/validation/pulls.parquet",
        orders="results/validation/taylor_orders.parquet",
        csv=report(
            "results/validation/pulls.csv",
            caption="../report/pulls.rst",
            category="2. Checks",
            labels={"result": "Pulls"},
        ),
    log:
        "results/logs/compare_validation.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=settings(*SPIN_AND_DECAYS, **VALIDATION),
        code=code("compare_validation"),
    script:
        "../../scripts/compare_validation.py"


rule plot_validation:
    """C4/C2 against the Taylor order, and the pulls."""
    input:
        pulls=rules.compare_validation.output.pulls,
        orders=rules.compare_validation.output.orders,
    output:
        **figure("results/figures/validation", "validation", "2. Checks", result="Simulation"),
    log:
        "results/logs/plot_validation.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code("plot_validation"),
    script:
        "../../scripts/plot_validation.py"


rule simulate_shard:
    """One share of the events at a point."""
    input:
        fit="results/{point}/fit.parquet",
    output:
        "results/simulation/{point}/shards/{shard}_of_{shards}.parquet",
    log:
        "results/logs/simulation/{point}/{shard}_of_{shards}.log",
    wildcard_constraints:
        point=POINT,
        shard="[0-9]+",
        shards="[0-9]+",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=minutes_for(
            CAMPAIGN.config["events"] * len(CAMPAIGN.main.settings["observables"]) / SHARDS,
            CAMPAIGN.main.settings["x"],
        ),
    params:
        settings=SIMULATED,
        shard=lambda wildcards: [int(wildcards.shard), int(wildcards.shards)],
        code=code("simulate_shard"),
    script:
        "../../scripts/simulate_shard.py"


rule merge_shards:
    """A point's simulated cumulants beside the calculated ones."""
    input:
        shards=expand(
            rules.simulate_shard.output, shard=range(SHARDS), shards=SHARDS, allow_missing=True
        ),
    output:
        table="results/simulation/{point}/pulls.parquet",
        csv="results/simulation/{point}/pulls.csv",
    log:
        "results/logs/simulation/{point}/merge.log",
    wildcard_constraints:
        point=POINT,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=SIMULATED,
        code=code("merge_shards"),
    script:
        "../../scripts/merge_shards.py"
