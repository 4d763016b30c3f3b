"""The conversion of one energy's intermediate results to their files' columns, and back.

docs/stages.md explains the columns. Numbers in extended precision are kept as decimal text.
"""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from qcm.base.numerics import jets
from qcm.base.numerics.precision import from_text, to_text
from qcm.physics.counting.table import FTable
from qcm.physics.hadrons.kernels import HadronSet, Kernels, flavour_contents
from qcm.physics.hadrons.particles import FLAVOURS
from qcm.physics.taylor.average import AveragedMoments
from qcm.storage.rows import Columns
from qcm.storage.store import Stored

_SET_COLUMNS = ("k_baryons", "k_antibaryons", "k_mesons")


def f_table_columns(table: FTable) -> Columns:
    return {
        "quarks": table.quarks,
        "antiquarks": table.antiquarks,
        "mesons": table.antiquarks - 3 * table.antibaryons,
        "baryons": table.antibaryons + (table.quarks - table.antiquarks) // 3,
        "antibaryons": table.antibaryons,
        "log10_f": table.log10_counts(),
        "probability": table.probability,
    }


def f_table_from(stored: Stored) -> FTable:
    names = ("quarks", "antiquarks", "antibaryons", "probability")
    return FTable(*(np.array(stored.columns[name]) for name in names))


class KernelRow(NamedTuple):
    """A row of hadron_moments.parquet: one Taylor coefficient of the kernel of a set of hadrons."""

    k_baryons: int
    k_antibaryons: int
    k_mesons: int
    quark_power: int
    antiquark_power: int
    coefficient: str


class MomentRow(NamedTuple):
    """A row of decays.parquet: ⟨Xⁿ⟩ with the Taylor series cut after `taylor_order`."""

    observable: str
    decays: str
    taylor_order: int
    n: int
    moment: str
    independent_variance: float


def kernel_rows(kernels: Kernels) -> list[KernelRow]:
    return [
        KernelRow(*key, a, b, to_text(jet[a, b]))
        for key, jet in kernels.items()
        for a, b in zip(*jets.triangle(len(jet) - 1), strict=True)
    ]


def kernels_from(stored: Stored) -> Kernels:
    taylor_order = max(stored.columns["quark_power"])
    kernels: Kernels = defaultdict(lambda: jets.constant(0, taylor_order))
    for row in stored.rows(KernelRow):
        jet = kernels[HadronSet(row.k_baryons, row.k_antibaryons, row.k_mesons)]
        jet[row.quark_power, row.antiquark_power] = from_text(row.coefficient)
    return dict(kernels)


def averaged_columns(averaged: AveragedMoments) -> Columns:
    """Return the columns of fluctuations.parquet."""
    labels, exact, rounded = [], list[str](), []
    for cut, band in averaged.bands.items():
        for key, values in band.items():
            quark, antiquark = np.indices(values.shape).reshape(2, -1)
            contents = (
                flavour_contents(key.quarks)[quark],
                flavour_contents(key.antiquarks)[antiquark],
            )
            labels.append(np.hstack([np.tile([cut, *key], (values.size, 1)), *contents]))
            exact += map(to_text, values.ravel()) if values.dtype == object else [""] * values.size
            rounded.append(values.ravel().astype(float))
    names = ["taylor_order", *_SET_COLUMNS, *(f"n_{flavour}" for flavour in FLAVOURS)]
    columns = dict(zip(names, np.vstack(labels).T, strict=True))
    return columns | {"term": np.concatenate(rounded), "term_exact": exact}


def averaged_from(stored: Stored) -> AveragedMoments:
    """Return the moments in fluctuations.parquet, whose rows must be in their written order."""
    columns = stored.columns
    bands: dict[int, Any] = defaultdict(dict)
    start = 0
    while start < len(columns["term"]):
        key = HadronSet(*(columns[name][start] for name in _SET_COLUMNS))
        shape = len(flavour_contents(key.quarks)), len(flavour_contents(key.antiquarks))
        rows = slice(start, start + shape[0] * shape[1])
        if columns["term_exact"][start]:
            values = np.fromiter(map(from_text, columns["term_exact"][rows]), object)
        else:
            values = np.array(columns["term"][rows])
        bands[columns["taylor_order"][start]][key] = values.reshape(shape)
        start = rows.stop
    return AveragedMoments(dict(bands))
