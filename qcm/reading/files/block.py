"""The header and rows of a user's table, in the form that all file formats are read into."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from qcm.base.errors import InputError
from qcm.base.markup import plain
from qcm.reading.cells.numbers import NumberStyle, looks_numeric
from qcm.reading.cells.vocabulary import ENERGY, first_quantity
from qcm.reading.files.text import error_at

Spelling = str | Callable[[str], bool]  # a pattern for a header after `simplified`, or a test
Columns = Mapping[str, Spelling]  # by each column's usual name


@lru_cache(maxsize=1024)
def simplified(header: str) -> str:
    """Return a header as lower-case words without markup, which a `Spelling` is matched against."""
    return " ".join(
        re.sub(r"[^\w/%+<>-]|_|(?<=[a-z])-(?=[a-z])", " ", plain(header).lower()).split()
    )


def matching(header: Sequence[str], pattern: Spelling) -> list[int]:
    """Return the indices of the columns whose header matches the pattern."""
    if callable(pattern):
        return [place for place, name in enumerate(header) if pattern(name)]
    return [place for place, name in enumerate(header) if re.fullmatch(pattern, simplified(name))]


@dataclass(frozen=True)
class Row:
    """One row of cells as text, with its line in the file."""

    line: int
    cells: list[str]
    above: tuple[str, ...] = ()  # the free text that applies to it, nearest first


class Percentage(str):
    """The stored number of a workbook's cell that is formatted as per cent: 0.05 for 5%."""


@dataclass
class Block:
    """A header and its rows. A HEPData file has one block for each dependent variable."""

    path: str
    line: int
    header: list[str]
    qualifiers: list[tuple[str, str]] = field(default_factory=list)
    from_hepdata: bool = False
    rows: list[Row] = field(default_factory=list)
    zero_is_missing: bool = False  # HEPData's exports write an error of 0 where there is none

    below: tuple[str, ...] = ()  # the free text after the file's last row

    @cached_property
    def style(self) -> NumberStyle:
        """The decimal marks that the block's numbers use."""
        return NumberStyle.of(cell for row in self.rows for cell in row.cells)

    def find(self, name: str, pattern: Spelling) -> int | None:
        """Return the index of the column that matches `pattern`, or None if none does.

        Several matches are refused, with a message that calls the column `name`.
        """
        places = matching(self.header, pattern)
        if len(places) > 1:
            names = " and ".join(repr(self.header[place]) for place in places)
            raise error_at(self.path, self.line, f"{names} could each be {name}; keep one of them")
        return places[0] if places else None

    def records(self, columns: Columns) -> Iterator[tuple[Row, dict[str, str]]]:
        """Yield each row with its cells by column name. A column that is absent is left out."""
        places = {name: self.find(name, pattern) for name, pattern in columns.items()}
        for row in self.rows:
            yield row, {name: row.cells[at] for name, at in places.items() if at is not None}

    @contextmanager
    def blaming(self, row: Row) -> Iterator[None]:
        """Add the file and the line to any `InputError` raised inside."""
        try:
            yield
        except InputError as error:
            raise error_at(self.path, row.line, error) from None


class Gatherer:
    """A builder of blocks from a file's lines, which gives each row the free text above it."""

    def __init__(self, about: Sequence[str]) -> None:
        self.blocks: list[Block] = []
        self._above, self._pending = tuple(about), list[str]()

    @property
    def has_rows(self) -> bool:
        return bool(self.blocks and self.blocks[-1].rows)

    def add_text(self, text: str) -> None:
        self._pending.append(text)

    def add_header(self, block: Block) -> None:
        # Until a row has been read, a later header wins: the earlier one was a title.
        if self.blocks and not self.has_rows:
            self.add_text(" ".join(self.blocks.pop().header))
        self._end_paragraph()
        if not self.blocks or block.from_hepdata or block.header != self.blocks[-1].header:
            self.blocks.append(block)

    def add_row(self, line: int, cells: list[str], remark: str = "") -> None:
        self._end_paragraph()
        above = (remark, *self._above) if remark else self._above
        self.blocks[-1].rows.append(Row(line, cells, above))

    def finished(self) -> list[Block]:
        """Return the blocks, each with the free text that follows the file's last row."""
        for block in self.blocks:
            block.below = ("\n".join(self._pending),)
        return self.blocks

    def _end_paragraph(self) -> None:
        if self._pending:
            self._above, self._pending = ("\n".join(self._pending), *self._above), []


def has_columns(header: Sequence[str], required: Columns) -> bool:
    """Return whether these cells are a header: two or more names, with all `required` columns."""
    # If no energy column is required, a column may be named after an energy, such as 27 GeV.
    names = (n for n in header if "sqrt_s_nn_gev" in required or not n.lower().endswith("ev"))
    if len(header) < 2 or any(map(looks_numeric, names)):
        return False
    return all(matching(header, pattern) for pattern in required.values())


def still_required(required: Columns, qualifiers: list[tuple[str, str]]) -> Columns:
    """Return the required columns, without the energy if a HEPData qualifier already gives it."""
    if any(first_quantity(name) == ENERGY and value[:1].isdigit() for name, value in qualifiers):
        return {name: pattern for name, pattern in required.items() if name != "sqrt_s_nn_gev"}
    return required
