# The paper's figures.


rule scan_antibaryons:
    """Antibaryon cumulants against z."""
    output:
        "results/paper/antibaryon_scan.parquet",
    log:
        "results/logs/scan_antibaryons.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code("scan_antibaryons"),
    script:
        "../../scripts/scan_antibaryons.py"


rule scan_net_protons:
    """Primary net-proton cumulants against z."""
    output:
        "results/paper/net_proton_scan.parquet",
    log:
        "results/logs/scan_net_protons.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=settings("strangeness", "decuplet_ratio"),
        code=code("scan_net_protons"),
    script:
        "../../scripts/scan_net_protons.py"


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
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        number=1,
        code=code("plot_scan"),
    script:
        "../../scripts/plot_scan.py"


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
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        number=2,
        code=code("plot_scan"),
    script:
        "../../scripts/plot_scan.py"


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
    wildcard_constraints:
        run=RUN,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        data=measured(CAMPAIGN.fig3_data),
        side_by_side=False,
        code=code("plot_energies"),
    script:
        "../../scripts/plot_energies.py"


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
    wildcard_constraints:
        run=RUN,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        data=measured(CAMPAIGN.fig3_data),
        side_by_side=True,
        code=code("plot_energies"),
    script:
        "../../scripts/plot_energies.py"
