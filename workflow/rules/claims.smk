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
        html=report(
            "results/claims.html",
            caption="../report/claims.rst",
            category="2. Checks",
            labels={"result": "Claims"},
        ),
    log:
        "results/logs/check_claims.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=settings(*MODEL),
        data=measured(CAMPAIGN.fig3_data),
        code=code("check_claims"),
    script:
        "../../scripts/check_claims.py"


rule record_provenance:
    """List the versions and settings."""
    output:
        report(
            "results/provenance.html",
            caption="../report/provenance.rst",
            category="4. Provenance",
            labels={"result": "Versions and settings"},
        ),
    log:
        "results/logs/record_provenance.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=settings(*MODEL, *OUTPUT),
        ratios=lambda wildcards: [CAMPAIGN.main.measured(energy) for energy in CAMPAIGN.main.ratios],
        code=code("record_provenance"),
    script:
        "../../scripts/record_provenance.py"
