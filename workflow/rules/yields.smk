# The fits to STAR's yields.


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


rule fit_strangeness:
    """Fit the strangeness too."""
    output:
        table="results/strangeness.parquet",
        csv="results/strangeness.csv",
    log:
        "results/logs/fit_strangeness.log",
    conda:
        ENVIRONMENT
    params:
        **job(
            "fit_strangeness",
            settings=settings(*OF_MODEL),
            energies=packed(lambda: list(CAMPAIGN.yield_inputs.values())),
        ),
    script:
        SCRIPT


rule plot_strangeness:
    """The fitted strangeness, and the yields with it."""
    input:
        table=rules.fit_strangeness.output.table,
    output:
        **figure(
            "results/figures/yields_strangeness",
            "yields_strangeness",
            "3. Beyond the paper",
            result="Strangeness",
        ),
    log:
        "results/logs/plot_strangeness.log",
    conda:
        ENVIRONMENT
    params:
        **job("plot_strangeness"),
    script:
        SCRIPT
