"""The table of hadrons."""

import re
from functools import cache

from qcm.base.errors import InputError, integer_within, quoted
from qcm.base.markup import plain
from qcm.base.paths import BUNDLE, PathLike
from qcm.physics.hadrons.particles import FLAVOURS, Content
from qcm.physics.hadrons.table import HadronTable, checked_hadron
from qcm.reading.cells.label import Label
from qcm.reading.cells.numbers import is_missing
from qcm.reading.files.block import Block, Columns
from qcm.reading.files.notes import Notes
from qcm.reading.files.reader import read_one_table
from qcm.reading.files.values import read_value

_COLUMNS: Columns = {
    "name": r"name|hadron|particle|species",
    "quarks": r"quarks|(quark )?content",
    "multiplet": r"multiplet",
    "weight": r"weight",
}
_CODE = {"pdg": r"pdg( ?(code|id|number))?|code|pid"}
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
            map(str, [*_COLUMNS.values(), *_CODE.values(), "notes?|comments?|source|"])
        )
        if unused := [
            quoted(name) for name in block.header if not re.fullmatch(known, name.lower())
        ]:
            notes.add(f"these columns are not used: {', '.join(unused)}")
        for row, cells in block.records({**_COLUMNS, **_CODE}):
            with block.blaming(row):
                weight = read_value(block, row, weights, Label(), {}).value
                name, multiplet = plain(cells["name"]), cells["multiplet"].lower()
                code, content = _code(cells.get("pdg", "")), _content(cells["quarks"])
                rows.append(checked_hadron(name, code, content, multiplet, weight))
    try:
        return HadronTable.from_rows(rows)
    except InputError as error:
        raise InputError(f"{notes.origin}: {error}") from None


def _code(text: str) -> int:
    if is_missing(text):
        return 0
    return integer_within("a PDG code", plain(text), -_LARGEST_CODE, _LARGEST_CODE)


def _content(text: str) -> Content:
    letters = re.sub(r"[\s,]", "", plain(text).lower())
    if not re.fullmatch(f"({_FLAVOUR}){{2,3}}", letters):
        raise InputError(f"cannot read the quarks {quoted(text)}; write them like uud or u sbar")
    return tuple(map(re.findall(_FLAVOUR, letters).count, FLAVOURS))
