"""Reading a table of hadrons: the shipped resources/hadrons.csv, or a user's."""

import re
from collections import defaultdict
from contextlib import suppress
from functools import cache

from qcm.base.errors import InputError, integer_within, number_within, quoted
from qcm.base.markup import plain
from qcm.base.paths import BUNDLE, PathLike
from qcm.physics.hadrons.particles import FLAVOURS, Content
from qcm.physics.hadrons.table import Hadron, HadronTable, checked_hadron
from qcm.reading.cells.label import Label
from qcm.reading.cells.notes import Notes
from qcm.reading.cells.numbers import is_missing
from qcm.reading.files.block import Block, Columns, Row
from qcm.reading.files.reader import read_one_table
from qcm.reading.files.values import read_value

_COLUMNS: Columns = {
    "name": r"name|hadron|particle|species",
    "quarks": r"quarks|(quark )?content",
    "multiplet": r"multiplet",
    "weight": r"weight",
}
_IN_GEV_OR_MEV = r"[ _]?[(\[/]? ?(in )?[mg]ev(/c(\^?2|²))?[)\]]?"
_OPTIONAL = {
    "pdg": r"pdg( ?(code|id|number))?|code|pid",
    "mass": f"mass({_IN_GEV_OR_MEV})?",
    "width": f"width({_IN_GEV_OR_MEV})?",
    "lifetime": r"lifetime([ _]?[(\[/]? ?(in )?s[)\]]?)?",
}
# For each of the optional numbers: its plural, and its limits with their unit.
_NUMBERS = {
    "mass": ("masses", 0.01, 10, "GeV"),
    "width": ("widths", 0, 1, "GeV"),
    "lifetime": ("lifetimes", 0, 1e4, "s"),
}
_FLAVOUR = r"[uds](?:bar)?"
_LARGEST_CODE = 10**10


def read_hadron_table(path: PathLike) -> HadronTable:
    return read_one_table(path, "hadron_table", _COLUMNS, _hadron_table)


@cache
def default_hadron_table() -> HadronTable:
    return read_hadron_table(BUNDLE / "resources" / "hadrons.csv")


def _hadron_table(blocks: list[Block], notes: Notes) -> HadronTable:
    rows = []
    for block in blocks:
        weights = block.find("weight", _COLUMNS["weight"])
        assert weights is not None
        known = "|".join(
            map(str, [*_COLUMNS.values(), *_OPTIONAL.values(), "notes?|comments?|source|"])
        )
        if unused := [
            quoted(name) for name in block.header if not re.fullmatch(known, name.lower())
        ]:
            notes.add(f"these columns are not used: {', '.join(unused)}")
        for row, cells in block.records({**_COLUMNS, **_OPTIONAL}):
            with block.blaming(row):
                weight = read_value(block, row, weights, Label(), {}).value
                name, multiplet = plain(cells["name"]), cells["multiplet"].lower()
                code, content = _code(cells.get("pdg", "")), _content(cells["quarks"])
                hadron = checked_hadron(name, code, content, multiplet, weight)
                numbers = {name: _number(name, block, row, notes) for name in _NUMBERS}
                rows.append(hadron._replace(**numbers))  # type: ignore[arg-type]
    for name in _NUMBERS:
        rows = _with_one_value_per_hadron(name, rows, notes)
    try:
        return HadronTable.from_rows(rows)
    except InputError as error:
        raise InputError(f"{notes.origin}: {error}") from None


def _number(name: str, block: Block, row: Row, notes: Notes) -> float | None:
    """Return a row's mass or width in GeV, or its lifetime in s, or None if it has none.

    A number that cannot be used is left out with a note, and does not get the table refused.
    """
    column, (plural, low, high, unit) = block.find(name, _OPTIONAL[name]), _NUMBERS[name]
    if column is None or is_missing(row.cells[column]):
        return None
    with suppress(InputError):
        written = read_value(block, row, column, Label(), {}).value
        number = written / 1000 if "mev" in block.header[column].lower() else written
        return number_within(name, number, low, high)
    advice = f"; for MeV, call the column {name}_mev" if unit == "GeV" else ""
    notes.add(f"{plural} that are not numbers from {low:g} to {high:g} {unit} are left out{advice}")
    return None


def _with_one_value_per_hadron(number: str, rows: list[Hadron], notes: Notes) -> list[Hadron]:
    """Return the rows with each hadron's mass, width or lifetime copied to all of its rows.

    `number` names the field. If a hadron's rows disagree, the field is left empty, with a note.
    """
    given = defaultdict(set)
    for row in rows:
        if (value := getattr(row, number)) is not None:
            given[row.name].add(value)
    for name in [name for name, values in given.items() if len(values) > 1]:
        notes.add(f"the rows of {name} differ in {number}, so its {number} is left out")
        del given[name]
    return [row._replace(**{number: min(given[row.name], default=None)}) for row in rows]  # type: ignore[arg-type]


def _code(text: str) -> int:
    """Return the PDG code in a cell, or 0 if the cell is empty."""
    if is_missing(text):
        return 0
    return integer_within("a PDG code", plain(text), -_LARGEST_CODE, _LARGEST_CODE)


def _content(text: str) -> Content:
    """Return the count of each flavour in a text such as ``uud`` or ``u sbar``."""
    letters = re.sub(r"[\s,]", "", plain(text).lower())
    if not re.fullmatch(f"({_FLAVOUR}){{2,3}}", letters):
        raise InputError(f"cannot read the quarks {quoted(text)}; write them like uud or u sbar")
    return tuple(map(re.findall(_FLAVOUR, letters).count, FLAVOURS))
