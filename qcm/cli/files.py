"""The options `--output` and `--plot` of `predict` and `compare`."""

from argparse import Namespace
from pathlib import Path

import pandas as pd

from qcm.analysis.energies import BLUR_LAW
from qcm.analysis.setup import fluctuations_of
from qcm.analysis.shipped import SHIPPED, shipped_inputs
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError
from qcm.base.wording import listed
from qcm.cli.folder import collision_options, given_settings
from qcm.storage.store import write_frame

_SUFFIXES = {"plot": (".png", ".pdf", ".svg"), "output": (".csv", ".parquet")}


def check_suffixes(arguments: Namespace) -> None:
    """Refuse a name for `--output` or `--plot` whose suffix is no format that qcm writes."""
    for name, suffixes in _SUFFIXES.items():
        if (path := getattr(arguments, name)) and Path(path).suffix.lower() not in suffixes:
            raise InputError(f"the name of the {name} must end in one of {', '.join(suffixes)}")


def write_files(table: pd.DataFrame, arguments: Namespace) -> None:
    """Write the table and its figure, as far as the options ask for them."""
    if arguments.output:
        options = collision_options(arguments) | given_settings(arguments)
        write_frame(arguments.output, "predictions", table, options)
    if arguments.plot:
        _draw(table, arguments)


def _draw(table: pd.DataFrame, arguments: Namespace) -> None:
    from qcm.studies.plots.any_table import table_figure
    from qcm.studies.plots.style import save

    usual = table.sqrt_s_nn_gev.map(shipped_inputs().measured_system)
    table = table.assign(system=table.system.where(table.system.notna(), usual))
    model = fluctuations_of({"fluctuations": "rapidity"} | vars(arguments))
    save(table_figure(table, model, _remarks(table, arguments)).figure, [arguments.plot])


def _remarks(table: pd.DataFrame, arguments: Namespace) -> list[str]:
    """Return the figure's remarks on how this calculation differs from the fitted Au+Au model."""
    on_axes = (*Cuts._fields, "centrality", "fluctuations", "estimator")
    given = {name: v for name, v in given_settings(arguments).items() if name not in on_axes}
    given |= {name: getattr(arguments, name) for name in BLUR_LAW if name in arguments}
    if (fit := getattr(arguments, "fit", SHIPPED)) != SHIPPED:
        given["fit"] = fit
    remarks = [", ".join(f"{name} = {value}" for name, value in given.items())] if given else []
    predicted, inputs = table.dropna(subset=["model", "system"]), shipped_inputs()
    others = predicted[~predicted.system.isin(inputs.systems)]
    if lenders := sorted(set(map(inputs.measured_system, others.sqrt_s_nn_gev))):
        names = listed(list(others.system.unique()))
        remarks.append(f"{names}: inputs assumed as in {listed(lenders)} with as many participants")
    return remarks
