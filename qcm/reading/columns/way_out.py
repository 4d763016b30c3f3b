"""Reading a table of measured values, and finding a command that reads it if it is refused.

A refusal may carry a remedy: choices that would avoid it. The remedies are tried here, one after
the other, so that a message shows a command only if that command has worked.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from qcm.base.errors import InputError, collected_warnings
from qcm.base.paths import PathLike
from qcm.reading.cells.given import Choices, RemediableError
from qcm.reading.cells.notes import Notes, check_command
from qcm.reading.cells.vocabulary import model_named_in
from qcm.reading.columns.layout import headers_for
from qcm.reading.files.block import Block
from qcm.reading.files.containers import Source, sources
from qcm.reading.files.reader import RefusedTableError, read_one_table

_Result = TypeVar("_Result")
Reader = Callable[[Choices, list[Block], Notes], _Result]
_MOST_REMEDIES, _MOST_TABLES = 8, 12


def read_measured(
    path: PathLike | Source, kind: str, choices: Choices, read: Reader[_Result]
) -> _Result:
    """Return what `read` makes of the file's table.

    If the table is refused and some choices are found that read it, the error shows the command.
    """
    try:
        return _read_with_choices(path, kind, choices, read)
    except RefusedTableError as refusal:
        if isinstance(path, Source):
            raise
        tables = sorted(sources(path), key=lambda table: bool(model_named_in(table.about)))
        for table in refusal.suited or tables[:_MOST_TABLES]:
            working = _working_choices(table, kind, choices, read)
            # Among several tables, one with a guessed observable is hardly the one meant.
            is_stray = (
                working
                and len(tables) > 1
                and "quantity" in working.given.keys() - choices.given.keys()
            )
            if working and not is_stray:
                command = check_command(table.origin, kind, working.as_options())
                introduction = _introduction(working != choices, len(tables) > 1)
                raise InputError(f"{refusal.cause}\n{introduction}\n  {command}") from None
        raise


def _read_with_choices(
    path: PathLike | Source, kind: str, choices: Choices, read: Reader[_Result]
) -> _Result:
    return read_one_table(path, kind, headers_for(choices.given), partial(read, choices))


def _working_choices(
    table: Source, kind: str, choices: Choices, read: Reader[_Result]
) -> Choices | None:
    """Return the choices, with the remedies that get the table read, or None if none do."""
    for _ in range(_MOST_REMEDIES):
        try:
            with collected_warnings():
                _read_with_choices(table, kind, choices, read)
        except RefusedTableError as refusal:
            if not isinstance(refusal.__cause__, RemediableError):
                return None
            choices = choices.with_remedy(refusal.__cause__.remedy)
        else:
            return choices
    return None


def _introduction(has_guesses: bool, is_one_of_several: bool) -> str:
    """Return the sentence that stands before the suggested command."""
    text = f"This command reads {'one of the tables' if is_one_of_several else 'the table'}"
    if has_guesses:
        text += ". Its options are guesses, so check that each is true of your data"
    return text + ":"
