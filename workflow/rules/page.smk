# The page of results.

from qcm.pipeline.page_texts import page_texts

SHOWN = ["paper", "validation", "claims"]
SHOWN += ["yields"] if CAMPAIGN.yield_inputs else []
SHOWN += ["bes2"] if CAMPAIGN.bes2_energies else []
SHOWN_TABLES = {
    "yields": {"yields": "results/yields.parquet"},
    "bes2": {
        "chi2": "results/bes2/chi2.parquet",
        "participants": "results/bes2/fits.parquet",
        "rapidity": "results/bes2/rapidity_fits.parquet",
        "windows": "results/bes2/windows_chi2.parquet",
    },
}


rule write_page:
    """Put the findings, the figures and the provenance on one page."""
    input:
        **{key: path for name in SHOWN for key, path in SHOWN_TABLES.get(name, {}).items()},
        net_proton="results/net_proton.parquet",
        claims=rules.check_claims.output.table,
        excited=rules.scan_excited.output.yields,
        figures=[
            path
            for name in SHOWN
            for path in getattr(rules, name).input
            if "results/scenarios/" not in path
        ],
    output:
        page="results/index.html",
        summary="results/summary.txt",
    log:
        "results/logs/write_page.log",
    conda:
        ENVIRONMENT
    params:
        **job(
            "write_page", **PROVENANCE, texts=packed(lambda: page_texts(HOME / "workflow/report"))
        ),
    script:
        SCRIPT


rule page:
    input:
        rules.write_page.output,
