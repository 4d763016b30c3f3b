# Yields, the BES-II comparison, and the export to HEPData.

BES2_FIGURES = ("net_proton", "proton_factorial", "high_order")


rule fit_yields:
    """Fit x to the measured dN/dy."""
    output:
        "results/yields/{energy}.parquet",
    log:
        "results/logs/yields/{energy}.log",
    group:
        "comparison"
    conda:
        ENVIRONMENT
    params:
        **job("fit_yields", settings=PARAMS.for_yield_fit),
    script:
        SCRIPT


rule collect_yields:
    """The yields at every energy."""
    input:
        parts=lambda wildcards: expand(rules.fit_yields.output, energy=PARAMS.energies("yields")),
    output:
        table="results/yields.parquet",
        csv="results/yields.csv",
    log:
        "results/logs/collect_yields.log",
    conda:
        ENVIRONMENT
    params:
        **job("collect", settings=settings(*OF_MODEL), expected=PARAMS.each_energy("yields")),
    script:
        SCRIPT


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
    params:
        **job("plot_yields"),
    script:
        SCRIPT


rule predict_bes2:
    """Cumulants in STAR's acceptance."""
    input:
        yields=rules.fit_yields.output[0],
    output:
        "results/bes2/{energy}.parquet",
    log:
        "results/logs/bes2/{energy}.log",
    group:
        "comparison"
    conda:
        ENVIRONMENT
    params:
        **job(
            "predict_bes2",
            settings=lambda wildcards: plain(CAMPAIGN.bes2_inputs[wildcards.energy]),
        ),
    script:
        SCRIPT


rule collect_bes2:
    """The predictions at every energy."""
    input:
        parts=lambda wildcards: expand(rules.predict_bes2.output, energy=PARAMS.energies("bes2")),
    output:
        table="results/bes2/predictions.parquet",
        csv="results/bes2/predictions.csv",
    log:
        "results/logs/collect_bes2.log",
    conda:
        ENVIRONMENT
    params:
        **job("collect", settings=settings(*OF_MODEL), expected=PARAMS.each_energy("bes2")),
    script:
        SCRIPT


rule compare_bes2:
    """χ² for each model and observable."""
    input:
        predictions=rules.collect_bes2.output.table,
    output:
        table="results/bes2/chi2.parquet",
        csv=reported("results/bes2/chi2.csv", "chi2", "3. Beyond the paper", result="BES-II: χ²"),
    log:
        "results/logs/compare_bes2.log",
    conda:
        ENVIRONMENT
    params:
        **job("compare_bes2", data=packed(CAMPAIGN.bes2_data), baselines=packed(CAMPAIGN.baselines)),
    script:
        SCRIPT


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
    params:
        **job(
            "plot_bes2",
            figure="{figure}",
            data=packed(CAMPAIGN.bes2_data),
            baselines=packed(CAMPAIGN.baselines),
        ),
    script:
        SCRIPT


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
    params:
        **job("export_hepdata", settings=settings(*OF_MODEL, "efficiency")),
    script:
        SCRIPT
