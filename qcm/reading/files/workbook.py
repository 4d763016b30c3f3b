"""Reading the sheets of an .xlsx file. A number is taken as it is stored, not as it is shown."""

import io
import re
import warnings
import zipfile
from typing import Any

import openpyxl
from openpyxl.reader.workbook import WorkbookParser
from openpyxl.utils import range_boundaries

from qcm.base.errors import InputError
from qcm.reading.files.block import Percentage
from qcm.reading.files.grid import Grid

_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s+ref=[\"']([A-Z0-9:]+)")
_LITERAL = re.compile(r'"[^"]*"|\\.')  # what a number format prints as it stands
_DAMAGED = (KeyError, ValueError, TypeError, SyntaxError, IndexError)


class Workbook:
    def __init__(self, data: bytes, file: str) -> None:
        self._file, self._archive = file, zipfile.ZipFile(io.BytesIO(data))
        try:
            # openpyxl warns of styles and extensions that it drops, none of which hold values.
            with warnings.catch_warnings(action="ignore"):
                self._values, self._formulas = (
                    openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only)
                    for only in (True, False)
                )
                parser = WorkbookParser(self._archive, "xl/workbook.xml")
                parser.parse()
                self._paths = {sheet.name: link.target for sheet, link in parser.find_sheets()}
        except _DAMAGED as error:
            raise InputError(f"{file} is a damaged workbook ({error})") from None

    @property
    def is_visible(self) -> dict[str, bool]:
        """Whether each sheet is visible, by the sheet's title."""
        return {sheet.title: sheet.sheet_state == "visible" for sheet in self._values}

    def grid(self, title: str) -> Grid:
        try:
            with warnings.catch_warnings(action="ignore"):
                rows = _rows(self._values[title], self._formulas[title], f"{self._file}#{title}")
            return _with_merged_cells(rows, _MERGED.findall(self._archive.read(self._paths[title])))
        except InputError:
            raise
        except _DAMAGED as error:
            raise InputError(f"{self._file} is a damaged workbook ({error})") from None


def _rows(values: Any, formulas: Any, origin: str) -> dict[int, list[str]]:
    """Return a sheet's rows that are not empty, by their number.

    `values` and `formulas` are the same sheet, loaded with its stored results and with its
    formulas. A formula without a stored result is refused, since it would look like an empty cell.
    """
    # Some programs state a wrong size for the sheet.
    for sheet in (values, formulas):
        sheet.reset_dimensions()
    rows = {}
    both = zip(values.iter_rows(), formulas.iter_rows(), strict=True)
    for number, (row, written) in enumerate(both, start=1):
        for cell, original in zip(row, written, strict=True):
            if cell.value is None and original.data_type == "f" and cell.data_type != "str":
                raise InputError(
                    f"{origin}: the formula in {original.coordinate} has no stored value; open the "
                    "workbook in a spreadsheet program and save it"
                )
        cells = [_cell(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows[number] = cells
    return rows


def _cell(cell: Any) -> str:
    """Return a cell as text. A number that the workbook shows times 100 is a `Percentage`."""
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return "" if cell.value is None else " ".join(str(cell.value).split())
    # A trailing zero keeps the point in 1.234 from looking like a thousands mark.
    text = re.sub(r"^(-?[0-9]+\.[0-9]{3})$", r"\g<1>0", repr(cell.value))
    if "%" in _LITERAL.sub("", cell.number_format):
        return Percentage(text)
    return text + "%" if "%" in cell.number_format else text


def _with_merged_cells(rows: dict[int, list[str]], ranges: list[bytes]) -> Grid:
    """Return the rows with each merged cell repeated over its range, such as ``A1:C1``."""
    spanning, width = set(), max(map(len, rows.values()), default=0)
    for name in ranges:
        left, top, right, bottom = range_boundaries(name.decode())
        if not any(value := rows.get(top, [])[left - 1 : left]):
            continue
        columns = range(left - 1, min(right, width))
        for number in (number for number in rows if top <= number <= bottom):
            rows[number] += [""] * (columns.stop - len(rows[number]))
            rows[number][columns.start : columns.stop] = value * len(columns)
            spanning |= {(number, column) for column in columns if len(columns) > 1}
    return Grid(rows, frozenset(spanning))
