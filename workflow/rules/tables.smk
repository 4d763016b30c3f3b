# Points that are given by z, and the tables that join all points (energies and values of z).


rule take_z:
    """Write the mean quark numbers at a given z, in the place of a fit to p̄/p."""
    output:
        "{run}/z/{z}/fit.parquet",
    log:
        "{run}/logs/z/{z}/fit.log",
    group:
        "point"
    conda:
        ENVIRONMENT
    params:
        **job("take_z", settings=at_point(*OF_MODEL)),
    script:
        SCRIPT


ruleorder: compute_cumulants > compute_directly


rule compute_directly:
    """Compute a point's cumulants in one step, for a given z or for the saddle point alone."""
    input:
        fit="{run}/{point}/fit.parquet",
    output:
        "{run}/{point}/cumulants.parquet",
    log:
        "{run}/logs/{point}/cumulants.log",
    group:
        "point"
    conda:
        ENVIRONMENT
    params:
        **job("compute_directly", settings=at_point(*OF_MODEL, *OF_OUTPUT)),
    script:
        SCRIPT


rule compute_covariances:
    """Compute the covariances between the observables."""
    input:
        fit="{run}/{point}/fit.parquet",
    output:
        "{run}/{point}/covariances.parquet",
    log:
        "{run}/logs/{point}/covariances.log",
    group:
        "point"
    conda:
        ENVIRONMENT
    params:
        **job("compute_covariances", settings=at_point(*OF_MODEL, *OF_OUTPUT)),
    script:
        SCRIPT


rule collect_net_protons:
    """Join the net-proton cumulants of all points into one table."""
    input:
        parts=PARAMS.point_files("cumulants.parquet"),
    output:
        table="{run}/net_proton.parquet",
        csv="{run}/net_proton.csv",
    log:
        "{run}/logs/net_proton.log",
    conda:
        ENVIRONMENT
    params:
        **job(
            "collect",
            settings=of_points(*OF_MODEL, *OF_OUTPUT),
            expected=PARAMS.each_point,
            observable="net-proton",
        ),
    script:
        SCRIPT


rule collect_cumulants:
    """Join the cumulants of all observables and points into one table."""
    input:
        parts=PARAMS.point_files("cumulants.parquet"),
    output:
        table="{run}/cumulants.parquet",
        csv="{run}/cumulants.csv",
    log:
        "{run}/logs/cumulants.log",
    conda:
        ENVIRONMENT
    params:
        **job("collect", settings=of_points(*OF_MODEL, *OF_OUTPUT), expected=PARAMS.each_point),
    script:
        SCRIPT


rule collect_covariances:
    """Join the covariances of all points into one table."""
    input:
        parts=PARAMS.point_files("covariances.parquet"),
    output:
        table="{run}/covariances.parquet",
        csv="{run}/covariances.csv",
    log:
        "{run}/logs/covariances.log",
    conda:
        ENVIRONMENT
    params:
        **job("collect", settings=of_points(*OF_MODEL, *OF_OUTPUT), expected=PARAMS.each_point),
    script:
        SCRIPT
