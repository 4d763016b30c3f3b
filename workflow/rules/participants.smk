# The fit of the participants model, and its figures.


rule fit_participants:
    """Fit two settings to C2/<p+pbar>, vary the assumptions, and predict the rest."""
    output:
        predictions="results/bes2/participants.parquet",
        predictions_csv="results/bes2/participants.csv",
        covariances="results/bes2/participants_covariances.parquet",
        contours="results/bes2/contours.parquet",
        fits="results/bes2/fits.parquet",
        fits_csv=reported("results/bes2/fits.csv", "fits", BEYOND, result="Fit: variants"),
        efficiencies="results/bes2/efficiencies.parquet",
        efficiencies_csv=reported(
            "results/bes2/efficiencies.csv",
            "efficiencies",
            BEYOND,
            result="Fit: efficiencies",
        ),
        antiprotons="results/bes2/antiprotons.parquet",
        antiprotons_csv=reported(
            "results/bes2/antiprotons.csv",
            "antiprotons",
            BEYOND,
            result="Fit: antiprotons",
        ),
    log:
        "results/logs/fit_participants.log",
    priority: LONG
    conda:
        ENVIRONMENT
    params:
        **job(
            "fit_participants",
            settings=settings(*OF_MODEL, "feed_down"),
            energies=packed(CAMPAIGN.fit_energies),
            data=packed(CAMPAIGN.star_bes2_data),
        ),
    script:
        SCRIPT


rule plot_participants:
    """The fitted model against STAR."""
    input:
        predictions=rules.fit_participants.output.predictions,
        contours=rules.fit_participants.output.contours,
    output:
        **figures(
            BEYOND,
            fit_participants="Participants: six ratios",
            fit_contours="Participants: contours",
            fit_other_species="Participants: other species",
            fit_net_baryon="Participants: net baryons",
        ),
    log:
        "results/logs/plot_participants.log",
    conda:
        ENVIRONMENT
    params:
        **job(
            "plot_participants",
            data=packed(CAMPAIGN.bes2_data),
            baselines=packed(CAMPAIGN.baselines),
        ),
    script:
        SCRIPT
