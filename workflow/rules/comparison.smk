# Yields, the BES-II comparison, and the export to HEPData.

BES2_FIGURES = ("net_proton", "proton_factorial", "high_order")


rule fit_yields:
    """Fit x to the measured dN/dy."""
    output:
        "results/yields/{energy}.parquet",
    log:
        "results/logs/yields/{energy}.log",
    wildcard_constraints:
        energy=NUMBER,
    group:
        "comparison"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda wildcards: CAMPAIGN.main.pick(*MODEL)
        | CAMPAIGN.yield_inputs[wildcards.energy],
        code=code("fit_yields"),
    script:
        "../../scripts/fit_yields.py"


rule collect_yields:
    """The yields at every energy."""
    input:
        parts=lambda wildcards: expand(
            rules.fit_yields.output, energy=needing_inputs(CAMPAIGN.yield_inputs, "yields")
        ),
    output:
        table="results/yields.parquet",
        csv="results/yields.csv",
    log:
        "results/logs/collect_yields.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=settings(*MODEL),
        expected=lambda wildcards: list(CAMPAIGN.yield_inputs.values()),
        code=code("collect"),
    script:
        "../../scripts/collect.py"


rule plot_yields:
    """The model's yields against STAR's."""
    input:
        table=rules.collect_yields.output.table,
    output:
        **figure("results/figures/yields", "yields", "3. Beyond the paper", result="Yields"),
    log:
        "results/logs/plot_yields.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code("plot_yields"),
    script:
        "../../scripts/plot_yields.py"


rule predict_bes2:
    """Cumulants in STAR's acceptance."""
    input:
        yields=rules.fit_yields.output[0],
    output:
        "results/bes2/{energy}.parquet",
    log:
        "results/logs/bes2/{energy}.log",
    wildcard_constraints:
        energy=NUMBER,
    group:
        "comparison"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda wildcards: CAMPAIGN.bes2_inputs[wildcards.energy],
        code=code("predict_bes2"),
    script:
        "../../scripts/predict_bes2.py"


rule collect_bes2:
    """The predictions at every energy."""
    input:
        parts=lambda wildcards: expand(
            rules.predict_bes2.output, energy=needing_inputs(CAMPAIGN.bes2_inputs, "bes2")
        ),
    output:
        table="results/bes2/predictions.parquet",
        csv="results/bes2/predictions.csv",
    log:
        "results/logs/collect_bes2.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=settings(*MODEL),
        expected=lambda wildcards: [
            CAMPAIGN.yield_inputs[energy] | inputs
            for energy, inputs in CAMPAIGN.bes2_inputs.items()
        ],
        code=code("collect"),
    script:
        "../../scripts/collect.py"


rule compare_bes2:
    """χ² for each model and observable."""
    input:
        predictions=rules.collect_bes2.output.table,
    output:
        table="results/bes2/chi2.parquet",
        csv=report(
            "results/bes2/chi2.csv",
            caption="../report/chi2.rst",
            category="3. Beyond the paper",
            labels={"result": "BES-II: χ²"},
        ),
    log:
        "results/logs/compare_bes2.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        data=measured(CAMPAIGN.bes2_data),
        baselines=lambda wildcards: CAMPAIGN.baselines,
        code=code("compare_bes2"),
    script:
        "../../scripts/compare_bes2.py"


rule plot_bes2:
    """The models beside STAR and the baselines."""
    input:
        predictions=rules.collect_bes2.output.table,
    output:
        **figure(
            "results/figures/bes2_{figure}",
            "bes2",
            "3. Beyond the paper",
            result="BES-II: {figure}",
        ),
    log:
        "results/logs/plot_bes2_{figure}.log",
    wildcard_constraints:
        figure="|".join(BES2_FIGURES),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        figure="{figure}",
        data=measured(CAMPAIGN.bes2_data),
        baselines=lambda wildcards: CAMPAIGN.baselines,
        code=code("plot_bes2"),
    script:
        "../../scripts/plot_bes2.py"


rule export_hepdata:
    """The results as a HEPData submission."""
    input:
        cumulants="results/cumulants.parquet",
        bes2=[rules.collect_bes2.output.table] if "bes2" in CAMPAIGN.targets else [],
    output:
        "results/hepdata.zip",
    log:
        "results/logs/export_hepdata.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=settings(*MODEL, "efficiency"),
        code=code("export_hepdata"),
    script:
        "../../scripts/export_hepdata.py"
