# The paper's figures.


rule scan_antibaryons:
    """Antibaryon cumulants against z."""
    output:
        "results/paper/antibaryon_scan.parquet",
    log:
        "results/logs/scan_antibaryons.log",
    conda:
        ENVIRONMENT
    params:
        **job("scan_antibaryons"),
    script:
        SCRIPT


rule scan_net_protons:
    """Primary net-proton cumulants against z."""
    output:
        "results/paper/net_proton_scan.parquet",
    log:
        "results/logs/scan_net_protons.log",
    conda:
        ENVIRONMENT
    params:
        **job("scan_net_protons", settings=settings("strangeness", "decuplet_ratio")),
    script:
        SCRIPT


rule plot_fig1:
    """Antibaryons against z."""
    input:
        table=rules.scan_antibaryons.output[0],
    output:
        **figure(
            "results/figures/fig1_antibaryons", "fig1", "1. The paper", figure="Fig. 1", run=MAIN
        ),
    log:
        "results/logs/plot_fig1.log",
    conda:
        ENVIRONMENT
    params:
        **job("plot_scan", number=1),
    script:
        SCRIPT


rule plot_fig2:
    """Primary net protons against z."""
    input:
        table=rules.scan_net_protons.output[0],
    output:
        **figure(
            "results/figures/fig2_primary_net_protons",
            "fig2",
            "1. The paper",
            figure="Fig. 2",
            run=MAIN,
        ),
    log:
        "results/logs/plot_fig2.log",
    conda:
        ENVIRONMENT
    params:
        **job("plot_scan", number=2),
    script:
        SCRIPT


rule plot_fig3:
    """Net protons against energy."""
    input:
        table=rules.collect_net_protons.output.table,
    output:
        **figure(
            "{run}/figures/fig3_net_protons", "fig3", "1. The paper", figure="Fig. 3", run="{run}"
        ),
    log:
        "{run}/logs/plot_fig3.log",
    conda:
        ENVIRONMENT
    params:
        **job("plot_energies", data=packed(CAMPAIGN.fig3_data), side_by_side=False),
    script:
        SCRIPT


rule plot_fig3_expansions:
    """The same for each expansion, side by side."""
    input:
        table=rules.collect_net_protons.output.table,
    output:
        **figure(
            "{run}/figures/fig3_expansions",
            "fig3_expansions",
            "1. The paper",
            figure="Fig. 3, converged",
            run="{run}",
        ),
    log:
        "{run}/logs/plot_fig3_expansions.log",
    conda:
        ENVIRONMENT
    params:
        **job("plot_energies", data=packed(CAMPAIGN.fig3_data), side_by_side=True),
    script:
        SCRIPT
