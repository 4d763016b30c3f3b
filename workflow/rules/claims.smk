# The report on the paper's statements, and the provenance.


rule check_claims:
    """Derive a verdict on each statement."""
    input:
        fig1=rules.scan_antibaryons.output[0],
        fig2=rules.scan_net_protons.output[0],
        net_proton="results/net_proton.parquet",
        pulls=rules.compare_validation.output.pulls,
    output:
        markdown="results/claims.md",
        html=reported("results/claims.html", "claims", "2. Checks", result="Claims"),
    log:
        "results/logs/check_claims.log",
    conda:
        ENVIRONMENT
    params:
        **job("check_claims", settings=settings(*OF_MODEL), data=packed(CAMPAIGN.fig3_data)),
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
        **job(
            "record_provenance",
            settings=settings(*OF_MODEL, *OF_OUTPUT),
            ratios=packed(lambda: [row[:3] for row in CAMPAIGN.main.ratios.values()]),
        ),
    script:
        SCRIPT
