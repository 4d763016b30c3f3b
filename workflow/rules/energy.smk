# The paper's chain of stages at one energy.


rule fit_z:
    """Fit z to the measured p̄/p."""
    output:
        "{run}/energy/{energy}/fit.parquet",
    log:
        "{run}/logs/energy/{energy}/fit.log",
    group:
        "point"
    conda:
        ENVIRONMENT
    params:
        **job("fit_z", settings=at_point(*OF_MODEL), **PARAMS.for_first_stage()),
    script:
        SCRIPT


rule tabulate_queues:
    """Count the queues that give each outcome."""
    input:
        fit=rules.fit_z.output[0],
    output:
        "{run}/energy/{energy}/f_table.parquet",
    log:
        "{run}/logs/energy/{energy}/f_table.log",
    group:
        "point"
    conda:
        ENVIRONMENT
    params:
        **job("tabulate_queues", settings=at_point("x", "rule")),
    script:
        SCRIPT


rule compute_hadron_moments:
    """Compute the hadrons' moments at fixed quark numbers."""
    input:
        f_table=rules.tabulate_queues.output[0],
    output:
        "{run}/energy/{energy}/hadron_moments.parquet",
    log:
        "{run}/logs/energy/{energy}/hadron_moments.log",
    group:
        "point"
    conda:
        ENVIRONMENT
    params:
        **job("compute_hadron_moments", settings=at_point("order", "mesons", "expansions")),
    script:
        SCRIPT


rule average_fluctuations:
    """Average the hadrons' moments over the fluctuating quark numbers."""
    input:
        hadron_moments=rules.compute_hadron_moments.output[0],
    output:
        "{run}/energy/{energy}/fluctuations.parquet",
    log:
        "{run}/logs/energy/{energy}/fluctuations.log",
    group:
        "point"
    conda:
        ENVIRONMENT
    params:
        **job("average_fluctuations", settings=at_point(*OF_FLUCTUATIONS)),
    script:
        SCRIPT


rule convolve_decays:
    """Apply spins, decays and efficiency."""
    input:
        fluctuations=rules.average_fluctuations.output[0],
    output:
        "{run}/energy/{energy}/decays.parquet",
    log:
        "{run}/logs/energy/{energy}/decays.log",
    group:
        "point"
    conda:
        ENVIRONMENT
    params:
        **job(
            "convolve_decays",
            settings=at_point(
                *OF_SPECTRUM, "efficiency", "feed_down", "observables", "decay_stages"
            ),
        ),
    script:
        SCRIPT


rule compute_cumulants:
    """Turn the moments into cumulants."""
    input:
        decays=rules.convolve_decays.output[0],
    output:
        "{run}/energy/{energy}/cumulants.parquet",
    log:
        "{run}/logs/energy/{energy}/cumulants.log",
    wildcard_constraints:
        run=PARAMS.runs_with_chain(),
    group:
        "point"
    conda:
        ENVIRONMENT
    params:
        **job("compute_cumulants", settings=at_point(*OF_MODEL, *OF_OUTPUT)),
    script:
        SCRIPT
