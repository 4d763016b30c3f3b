"""What a user states about a table with ``--given``, which overrides what the table says."""

import shlex
from collections.abc import Mapping
from decimal import Decimal
from types import MappingProxyType
from typing import Any, NamedTuple

from qcm.base.errors import InputError

# The given conditions, by the names of `Label`'s fields. A tuple has a value for each table row.
Given = Mapping[str, Any]
_KEYS = {"quantity": "observable", "cumulant_kind": "kappa"}  # where `--given` has another name


class Choices(NamedTuple):
    """The user's options for reading a table: `--column`, `--centrality` and `--given`."""

    column: str | None = None
    centrality: str | None = None
    given: Given = MappingProxyType({})

    def with_remedy(self, remedy: Given) -> "Choices":
        """Return these choices with a refusal's remedy added.

        The remedy's key `column` sets `--column`, and `chosen` sets `--centrality`. Its other keys
        go to `--given`, where they do not replace what is already given.
        """
        given = {key: value for key, value in remedy.items() if key not in ("column", "chosen")}
        column, centrality = (
            remedy.get("column", self.column),
            remedy.get("chosen", self.centrality),
        )
        return Choices(column, centrality, {**given, **self.given})

    def as_options(self) -> str:
        """Return the choices as options for a shell command."""
        named = {"--column": self.column, "--centrality": self.centrality}
        words = [word for flag, value in named.items() if value for word in (flag, str(value))]
        words += [word for pair in spelled(self.given) for word in ("--given", "=".join(pair))]
        return shlex.join(words)


class RemediableError(InputError):
    """A refusal of a table, with a `remedy`: guessed choices that would avoid this refusal."""

    def __init__(self, message: str, remedy: Given) -> None:
        super().__init__(message)
        self.remedy = remedy


def reworded(error: object, message: str) -> InputError:
    """Return an error with this message, which keeps the remedy of `error` if that has one."""
    remedy = error.remedy if isinstance(error, RemediableError) else None
    return RemediableError(message, remedy) if remedy else InputError(message)


def spelled(given: Given) -> list[tuple[str, str]]:
    """Return the given conditions as the (key, value) pairs that a user would type."""
    is_implied = "y_max" in given and given.get("y_min") is None
    shown = {key: value for key, value in given.items() if not (key == "y_min" and is_implied)}
    if shown.pop("per_pair", False):
        shown["quantity"] += " per participant pair"
    return [(_KEYS.get(key, key), _text(value)) for key, value in shown.items()]


def _text(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_text, value))
    # Decimal points keep a list of two numbers, such as 19,27, from looking like one number.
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
