# The fits to STAR's yields.


rule fit_yields:
    """Fit x to the measured dN/dy."""
    output:
        expand("results/yields/{energy}.parquet", energy=CAMPAIGN.yield_inputs),
    log:
        "results/logs/fit_yields.log",
    conda:
        ENVIRONMENT
    params:
        **job("fit_yields", settings=settings(*OF_MODEL), each=PARAMS.each_energy("yields")),
    script:
        SCRIPT


rule collect_yields:
    """Join the yields at all energies into one table."""
    input:
        parts=rules.fit_yields.output,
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


rule fit_strangeness:
    """Fit the yields with the strangeness free too."""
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


rule plot_yields:
    """Plot the model's yields against STAR's."""
    input:
        table=rules.collect_yields.output.table,
        strangeness=rules.fit_strangeness.output.table,
    output:
        **figures(BEYOND, yields="Yields", yields_strangeness="Strangeness"),
    log:
        "results/logs/plot_yields.log",
    conda:
        ENVIRONMENT
    params:
        **job("plot_yields"),
    script:
        SCRIPT
