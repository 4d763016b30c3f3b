"""The one reader of users' tables: HEPData's formats, and tables as people save them."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from qcm.base.errors import InputError
from qcm.base.paths import PathLike
from qcm.reading.cells.notes import Notes, check_command
from qcm.reading.files.block import Block, Columns, has_columns, still_required
from qcm.reading.files.containers import Source, listing, sources
from qcm.reading.files.delimited import first_content, text_blocks
from qcm.reading.files.grid import Grid, grid_blocks
from qcm.reading.files.hepdata import hepdata_blocks
from qcm.reading.files.text import YamlMapping, error_at

_Result = TypeVar("_Result")
_ENERGY = re.compile(r"(?i)[0-9]\s*[gt]ev")


def read_one_table(
    path: PathLike | Source,
    kind: str,
    required: Columns | list[Columns],
    read: Callable[[list[Block], Notes], _Result],
) -> _Result:
    """What `read` makes of the file. Of several tables, exactly one must suit it, unless
    their names are energies."""
    found, results, refusals = sources(path), [], []
    for source in found:
        notes = Notes(source.origin)
        try:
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
        suited = listing([source for source, _, _ in results])
        raise InputError(f"{path} has several such tables. Name one:{suited}")
    if not results:
        reasons = "".join(f"\n  {str(error).splitlines()[0]}" for error in refusals[:30])
        cause = str(refusals[0]) if len(found) == 1 else f"{path} has no such table:{reasons}"
        if isinstance(path, Source):
            raise InputError(cause)
        gap = "\n" if "\n" in cause else " "
        raise InputError(f"{cause}{gap}(try it with {check_command(path, kind)})")
    ((source, notes, result),) = results
    if len(found) > 1:
        notes.add(f"of the {len(found)} tables in {path} only this one can be read, and it is used")
    notes.warn(None if isinstance(path, Source) else kind)
    return result


def _blocks(source: Source, choices: Columns | list[Columns]) -> list[Block]:
    refusals = []
    for required in choices if isinstance(choices, list) else [choices]:
        try:
            return _blocks_with(source, required)
        except InputError as error:
            refusals.append(error)
    raise refusals[0]


def _blocks_with(source: Source, required: Columns) -> list[Block]:
    """The parts of a table whose headers have the `required` columns."""
    name, content, about = source.origin, source.content, source.about
    if isinstance(content, InputError):
        raise content
    if isinstance(content, YamlMapping):
        found = hepdata_blocks(content, name)
        blocks = [b for b in found if has_columns(b.header, still_required(required, b.qualifiers))]
        for block in blocks:
            block.rows = [replace(row, above=about) for row in block.rows]
        seen = f"line {found[0].line} has {found[0].header[:4]}" if found else "it has no table"
    elif isinstance(content, Grid):
        blocks = grid_blocks(content, name, required, about)
        seen = f"it starts with {next((row for row in content.rows.values()), [])[:4]}"
    else:
        blocks, seen = text_blocks(content, name, required, about), first_content(content)
    if not blocks:
        raise InputError(f"{name}: found no header with the columns {', '.join(required)}; {seen}")
    if not any(block.rows for block in blocks):
        raise error_at(name, blocks[0].line, "the header has no rows below it")
    return [block for block in blocks if block.rows]
