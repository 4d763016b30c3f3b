"""`qcm compare`, which prints the fitted model beside a table of measurements."""

from argparse import Namespace

import pandas as pd

from qcm.analysis.chi2 import chi2_of, compared_rows
from qcm.api import compare as api
from qcm.base.errors import InputError
from qcm.base.wording import given_as
from qcm.cli.files import check_suffixes, write_files
from qcm.cli.folder import collision_options, given_settings, note_ignored_config
from qcm.cli.printing import print_json, print_pulls
from qcm.reading.cells.centrality import classes_from_middles


def compare(arguments: Namespace) -> None:
    check_suffixes(arguments)
    note_ignored_config(arguments)
    part = {name: getattr(arguments, name) for name in ("centrality", "column", "given")}
    table = api.compare(
        arguments.file,
        band=not arguments.no_band,
        **part,
        **collision_options(arguments),
        **given_settings(arguments),
    )
    if arguments.json:
        print_json(table.to_dict("records"))
    else:
        print_pulls(table.to_dict("records"))
        print(f"\n{_summary(table)}")
    write_files(table, arguments)
    if table.model.isna().all():
        raise InputError(
            f"the model gives none of these points: {table.reason.iloc[0]}{_centrality_hint(table)}"
        )


def _centrality_hint(table: pd.DataFrame) -> str:
    """Return advice on `--given` if the table's centralities look like the middles of classes."""
    first = table[(table.particle == table.particle[0]) & (table.observable == table.observable[0])]
    classes = classes_from_middles(map(str, first.centrality))
    return (
        ". If the table's centralities are the middles of classes, use "
        f"{given_as('centrality', ','.join(classes))}"
        if classes
        else ""
    )


def _summary(table: pd.DataFrame) -> str:
    """Return the line with χ² of all compared points, and of those that nothing is tuned to."""
    every = compared_rows(table)
    free = every[every.tuned.isna()]
    text = f"chi2 = {chi2_of(every):.4g} for {len(every)} of {len(table)} points"
    if len(free) < len(every):
        text += f", and {chi2_of(free):.4g} for the {len(free)} that nothing is tuned to"
    return text + ", with the data's errors alone"
