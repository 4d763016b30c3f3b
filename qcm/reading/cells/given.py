"""What a user says of a table, which comes before all that the table says itself."""

import shlex
from collections.abc import Mapping
from decimal import Decimal
from types import MappingProxyType
from typing import Any, NamedTuple

from qcm.base.errors import InputError

# By the names of `Label`'s fields. A tuple has one value for each row of the table.
Given = Mapping[str, Any]
_KEYS = {"quantity": "observable", "cumulant_kind": "kappa"}  # where `--given` has another name


class Choices(NamedTuple):
    """The options `--column`, `--centrality` and `--given`."""

    column: str | None = None
    centrality: str | None = None
    given: Given = MappingProxyType({})

    def with_remedy(self, remedy: Given) -> "Choices":
        """Return these choices with a refusal's remedy, whose key `chosen` is `--centrality`."""
        given = {key: value for key, value in remedy.items() if key not in ("column", "chosen")}
        column, centrality = (
            remedy.get("column", self.column),
            remedy.get("chosen", self.centrality),
        )
        return Choices(column, centrality, {**given, **self.given})

    def as_options(self) -> str:
        named = {"--column": self.column, "--centrality": self.centrality}
        words = [word for flag, value in named.items() if value for word in (flag, str(value))]
        words += [word for pair in spelled(self.given) for word in ("--given", "=".join(pair))]
        return shlex.join(words)


class RemediableError(InputError):
    """A refusal of a table, with the choices that would get past it. Their values are guesses."""

    def __init__(self, message: str, remedy: Given) -> None:
        super().__init__(message)
        self.remedy = remedy


def reworded(error: object, message: str) -> InputError:
    """Return an error with this message, which keeps the remedy of `error` if that has one."""
    remedy = error.remedy if isinstance(error, RemediableError) else None
    return RemediableError(message, remedy) if remedy else InputError(message)


def spelled(given: Given) -> list[tuple[str, str]]:
    """Return the keys and the values as a user would write them."""
    is_implied = "y_max" in given and given.get("y_min") is None
    shown = {key: value for key, value in given.items() if not (key == "y_min" and is_implied)}
    return [(_KEYS.get(key, key), _text(value)) for key, value in shown.items()]


def _text(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_text, value))
    # The point keeps a list of two numbers from looking like a decimal comma.
    return "none" if value is None else str(float(value) if isinstance(value, Decimal) else value)


def for_row(given: Given, row: int, rows: int) -> dict[str, Any]:
    """Return what is given for one row, counted from 0, of a table with so many `rows`."""
    for key, values in given.items():
        if isinstance(values, tuple) and len(values) != rows:
            raise InputError(
                f"{_KEYS.get(key, key)} is given {len(values)} values, but the table has {rows} "
                "rows; give one value, or one for each row"
            )
    return {key: each[row] if isinstance(each, tuple) else each for key, each in given.items()}
