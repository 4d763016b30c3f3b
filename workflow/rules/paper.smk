# The paper's figures.


rule scan_antibaryons:
    """Compute the antibaryon cumulants against z, for Fig. 1."""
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
    """Compute the primary net-proton cumulants against z, for Fig. 2."""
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


rule plot_scans:
    """Plot Figs. 1 and 2: antibaryons and primary net protons against z."""
    input:
        fig1_antibaryons=rules.scan_antibaryons.output[0],
        fig2_primary_net_protons=rules.scan_net_protons.output[0],
    output:
        **figures(PAPER, fig1_antibaryons="Fig. 1", fig2_primary_net_protons="Fig. 2"),
    log:
        "results/logs/plot_scans.log",
    conda:
        ENVIRONMENT
    params:
        **job("plot_scans"),
    script:
        SCRIPT


rule plot_fig3:
    """Plot Fig. 3, the net protons against energy, and the same for each expansion side by side."""
    input:
        table=rules.collect_net_protons.output.table,
    output:
        **figures(PAPER, "{run}", fig3_net_protons="Fig. 3", fig3_expansions="Fig. 3, converged"),
    log:
        "{run}/logs/plot_fig3.log",
    conda:
        ENVIRONMENT
    params:
        **job("plot_energies", data=packed(CAMPAIGN.fig3_data), departures=PARAMS.departures),
    script:
        SCRIPT
