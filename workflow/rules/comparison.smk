# The unfitted models against BES-II, χ² of all models, and the export to HEPData.

BES2_CURVES = expand(
    "results/bes2/{name}.parquet", name=("predictions", "participants", "rapidity")
)


rule predict_bes2:
    """Predict the unfitted models' cumulants in STAR's acceptance."""
    output:
        expand("results/bes2/{energy}.parquet", energy=CAMPAIGN.bes2_energies),
    log:
        "results/logs/predict_bes2.log",
    conda:
        ENVIRONMENT
    params:
        **job("predict_bes2", **PARAMS.for_unfitted(), each=PARAMS.each_energy("bes2")),
    script:
        SCRIPT


rule collect_bes2:
    """Join the unfitted models' predictions at all energies into one table."""
    input:
        parts=rules.predict_bes2.output,
    output:
        table="results/bes2/predictions.parquet",
        csv="results/bes2/predictions.csv",
    log:
        "results/logs/collect_bes2.log",
    conda:
        ENVIRONMENT
    params:
        **job("collect", settings=settings(*OF_MODEL), expected=PARAMS.each_energy("bes2")),
    script:
        SCRIPT


rule compare_bes2:
    """Compute χ² for each model and observable."""
    input:
        predictions=BES2_CURVES,
        windows=rules.predict_windows.output.table,
        covariances=[
            rules.fit_participants.output.covariances,
            rules.fit_rapidity.output.covariances,
        ],
    output:
        table="results/bes2/chi2.parquet",
        csv=reported("results/bes2/chi2.csv", "chi2", BEYOND, result="BES-II: χ²"),
    log:
        "results/logs/compare_bes2.log",
    conda:
        ENVIRONMENT
    params:
        **job("compare_bes2", data=packed(CAMPAIGN.bes2_data), baselines=packed(CAMPAIGN.baselines)),
    script:
        SCRIPT


rule plot_bes2:
    """Plot the models without rapidities beside STAR and the baselines."""
    input:
        unfitted=rules.collect_bes2.output.table,
        fitted=rules.fit_participants.output.predictions,
        contours=rules.fit_participants.output.contours,
    output:
        **figures(
            BEYOND,
            bes2_net_proton="BES-II: net protons",
            bes2_proton_factorial="BES-II: protons",
            bes2_high_order="BES-II: high orders",
            fit_participants="Participants: six ratios",
            fit_contours="Participants: contours",
            fit_other_species="Participants: other species",
            fit_net_baryon="Participants: net baryons",
        ),
    log:
        "results/logs/plot_bes2.log",
    conda:
        ENVIRONMENT
    params:
        **job(
            "plot_bes2",
            data=packed(CAMPAIGN.bes2_data),
            baselines=packed(CAMPAIGN.baselines),
        ),
    script:
        SCRIPT


rule export_hepdata:
    """Write the results as a HEPData submission."""
    input:
        cumulants="results/cumulants.parquet",
        bes2=BES2_CURVES if "bes2" in CAMPAIGN.targets else [],
    output:
        "results/hepdata.zip",
    log:
        "results/logs/export_hepdata.log",
    conda:
        ENVIRONMENT
    params:
        **job("export_hepdata", settings=settings(*OF_MODEL, "efficiency", "feed_down")),
    script:
        SCRIPT
