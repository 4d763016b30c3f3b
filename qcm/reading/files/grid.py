"""Tables that come already split into cells: a workbook's sheets, and LaTeX's tabular."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from qcm.base.errors import InputError
from qcm.base.markup import plain
from qcm.reading.cells.numbers import looks_numeric
from qcm.reading.files.block import Block, Columns, Gatherer, has_columns
from qcm.reading.files.text import error_at

_TEX_LINES = re.compile(r"\\(?:(?:hline|(?:top|mid|bottom)rule)\b|c(?:line|midrule)\{.*?\})")


class Grid(NamedTuple):
    """A table's cells as text. A merged cell is repeated over its whole range."""

    rows: dict[int, list[str]]  # the rows that are not empty, by their number
    # The (row, column) of each cell in a merged range that is several columns wide.
    spanning: frozenset[tuple[int, int]] = frozenset()


def grid_blocks(grid: Grid, path: str, required: Columns, about: Sequence[str]) -> list[Block]:
    """Return the blocks of a grid: one for each new header with the `required` columns.

    Titles and comments become the free text of the rows below them, together with `about`.
    """
    gatherer, headings = Gatherer(about), list[list[str]]()
    for number, cells in grid.rows.items():
        merged = [cell if (number, n) in grid.spanning else "" for n, cell in enumerate(cells)]
        words = list(dict.fromkeys(filter(None, cells)))
        has_numbers = any(map(looks_numeric, cells))
        if re.match(r"#\s|#$", words[0]) or (len(words) == 1 and merged[0] and not has_numbers):
            gatherer.add_text(" ".join(words))
        elif any(merged) and not has_numbers:
            # A merged heading above some of the columns is a part of their names.
            headings.append(cells)
        elif has_columns(header := _joined_header(headings, cells), required):
            gatherer.add_header(Block(path, number, header))
            headings = []
        elif gatherer.blocks:
            width = len(gatherer.blocks[-1].header)
            remark = " ".join(cells[width:]).strip()
            if headings or any(map(looks_numeric, cells[width:])):
                cause = (
                    "this row does not fit the header above it; name every column of numbers in "
                    "the header, and put no merged heading between the header and its rows"
                )
                raise error_at(path, number, cause)
            gatherer.add_row(number, (cells + [""] * width)[:width], remark)
        elif sum(map(looks_numeric, cells)) > 1:
            cause = f"numbers come before any header with the columns {', '.join(required)}"
            raise error_at(path, number, cause)
        else:
            for row in (*headings, cells):
                gatherer.add_text("\n".join(row))
            headings = []
    return gatherer.finished()


def _joined_header(headings: list[list[str]], cells: list[str]) -> list[str]:
    """Return each column's name: the merged headings above the column, and then its cell."""
    columns = zip_longest(*headings, cells, fillvalue="")
    return [" ".join(dict.fromkeys(filter(None, column))).lstrip("#") for column in columns]


def latex_grid(text: str, path: str) -> Grid:
    """Return the cells of a LaTeX tabular. Its caption and other text become comment rows."""
    if re.search(r"\\multi(column|row)", text):
        raise InputError(
            f"{path} is a LaTeX table with merged cells; repeat the text of each \\multicolumn or "
            "\\multirow in separate cells, or save the table as CSV"
        )
    rows = {}
    for number, line in enumerate(text.split("\n"), start=1):
        line = _TEX_LINES.sub("", re.sub(r"(?<!\\)%.*", "", line)).strip()
        cells = re.split(r"(?<!\\)&", re.sub(r"\\\\(\[.*\])?$", "", line))
        if len(cells) > 1:
            rows[number] = [plain(cell) for cell in cells]
        elif not re.match(r"\\(begin|end|label|centering)|$", line):
            rows[number] = ["# " + plain(line.replace(r"\caption", ""))]
    if len({len(cells) for cells in rows.values()} - {1}) > 1:
        raise InputError(
            f"{path}: the rows of its LaTeX table differ in length; write each row on one line, "
            "with the same number of cells"
        )
    return Grid(rows)
