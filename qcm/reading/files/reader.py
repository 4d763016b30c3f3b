"""The entry point for reading any table: it picks the file's table and reports what it assumed."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from qcm.base.errors import InputError
from qcm.base.paths import PathLike
from qcm.reading.cells.given import RemediableError
from qcm.reading.cells.notes import Notes, check_command
from qcm.reading.cells.vocabulary import model_named_in
from qcm.reading.files.block import Block, Columns, has_columns
from qcm.reading.files.containers import MOST_LISTED, Source, listing, sources
from qcm.reading.files.delimited import describe_first_line, text_blocks
from qcm.reading.files.grid import Grid, grid_blocks
from qcm.reading.files.hepdata import hepdata_blocks
from qcm.reading.files.text import YamlMapping, error_at

_Result = TypeVar("_Result")
_ENERGY = re.compile(r"(?i)[0-9]\s*[gt]ev")


class RefusedTableError(InputError):
    """The refusal of a file in which no table can be read, or more than one.

    `cause` is the message without its advice. `suited` lists the readable tables if there are
    several.
    """

    def __init__(self, cause: str, advice: str = "", suited: Sequence[Source] = ()) -> None:
        gap = "\n" if "\n" in cause else " "
        super().__init__(f"{cause}{gap}{advice}" if advice else cause)
        self.cause, self.suited = cause, suited


def read_one_table(
    path: PathLike | Source,
    kind: str,
    required: Columns | list[Columns],
    read: Callable[[list[Block], Notes], _Result],
) -> _Result:
    """Return what `read` makes of the blocks of a file's table, and warn of the reader's notes.

    `kind` is the value of ``qcm check --as`` that the messages show. `required` has the columns by
    which the header is recognised. For measured values it is a list of alternatives, which are
    tried in order.

    If the file has several tables, exactly one must be readable. The exception is tables that are
    each named after an energy, which are read together.
    """
    tables, results, refusals = sources(path), [], []
    for source in tables:
        notes = Notes(source.origin)
        try:
            if len(tables) > 1 and isinstance(required, list):
                _check_is_no_model(source)
            results.append((source, notes, read(_blocks(source, required), notes)))
        except InputError as error:
            refusals.append(error)
    if len(results) > 1 and all(_ENERGY.search("".join(s.about[:1])) for s, _, _ in results):
        blocks = [block for source, _, _ in results for block in _blocks(source, required)]
        notes = Notes(str(path))
        for refusal in refusals:
            notes.add(f"a table is left out: {refusal}")
        result = read(blocks, notes)
        notes.warn(kind)
        return result
    if len(results) > 1:
        suited = [source for source, _, _ in results]
        raise RefusedTableError(
            f"{path} has several readable tables. Name one in place of the file:{listing(suited)}",
            "",
            suited,
        )
    if not results:
        reasons = "".join(f"\n  {str(error).splitlines()[0]}" for error in refusals[:MOST_LISTED])
        cause = str(refusals[0]) if len(tables) == 1 else f"{path} has no usable table:{reasons}"
        advice = "" if isinstance(path, Source) else f"(try it with {check_command(path, kind)})"
        raise RefusedTableError(cause, advice) from refusals[0]
    ((source, notes, result),) = results
    if len(tables) > 1:
        notes.add(
            f"of the {len(tables)} tables in {path} only this one can be read, and it is used"
        )
    notes.warn(None if isinstance(path, Source) else kind)
    return result


def _check_is_no_model(source: Source) -> None:
    if model := model_named_in(source.about):
        raise InputError(
            f"{source.origin}: it holds a model's values ({model}), and no measurement"
        )


def _blocks(source: Source, choices: Columns | list[Columns]) -> list[Block]:
    """Return a table's blocks, with the first of the `choices` of required columns that works."""
    refusals = []
    for required in choices if isinstance(choices, list) else [choices]:
        try:
            return _blocks_with(source, required, isinstance(choices, list))
        except InputError as error:
            refusals.append(error)
    if isinstance(choices, list):
        raise RemediableError(str(refusals[0]), {"quantity": "C4/C2"})
    raise refusals[0]


def _blocks_with(source: Source, required: Columns, is_measured: bool) -> list[Block]:
    """Return the blocks of a table that have rows, and a header with the `required` columns."""
    name, content, about = source.origin, source.content, source.about
    if isinstance(content, InputError):
        raise content
    if isinstance(content, YamlMapping):
        found = hepdata_blocks(content, name)
        # HEPData's format marks its headers, so a table of measurements needs no known column.
        blocks = [block for block in found if is_measured or has_columns(block.header, required)]
        for block in blocks:
            block.rows = [replace(row, above=about) for row in block.rows]
        seen = f"line {found[0].line} has {found[0].header[:4]}" if found else "it has no table"
    elif isinstance(content, Grid):
        blocks = grid_blocks(content, name, required, about)
        seen = f"it starts with {next((row for row in content.rows.values()), [])[:4]}"
    else:
        blocks, seen = text_blocks(content, name, required, about), describe_first_line(content)
    if not blocks:
        raise InputError(f"{name}: found no header with the columns {', '.join(required)}; {seen}")
    if not any(block.rows for block in blocks):
        raise error_at(name, blocks[0].line, "the header has no rows below it")
    return [block for block in blocks if block.rows]
