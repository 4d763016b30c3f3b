"""Reading the tables that define the model: decay channels and joint quark cumulants."""

import re
from functools import cache, partial
from typing import NamedTuple

from qcm.base.errors import InputError, integer_within, number_within, unknown_name
from qcm.base.limits import MAX_ORDER
from qcm.base.markup import plain
from qcm.base.paths import BUNDLE, EXCITED_DECAYS, PathLike
from qcm.physics.decays.table import Channel, DecayTable, checked_channel
from qcm.physics.fluctuations.models import SCALES, TabulatedFluctuations
from qcm.physics.hadrons.particles import FLAVOURS, Content
from qcm.physics.hadrons.table import HadronTable
from qcm.reading.cells.notes import Notes
from qcm.reading.columns.label_parser import parse
from qcm.reading.files.block import Block, Columns, Row
from qcm.reading.files.reader import read_one_table
from qcm.reading.files.values import read_value
from qcm.reading.hadrons import default_hadron_table
from qcm.reading.shipped import shipped_rows

_DECAY_COLUMNS: Columns = {
    "parent": r"parent|mother|resonance",
    "daughters": r"daughters?|products?|final state",
    "fraction": r"(fraction|br|branching( fraction| ratio)?)( %| percent)?",
    "force": r"force|interaction",
}
_CUMULANT_COLUMNS = {"flavours": r"flavou?rs?|quarks", "value": r"value|cumulant"}
_FORCE_SPELLINGS = {"em": "strong", "electromagnetic": "strong"}
_LARGEST_CUMULANT = 1e30


def read_decay_table(path: PathLike, hadrons: HadronTable | None = None) -> DecayTable:
    """Return the decays in a file, which may name any shipped hadron and any of `hadrons`."""
    known = hadrons.including(default_hadron_table()) if hadrons else default_hadron_table()
    return read_one_table(path, "decay_table", _DECAY_COLUMNS, partial(_decay_table, known))


def _decay_table(hadrons: HadronTable, blocks: list[Block], notes: Notes) -> DecayTable:
    channels = []
    for block in blocks:
        for row, cells in block.records(_DECAY_COLUMNS):
            fraction = number_in(block, row, "fraction", _DECAY_COLUMNS)
            force = _FORCE_SPELLINGS.get(cells["force"].lower(), cells["force"].lower())
            daughters = tuple(plain(cells["daughters"]).replace(",", " ").split())
            with block.blaming(row):
                given = Channel(cells["parent"], daughters, fraction, force)
                channels.append(checked_channel(given, hadrons))
    try:
        return DecayTable.from_channels(channels, hadrons)
    except InputError as error:
        raise InputError(f"{notes.origin}: {error}") from None


@cache
def default_decay_table() -> DecayTable:
    return read_decay_table(BUNDLE / "resources" / "decays.csv")


@cache
def excited_decay_table() -> DecayTable:
    return read_decay_table(EXCITED_DECAYS)


class FractionRange(NamedTuple):
    """The branching fraction of one decay channel, with the ends of PDG's range for it."""

    parent: str
    daughters: tuple[str, ...]
    fraction: float
    low: float
    high: float
    source: str  # the channels of one PDG mode move together


def excited_ranges() -> list[FractionRange]:
    """Return the range of each branching fraction in the shipped decays of the excited states."""
    return [
        FractionRange(
            row["parent"],
            tuple(row["daughters"].split()),
            float(row["fraction"]),
            float(row["low"]),
            float(row["high"]),
            row["source"],
        )
        for row in shipped_rows(EXCITED_DECAYS)
    ]


def read_quark_cumulants(path: PathLike) -> TabulatedFluctuations:
    return read_one_table(path, "fluctuations", _CUMULANT_COLUMNS, _quark_cumulants)


def _quark_cumulants(blocks: list[Block], _: Notes) -> TabulatedFluctuations:
    entries, lines = [], dict[Content, int]()
    for block in blocks:
        columns = {**_CUMULANT_COLUMNS, "times": r"times|scale|per|units?"}
        # A misspelt `times` would silently rescale every value.
        for name in block.header:
            if not re.fullmatch(
                "|".join([*columns.values(), "notes?|comments?|remarks?|source|"]), name.lower()
            ):
                with block.blaming(Row(block.line, [])):
                    raise unknown_name("column", name, [*columns, "note"])
        for row, cells in block.records(columns):
            value = number_in(block, row, "value", columns)
            with block.blaming(row):
                number_within("a cumulant", value, -_LARGEST_CUMULANT, _LARGEST_CUMULANT)
                content, scale = _content(cells["flavours"]), cells.get("times", "").lower()
                if scale not in ("", "-", *SCALES):
                    raise unknown_name("scale", scale, SCALES)
                if content in lines:
                    raise InputError(f"this cumulant is already on line {lines[content]}")
            lines[content] = row.line
            entries.append((content, value, scale if scale in SCALES else "1"))
    return TabulatedFluctuations(tuple(sorted(entries)))


def number_in(block: Block, row: Row, name: str, columns: Columns) -> float:
    """Return a row's number in the column `name`, times any factor that its header states.

    `columns` has the spellings of that column, which must exist.
    """
    column = block.find(name, columns[name])
    assert column is not None
    with block.blaming(row):
        return read_value(block, row, column, parse(block.header[column]), {}).value


def _content(text: str) -> Content:
    """Return the count of each flavour in a text such as ``u u sbar``."""
    words = re.split(r"[\s,*]+", plain(text).lower())
    for word in words:
        if word not in FLAVOURS:
            raise unknown_name("flavour", word, FLAVOURS)
    if len(words) == 1:
        raise InputError("the means follow from x and z; list cumulants of order 2 and above")
    integer_within("the order of a quark cumulant", len(words), 2, MAX_ORDER)
    return tuple(words.count(flavour) for flavour in FLAVOURS)
