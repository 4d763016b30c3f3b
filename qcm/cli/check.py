"""`qcm check`, which prints what qcm reads from a file."""

from argparse import Namespace
from collections.abc import Callable
from typing import NamedTuple

from qcm.analysis.fits import as_table
from qcm.analysis.shipped import fits_option
from qcm.api.given import given_option
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, unknown_name
from qcm.base.fit_table import FitTableRow
from qcm.base.measured import RATIO, Measurement, PointRow, stated_datasets
from qcm.cli.printing import print_json, print_table
from qcm.model.tables import tables_option
from qcm.physics.hadrons.particles import content_text
from qcm.reading import measured, model_tables
from qcm.reading.hadrons import read_hadron_table
from qcm.reading.nucleus import read_nucleus
from qcm.reading.ratios import read_pbar_p
from qcm.reading.selection_tables import read_estimator, read_geometry
from qcm.storage.rows import Table, as_columns


class _QuarkCumulantRow(NamedTuple):
    flavours: str
    value: float
    times: str


class _HadronRow(NamedTuple):
    name: str
    pdg: int | None
    quarks: str
    multiplet: str
    weight: float


def _ratios(options: Namespace) -> Table:
    rows = read_pbar_p(options.file, options.column, options.centrality, options.given)
    return [
        PointRow(
            r.sqrt_s_nn_gev, *RATIO, r.centrality, r.ratio, r.error, r.system or None, r.cuts
        )._replace(n_part=r.n_part)
        for r in rows
    ]


def _points(rows: list[Measurement]) -> Table:
    return {**as_columns(list(map(PointRow.of, rows))), **stated_datasets(rows)}


def _participants(options: Namespace) -> Table:
    points = measured.read_participants(options.file, options.centrality, options.given)
    return {"sqrt_s_nn_gev": [p.sqrt_s_nn_gev for p in points], "n_part": [p.value for p in points]}


def _fit(options: Namespace) -> Table:
    rows = as_table(fits_option(options.file).values())
    return {name: [getattr(row, name) for row in rows] for name in FitTableRow._fields[:4]}


def _decays(options: Namespace) -> Table:
    hadrons = read_hadron_table(options.hadron_table) if options.hadron_table else None
    channels = model_tables.read_decay_table(options.file, hadrons).channels
    return dict(as_columns(channels)) | {"daughters": [" ".join(c.daughters) for c in channels]}


def _hadrons(options: Namespace) -> Table:
    table, _ = tables_option(options.file, None)
    assert table
    rows = table.rows
    return [
        _HadronRow(h.name, h.code or None, content_text(h.content), h.multiplet, h.weight)
        for h in rows
    ]


def _quark_cumulants(options: Namespace) -> Table:
    entries = model_tables.read_quark_cumulants(options.file).entries
    return [
        _QuarkCumulantRow(content_text(content), value, times) for content, value, times in entries
    ]


def _estimator(options: Namespace) -> Table:
    estimator = read_estimator(options.file)
    return {name: [value] for name, value in vars(estimator).items()} | {
        "species": [" ".join(estimator.species)]
    }


def _geometry(options: Namespace) -> Table:
    chances = {n: chance for n, chance in enumerate(read_geometry(options.file).chances) if chance}
    return {"n_part": list(chances), "probability": list(chances.values())}


_KINDS: dict[str, Callable[[Namespace], Table]] = {
    "pbar_p": _ratios,
    "yields": lambda options: _points(
        measured.read_yields(options.file, options.centrality, options.given)
    ),
    "measurements": lambda options: _points(
        measured.read_cumulants(options.file, options.column, options.centrality, options.given)
    ),
    "participants": _participants,
    "decay_table": _decays,
    "hadron_table": _hadrons,
    "fluctuations": _quark_cumulants,
    "estimator": _estimator,
    "system": lambda options: [read_nucleus(options.file)],
    "fit": _fit,
    "geometry": _geometry,
}


def check(arguments: Namespace) -> None:
    kind = arguments.kind.replace("-", "_")
    if kind not in _KINDS:
        raise unknown_name("kind of table", arguments.kind, _KINDS)
    if arguments.column and kind not in ("pbar_p", "measurements"):
        raise InputError("--column applies only to pbar_p and measurements")
    arguments.given = given_option(arguments.given)
    if arguments.given and kind not in ("pbar_p", "measurements", "yields", "participants"):
        raise InputError("--given applies only to tables of measured values")
    columns = as_columns(_KINDS[kind](arguments))
    if not arguments.json:
        optional = (*Cuts._fields, "estimator", "n_part")
        unknown = [name for name in optional if set(columns.get(name, [0])) == {None}]
        columns = {name: cells for name, cells in columns.items() if name not in unknown}
    rows = list(zip(*columns.values(), strict=True))
    if arguments.json:
        print_json([dict(zip(columns, row, strict=True)) for row in rows])
    else:
        print_table([list(columns), *([_cell(value) for value in row] for row in rows)])


def _cell(value: object) -> str:
    return "-" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
