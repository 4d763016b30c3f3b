"""`qcm predict`."""

from argparse import Namespace
from pathlib import Path

import pandas as pd

from qcm.api import predict as api
from qcm.base.errors import InputError
from qcm.cli.figure import check_suffix, draw
from qcm.cli.folder import collision_options, given_settings, note_ignored_config
from qcm.cli.printing import UNCORRECTED, print_json, print_predictions
from qcm.storage.store import write_frame


def predict(arguments: Namespace) -> None:
    check_suffix(arguments.plot)
    if arguments.output and Path(arguments.output).suffix.lower() not in (".csv", ".parquet"):
        raise InputError("the name of the output must end in .csv or .parquet")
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
    if arguments.output:
        write_frame(arguments.output, "predictions", table, options)
    draw(table, arguments)
    if table.model.isna().all():
        raise InputError(f"the model gives none of these points: {table.reason.iloc[0]}")


def _print(table: pd.DataFrame) -> None:
    print_predictions(table.to_dict("records"))
    if "stat_error" in table:
        print(UNCORRECTED)
