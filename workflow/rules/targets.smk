# The named targets: `snakemake -j8 bes2`, or `targets: [paper, bes2]` in the config.


rule tables:
    """Build the joined tables and each point's stages, so that a deleted stage is rebuilt too."""
    input:
        expand(
            "{run}/{table}.{kind}",
            run=CAMPAIGN.runs,
            table=("net_proton", "cumulants"),
            kind=("parquet", "csv"),
        ),
        [
            f"{folder}/{point}/{stage}.parquet"
            for folder, run in CAMPAIGN.runs.items()
            for point in run.points
            for stage in run.stages(point)
        ],
        [
            f"{folder}/covariances.csv"
            for folder, run in CAMPAIGN.runs.items()
            if len(run.request.observables) > 1
        ],


rule paper:
    input:
        rules.tables.input,
        rules.plot_scans.output,
        expand(
            rules.plot_fig3.output,
            run=[
                folder
                for folder, run in CAMPAIGN.runs.items()
                if run.points[0].startswith("energy/")
            ],
        ),


rule validation:
    input:
        rules.compare_validation.output,
        rules.plot_validation.output,
        rules.validate_rapidity.output,


rule claims:
    input:
        rules.check_claims.output,
        rules.plot_readings.output if CAMPAIGN.main.points[0].startswith("energy/") else [],
        rules.plot_excited.output,
        rules.record_provenance.output,


rule yields:
    input:
        rules.collect_yields.output,
        rules.plot_yields.output,
        rules.fit_strangeness.output,


rule fit:
    input:
        rules.tabulate_fit.output,


rule bes2:
    input:
        rules.collect_bes2.output,
        rules.compare_bes2.output,
        rules.plot_bes2.output,
        rules.fit_participants.output,
        rules.fit_rapidity.output,
        rules.collect_rapidity_fits.output,
        rules.tabulate_fit.output,
        rules.predict_windows.output,
        rules.predict_classes.output,
        rules.plot_rapidity.output,


rule hepdata:
    input:
        rules.export_hepdata.output,


rule simulation:
    input:
        expand(rules.merge_shards.output, point=CAMPAIGN.main.points),


# Earlier releases had these rules, so their names stay as targets. Other rules draw the figures.
rule plot_fig1:
    input:
        rules.plot_scans.output.fig1_antibaryons_png,


rule plot_fig2:
    input:
        rules.plot_scans.output.fig2_primary_net_protons_png,


rule plot_distribution:
    input:
        rules.plot_validation.output.distribution_png,


rule plot_strangeness:
    input:
        rules.plot_yields.output.yields_strangeness_png,
