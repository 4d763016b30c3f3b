# One point's chain of stages, and the tables that join the points.

ENERGY = f"energy/{NUMBER}"
POINT = f"(energy|z)/{NUMBER}"


rule fit_z:
    """Fit z to the measured p̄/p."""
    output:
        "{run}/{point}/fit.parquet",
    log:
        "{run}/logs/{point}/fit.log",
    wildcard_constraints:
        run=RUN,
        point=POINT,
    group:
        "point"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        settings=settings(*MODEL),
        code=code("fit_z"),
    script:
        "../../scripts/fit_z.py"


rule tabulate_queues:
    """Count the queues that give each outcome."""
    input:
        fit=rules.fit_z.output[0],
    output:
        "{run}/{point}/f_table.parquet",
    log:
        "{run}/logs/{point}/f_table.log",
    wildcard_constraints:
        run=RUN,
        point=ENERGY,
    group:
        "point"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        settings=settings("x", "rule"),
        code=code("tabulate_queues"),
    script:
        "../../scripts/tabulate_queues.py"


rule compute_hadron_moments:
    """The hadrons' moments at fixed quark numbers."""
    input:
        f_table=rules.tabulate_queues.output[0],
    output:
        "{run}/{point}/hadron_moments.parquet",
    log:
        "{run}/logs/{point}/hadron_moments.log",
    wildcard_constraints:
        run=RUN,
        point=ENERGY,
    group:
        "point"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        settings=settings("order", "mesons", "expansions"),
        code=code("compute_hadron_moments"),
    script:
        "../../scripts/compute_hadron_moments.py"


rule average_fluctuations:
    """Average over the quark numbers."""
    input:
        hadron_moments=rules.compute_hadron_moments.output[0],
    output:
        "{run}/{point}/fluctuations.parquet",
    log:
        "{run}/logs/{point}/fluctuations.log",
    wildcard_constraints:
        run=RUN,
        point=ENERGY,
    group:
        "point"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        settings=settings(*FLUCTUATIONS),
        code=code("average_fluctuations"),
    script:
        "../../scripts/average_fluctuations.py"


rule convolve_decays:
    """Apply spins, decays and efficiency."""
    input:
        fluctuations=rules.average_fluctuations.output[0],
    output:
        "{run}/{point}/decays.parquet",
    log:
        "{run}/logs/{point}/decays.log",
    wildcard_constraints:
        run=RUN,
        point=ENERGY,
    group:
        "point"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        settings=settings(*SPIN_AND_DECAYS, "efficiency", "observables", "decay_stages"),
        code=code("convolve_decays"),
    script:
        "../../scripts/convolve_decays.py"


rule compute_cumulants:
    """Turn the moments into cumulants."""
    input:
        previous=branch(
            lambda wildcards: wildcards.point.startswith("energy/"),
            then=rules.convolve_decays.output[0],
            otherwise=rules.fit_z.output[0],
        ),
    output:
        "{run}/{point}/cumulants.parquet",
    log:
        "{run}/logs/{point}/cumulants.log",
    wildcard_constraints:
        run=RUN,
        point=POINT,
    group:
        "point"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        settings=settings(*MODEL, *OUTPUT),
        code=code("compute_cumulants"),
    script:
        "../../scripts/compute_cumulants.py"


rule compute_covariances:
    """Covariances between the observables."""
    input:
        fit=rules.fit_z.output[0],
    output:
        "{run}/{point}/covariances.parquet",
    log:
        "{run}/logs/{point}/covariances.log",
    wildcard_constraints:
        run=RUN,
        point=POINT,
    group:
        "point"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        settings=settings(*MODEL, *OUTPUT),
        code=code("compute_covariances"),
    script:
        "../../scripts/compute_covariances.py"


rule collect_net_protons:
    """The net-proton cumulants of every point."""
    input:
        parts=lambda wildcards: in_run(wildcards, "cumulants.parquet"),
    output:
        table="{run}/net_proton.parquet",
        csv="{run}/net_proton.csv",
    log:
        "{run}/logs/net_proton.log",
    wildcard_constraints:
        run=RUN,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=settings(*MODEL, *OUTPUT),
        expected=each_point,
        observable="net-proton",
        code=code("collect"),
    script:
        "../../scripts/collect.py"


rule collect_cumulants:
    """The cumulants of every observable at every point."""
    input:
        parts=lambda wildcards: in_run(wildcards, "cumulants.parquet"),
    output:
        table="{run}/cumulants.parquet",
        csv="{run}/cumulants.csv",
    log:
        "{run}/logs/cumulants.log",
    wildcard_constraints:
        run=RUN,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=settings(*MODEL, *OUTPUT),
        expected=each_point,
        code=code("collect"),
    script:
        "../../scripts/collect.py"


rule collect_covariances:
    """The covariances at every point."""
    input:
        parts=lambda wildcards: in_run(wildcards, "covariances.parquet"),
    output:
        table="{run}/covariances.parquet",
        csv="{run}/covariances.csv",
    log:
        "{run}/logs/covariances.log",
    wildcard_constraints:
        run=RUN,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=settings(*MODEL, *OUTPUT),
        expected=each_point,
        code=code("collect"),
    script:
        "../../scripts/collect.py"
