"""`qcm infer`, which fits settings to a table of measurements and prints the result."""

import math
from argparse import Namespace

from qcm.api import infer as api
from qcm.api.fitting.result import error_text
from qcm.cli.folder import note_ignored_config
from qcm.cli.printing import print_json, print_pulls, print_table
from qcm.model.settings import ABOUT

_FIT_OPTIONS = (
    "free",
    "per_energy",
    "systematics",
    "input_correlation",
    "centrality",
    "column",
    "given",
)


def infer(arguments: Namespace) -> None:
    given = {
        k: v
        for k, v in vars(arguments).items()
        if k in _FIT_OPTIONS or k.removesuffix("_error") in ABOUT
    }
    note_ignored_config(arguments)
    fit = api.infer(arguments.file, **given)
    if arguments.json:
        names = ("values", "errors", "intervals", "chi2", "points", "p_value", "problems")
        skipped = ["intervals"] if arguments.no_intervals else []
        summary = {name: None if name in skipped else getattr(fit, name) for name in names}
        print_json(
            summary
            | {"correlations": fit.correlations.to_dict(), "pulls": fit.pulls.to_dict("records")}
        )
        return
    chance = "" if math.isnan(fit.p_value) else f" (p = {fit.p_value:.2g})"
    free = f"with {len(fit.values)} settings free"
    print(f"chi2 = {fit.chi2:.4g} for {fit.points} points, {free}{chance}\n")
    errors = {name: error_text(fit, name, not arguments.no_intervals) for name in fit.values}
    print_table([(name, f"{value:.4g}", errors[name]) for name, value in fit.values.items()])
    if len(fit.values) > 1:
        print("\ncorrelations")
        print_table(
            [(name, *(f"{r:+.2f}" for r in row)) for name, row in fit.correlations.iterrows()]
        )
    print()
    print_pulls(fit.pulls.to_dict("records"))
