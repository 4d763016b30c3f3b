"""`qcm predict`, which prints the fitted model's values over energies, classes and cuts."""

from argparse import Namespace

import pandas as pd

from qcm.api import predict as api
from qcm.base.errors import InputError
from qcm.cli.files import check_suffixes, write_files
from qcm.cli.folder import collision_options, given_settings, note_ignored_config
from qcm.cli.printing import UNCORRECTED, print_json, print_predictions


def predict(arguments: Namespace) -> None:
    check_suffixes(arguments)
    note_ignored_config(arguments)
    options = collision_options(arguments) | given_settings(arguments)
    options |= {
        name: getattr(arguments, name) for name in ("energy", "events") if name in arguments
    }
    table = api.predict(arguments.quantities, band=not arguments.no_band, **options)
    if arguments.json:
        print_json(table.to_dict("records"))
    else:
        _print(table)
    write_files(table, arguments)
    if table.model.isna().all():
        raise InputError(f"the model gives none of these points: {table.reason.iloc[0]}")


def _print(table: pd.DataFrame) -> None:
    print_predictions(table.to_dict("records"))
    if "stat_error" in table:
        print(UNCORRECTED)
