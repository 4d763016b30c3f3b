# The fit of the rapidity model, its tests in other windows, and its figures.


rule tabulate_fit:
    """Fit to STAR's ratios with the config's settings held, for a table like resources/fit.csv."""
    output:
        table="results/bes2/fit.parquet",
        csv="results/bes2/fit.csv",
    log:
        "results/logs/tabulate_fit.log",
    priority: LONGEST
    conda:
        ENVIRONMENT
    params:
        **job("tabulate_fit", **PARAMS.for_fit(), left_out=CAMPAIGN.left_out_of_fit()),
    script:
        SCRIPT


rule fit_rapidity:
    """Predict STAR's points with the fitted model, and repeat its fit with the inputs' errors."""
    input:
        fit=rules.tabulate_fit.output.table,
    output:
        predictions="results/bes2/rapidity.parquet",
        predictions_csv="results/bes2/rapidity.csv",
        covariances="results/bes2/rapidity_covariances.parquet",
        fits="results/bes2/rapidity_fits/errors.parquet",
        settings="results/bes2/rapidity_settings.parquet",
        settings_csv="results/bes2/rapidity_settings.csv",
        shares="results/bes2/rapidity_shares.parquet",
        shares_csv="results/bes2/rapidity_shares.csv",
    log:
        "results/logs/fit_rapidity.log",
    priority: LONGEST
    conda:
        ENVIRONMENT
    params:
        **job("fit_rapidity", **PARAMS.for_fit()),
    script:
        SCRIPT


rule vary_rapidity:
    """Repeat the rapidity model's fit under other assumptions."""
    input:
        fit=rules.tabulate_fit.output.table,
    output:
        assumptions="results/bes2/rapidity_fits/assumptions.parquet",
    log:
        "results/logs/vary_rapidity.log",
    priority: LONGEST
    conda:
        ENVIRONMENT
    params:
        **job("vary_rapidity", **PARAMS.for_fit()),
    script:
        SCRIPT


rule collect_rapidity_fits:
    """Join all variants of the rapidity model's fit, and give the range of its settings."""
    input:
        rules.fit_rapidity.output.fits,
        rules.vary_rapidity.output,
    output:
        table="results/bes2/rapidity_fits.parquet",
        csv=reported("results/bes2/rapidity_fits.csv", "fits", BEYOND, result="Rapidity: variants"),
    log:
        "results/logs/collect_rapidity_fits.log",
    conda:
        ENVIRONMENT
    params:
        **job("collect_rapidity_fits"),
    script:
        SCRIPT


rule predict_windows:
    """Predict STAR's scans of the window, other experiments' points and the user's points."""
    input:
        fit=rules.tabulate_fit.output.table,
    output:
        table="results/bes2/windows.parquet",
        csv="results/bes2/windows.csv",
        chi2="results/bes2/windows_chi2.parquet",
        chi2_csv="results/bes2/windows_chi2.csv",
    log:
        "results/logs/predict_windows.log",
    conda:
        ENVIRONMENT
    params:
        **job("predict_windows", **PARAMS.for_calibration(), data=packed(CAMPAIGN.other_windows)),
    script:
        SCRIPT


rule predict_classes:
    """Predict STAR's other centrality classes, also with other ways to select them."""
    input:
        fit=rules.tabulate_fit.output.table,
    output:
        table="results/bes2/classes.parquet",
        csv="results/bes2/classes.csv",
        chi2="results/bes2/classes_chi2.parquet",
        chi2_csv="results/bes2/classes_chi2.csv",
    log:
        "results/logs/predict_classes.log",
    priority: LONG
    conda:
        ENVIRONMENT
    params:
        **job("predict_classes", **PARAMS.for_calibration(), data=packed(CAMPAIGN.classes)),
    script:
        SCRIPT


rule plot_rapidity:
    """Plot the fitted rapidity model against the data."""
    input:
        predictions=rules.fit_rapidity.output.predictions,
        windows=rules.predict_windows.output.table,
        classes=rules.predict_classes.output.table,
    output:
        **figures(
            BEYOND,
            rapidity_ratios="Rapidity: seven ratios",
            rapidity_centrality="Rapidity: against centrality",
            rapidity_resolution="Rapidity: resolution and correction",
            rapidity_species="Rapidity: kaons and Λ",
            rapidity_y_scan="Rapidity: scan in y",
            rapidity_pt_scan="Rapidity: scan in pT",
            rapidity_alice="Rapidity: ALICE",
            rapidity_spectra="Rapidity: BRAHMS and NA49",
        ),
    log:
        "results/logs/plot_rapidity.log",
    conda:
        ENVIRONMENT
    params:
        **job(
            "plot_rapidity", data=packed(CAMPAIGN.bes2_data), baselines=packed(CAMPAIGN.baselines)
        ),
    script:
        SCRIPT
