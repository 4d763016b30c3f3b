"""The conversion of typed rows to a table's columns, and back.

A row is a NamedTuple, and each of its fields is a column. A field that is itself a row, or a
mapping such as ``{"C1": …, "C4/C2": …}``, gives one column for each of its keys.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar, get_args, get_origin

if TYPE_CHECKING:
    import pandas as pd

Columns = Mapping[str, Any]
Table: TypeAlias = "Columns | Sequence[NamedTuple] | pd.DataFrame"
Row = TypeVar("Row", bound=NamedTuple)


def as_columns(table: Table) -> Columns:
    """Return a table as a mapping from each column's name to its values.

    The rows of a list may be of several types. A cell that a row lacks is None.
    """
    if isinstance(table, Mapping):
        return table
    if hasattr(table, "to_dict"):
        return dict(table.to_dict("list"))
    cells = [dict(_cells(row)) for row in table]
    names = dict.fromkeys(name for row in cells for name in row)
    return {name: [row.get(name) for row in cells] for name in names}


def _cells(row: NamedTuple) -> Iterator[tuple[str, Any]]:
    for name, value in zip(row._fields, row, strict=True):
        yield from _flatten(name, value)


def _flatten(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    inner = value._asdict() if hasattr(value, "_asdict") else value
    if isinstance(inner, Mapping):
        for key, cell in inner.items():
            yield from _flatten(key, cell)
    else:
        yield name, value


def as_rows(columns: Columns, kind: type[Row]) -> list[Row]:
    """Return the columns as rows of the type `kind`, each made by `as_row`."""
    cells = zip(*columns.values(), strict=True)
    return [as_row(dict(zip(columns, row, strict=True)), kind) for row in cells]


def as_row(cells: Mapping[str, Any], kind: type[Row]) -> Row:
    """Return a row of the type `kind` from the cells that are named like its fields.

    A field that is a Mapping and has no cell takes all the other cells. Any other field without a
    cell takes its default. NaN becomes None in the fields that allow None.
    """
    values: list[Any] = []
    for name, annotation in kind.__annotations__.items():
        if name not in cells and get_origin(annotation) is Mapping:
            values.append({key: cell for key, cell in cells.items() if key not in kind._fields})
            continue
        cell = cells[name] if name in cells else kind._field_defaults[name]
        unknown = (
            isinstance(cell, float) and math.isnan(cell) and type(None) in get_args(annotation)
        )
        values.append(None if unknown else cell)
    return kind._make(values)


def as_frame(table: Table) -> "pd.DataFrame":
    # Only here, since importing pandas would double the time of the jobs that need none.
    import pandas as pd

    return table if isinstance(table, pd.DataFrame) else pd.DataFrame(as_columns(table))


def from_lists(cells: Any, kind: Any) -> Any:
    """Return a value of the type `kind` from parsed JSON, in which each row is a plain list."""
    if get_origin(kind) is list:
        return [from_lists(each, *get_args(kind)) for each in cells]
    if not hasattr(kind, "_fields"):
        return cells
    return kind._make(map(from_lists, cells, kind.__annotations__.values()))
