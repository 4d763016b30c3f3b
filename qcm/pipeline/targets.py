"""The workflow's named targets. This module imports nothing, so that `--help` can use it."""

TARGETS = {
    "tables": "each energy's six stages, and the tables that join them",
    "paper": "those tables and the paper's Figs. 1-3",
    "validation": "simulated events against the calculation",
    "claims": "a verdict on each of the paper's statements",
    "yields": "the fits to STAR's yields",
    "fit": "results/bes2/fit.csv, the fit to STAR's ratios at the config's settings",
    "bes2": "the fits to STAR's cumulants, and the comparisons with other data",
    "hepdata": "a HEPData submission",
    "page": "results/index.html, and all that it shows",
    "simulation": "events at the config's energies or z, split over several jobs",
}
