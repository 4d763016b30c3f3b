# The fit of the participants model.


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
        **job("fit_participants", **PARAMS.for_fit()),
    script:
        SCRIPT
