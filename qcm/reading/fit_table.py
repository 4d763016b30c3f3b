"""Reading a table of fitted settings, such as the workflow's results/bes2/fit.csv."""

import math

from qcm.base.fit_table import FitTableRow
from qcm.base.paths import PathLike
from qcm.reading.cells.notes import Notes
from qcm.reading.cells.numbers import is_missing
from qcm.reading.files.block import Block, Columns, Row
from qcm.reading.files.reader import read_one_table
from qcm.reading.model_tables import number_in

_NEEDED: Columns = {name: name for name in ("model", "setting", "value", "error")}


def read_fit_table(path: PathLike) -> list[FitTableRow]:
    return read_one_table(path, "fit", _NEEDED, _rows)


def _rows(blocks: list[Block], notes: Notes) -> list[FitTableRow]:
    found = []
    for block in blocks:
        further = [block.find(name, name.replace("_", " ")) for name in FitTableRow._fields[4:]]
        for row, cells in block.records(_NEEDED):
            value, error = (_number(block, row, name, cells[name]) for name in ("value", "error"))
            texts = ("" if column is None else row.cells[column] for column in further)
            found.append(FitTableRow(cells["model"], cells["setting"], value, error, *texts))
    return found


def _number(block: Block, row: Row, name: str, cell: str) -> float:
    """Return a row's value or error, or NaN if the cell is empty.

    An error may be ``inf``, which means that the data do not constrain the setting.
    """
    if name == "error" and cell.strip() == "inf":
        return math.inf
    return math.nan if is_missing(cell) else number_in(block, row, name, _NEEDED)
