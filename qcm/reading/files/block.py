"""A table as it stood in a user's file, and the one way that its columns are found."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from qcm.base.errors import InputError
from qcm.base.markup import plain
from qcm.reading.cells.numbers import NumberStyle
from qcm.reading.files.text import error_at

Spelling = str | Callable[[str], bool]  # a pattern for a header after `simplified`, or a test
Columns = Mapping[str, Spelling]  # by each column's usual name


@lru_cache(maxsize=1024)
def simplified(header: str) -> str:
    """A header as lower-case words, for the tables that define the model."""
    return " ".join(
        re.sub(r"[^\w/%+<>-]|_|(?<=[a-z])-(?=[a-z])", " ", plain(header).lower()).split()
    )


def matching(header: Sequence[str], pattern: Spelling) -> list[int]:
    if callable(pattern):
        return [place for place, name in enumerate(header) if pattern(name)]
    return [place for place, name in enumerate(header) if re.fullmatch(pattern, simplified(name))]


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]


@dataclass
class Block:
    """A header and its rows. A HEPData file has one block for each dependent variable."""

    path: str
    line: int
    header: list[str]
    qualifiers: list[tuple[str, str]] = field(default_factory=list)
    from_hepdata: bool = False
    rows: list[Row] = field(default_factory=list)
    zero_is_missing: bool = False  # of errors: HEPData's exports write 0 where there is none

    @cached_property
    def style(self) -> NumberStyle:
        return NumberStyle.of(cell for row in self.rows for cell in row.cells)

    def find(self, name: str, pattern: Spelling) -> int | None:
        """The one column that is spelled like `name`, if there is any."""
        places = matching(self.header, pattern)
        if len(places) > 1:
            names = " and ".join(repr(self.header[place]) for place in places)
            raise error_at(self.path, self.line, f"{names} could each be {name}; keep one of them")
        return places[0] if places else None

    def records(self, columns: Columns) -> Iterator[tuple[Row, dict[str, str]]]:
        """Each row with its cells by column name. A column that is absent is left out."""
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
