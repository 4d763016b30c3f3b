# The report on the paper's statements, and the provenance.

from qcm.pipeline.provenance import software

PROVENANCE = {
    "settings": settings(*OF_MODEL, *OF_OUTPUT),
    "software": packed(software),
    "ratios": packed(
        lambda: [(r.sqrt_s_nn_gev, r.ratio, r.error) for r in CAMPAIGN.main.ratios.values()]
    ),
}


rule scan_readings:
    """Compute Fig. 3 on a fine grid in two readings of the paper: s and s̄ tied, and untied."""
    input:
        net_proton="results/net_proton.parquet",
    output:
        "results/paper/readings.parquet",
    log:
        "results/logs/scan_readings.log",
    conda:
        ENVIRONMENT
    params:
        **job("scan_readings", settings=settings(*OF_MODEL), data=packed(CAMPAIGN.fig3_data)),
    script:
        SCRIPT


rule plot_readings:
    """Plot Fig. 3 with s and s̄ tied and untied, beside the data."""
    input:
        readings=rules.scan_readings.output[0],
    output:
        **figures(CHECKS, fig3_readings="Readings"),
    log:
        "results/logs/plot_readings.log",
    conda:
        ENVIRONMENT
    params:
        **job("plot_readings", data=packed(CAMPAIGN.fig3_data), departures=PARAMS.departures),
    script:
        SCRIPT


rule scan_excited:
    """Compute the net-proton ratios and the yields against excited_ratio."""
    output:
        curves="results/excited/net_protons.parquet",
        yields="results/excited/yields.parquet",
    log:
        "results/logs/scan_excited.log",
    priority: LONG
    conda:
        ENVIRONMENT
    params:
        **job(
            "scan_excited",
            settings=settings(*OF_MODEL),
            energies=packed(lambda: list(CAMPAIGN.yield_inputs.values())),
        ),
    script:
        SCRIPT


rule plot_excited:
    """Plot how excited states change the net-proton ratios and the yields' χ²."""
    input:
        curves=rules.scan_excited.output.curves,
        yields=rules.scan_excited.output.yields,
    output:
        **figures(BEYOND, excited="Excited states"),
    log:
        "results/logs/plot_excited.log",
    conda:
        ENVIRONMENT
    params:
        **job("plot_excited"),
    script:
        SCRIPT


rule check_claims:
    """Derive a verdict on each statement of the paper."""
    input:
        fig1=rules.scan_antibaryons.output[0],
        fig2=rules.scan_net_protons.output[0],
        readings=rules.scan_readings.output[0],
        pulls=rules.compare_validation.output.pulls,
        excited=rules.scan_excited.output.curves,
    output:
        table="results/claims.parquet",
        markdown="results/claims.md",
        html=reported("results/claims.html", "claims", CHECKS, result="Claims"),
    log:
        "results/logs/check_claims.log",
    conda:
        ENVIRONMENT
    params:
        **job(
            "check_claims",
            settings=settings(*OF_MODEL),
            data=packed(CAMPAIGN.fig3_data),
            departures=PARAMS.departures,
        ),
    script:
        SCRIPT


rule record_provenance:
    """List the versions and settings."""
    output:
        reported(
            "results/provenance.html",
            "provenance",
            "4. Provenance",
            result="Versions and settings",
        ),
    log:
        "results/logs/record_provenance.log",
    conda:
        ENVIRONMENT
    params:
        **job("record_provenance", **PROVENANCE),
    script:
        SCRIPT
