"""The table of hadrons."""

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
_OPTIONAL = {
    "pdg": r"pdg( ?(code|id|number))?|code|pid",
    "mass": r"mass([ _]?[(\[/]? ?(in )?[mg]ev(/c(\^?2|²))?[)\]]?)?",
}
_MASSES_IN_GEV = (0.01, 10)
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
                rows.append(hadron._replace(mass=_mass(block, row, notes)))
    try:
        return HadronTable.from_rows(_with_agreed_masses(rows, notes))
    except InputError as error:
        raise InputError(f"{notes.origin}: {error}") from None


def _mass(block: Block, row: Row, notes: Notes) -> float | None:
    """Only cuts need it, so one that cannot be used does not spoil the table."""
    column = block.find("mass", _OPTIONAL["mass"])
    if column is None or is_missing(row.cells[column]):
        return None
    with suppress(InputError):
        written = read_value(block, row, column, Label(), {}).value
        mass = written / 1000 if "mev" in block.header[column].lower() else written
        return number_within("a mass", mass, *_MASSES_IN_GEV)
    notes.add(
        "masses that are not numbers from {:g} to {:g} GeV are left out; for MeV, call the column "
        "mass_mev".format(*_MASSES_IN_GEV)
    )
    return None


def _with_agreed_masses(rows: list[Hadron], notes: Notes) -> list[Hadron]:
    """A mixed meson needs its mass in only one of its rows."""
    given = defaultdict(set)
    for row in rows:
        if row.mass is not None:
            given[row.name].add(row.mass)
    for name in [name for name, masses in given.items() if len(masses) > 1]:
        notes.add(f"the rows of {name} differ in mass, so it is left out")
        del given[name]
    return [row._replace(mass=min(given[row.name], default=None)) for row in rows]


def _code(text: str) -> int:
    if is_missing(text):
        return 0
    return integer_within("a PDG code", plain(text), -_LARGEST_CODE, _LARGEST_CODE)


def _content(text: str) -> Content:
    letters = re.sub(r"[\s,]", "", plain(text).lower())
    if not re.fullmatch(f"({_FLAVOUR}){{2,3}}", letters):
        raise InputError(f"cannot read the quarks {quoted(text)}; write them like uud or u sbar")
    return tuple(map(re.findall(_FLAVOUR, letters).count, FLAVOURS))
