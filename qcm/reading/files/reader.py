"""The one reader of users' tables: HEPData's formats, and tables as people save them."""

import csv
import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from qcm.base.errors import InputError
from qcm.base.paths import PathLike
from qcm.reading.cells.numbers import looks_numeric
from qcm.reading.cells.vocabulary import ENERGY, first_quantity
from qcm.reading.files.block import Block, Columns, Row, matching
from qcm.reading.files.containers import Source, listing, sources
from qcm.reading.files.hepdata import hepdata_blocks
from qcm.reading.files.notes import Notes, check_command
from qcm.reading.files.text import YamlMapping, error_at

_WIDE_GAPS, _GAPS = "  ", " "
_DELIMITERS = ("\t", ";", ",", "|", _WIDE_GAPS, _GAPS)
# A spreadsheet's #DIV/0! or #N/A starts a broken row, not a comment.
_COMMENT = re.compile(r"""\s*"?(#(?![A-Z/0]+[!?]|N/[AV]\b|NV\b)|%\s|//|```)""")
_EMPTY_ROW = re.compile(r"""[\s,;|:"=+-]*""")
_HEPDATA_QUALIFIER = re.compile(r'"?#: (?!\w+(?: \w+)?:)([^,;\t]*)[,;\t]+(.*?)[,;\t]*')
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LONGEST_LINE = 10_000


_Result = TypeVar("_Result")


def read_one_table(
    path: PathLike | Source,
    kind: str,
    required: Columns,
    read: Callable[[list[Block], Notes], _Result],
) -> _Result:
    """What `read` makes of the file. Of several tables, exactly one must suit it."""
    found, results, refusals = sources(path), [], []
    for source in found:
        notes = Notes(source.origin, source.description)
        try:
            results.append((source, notes, read(_blocks(source, required), notes)))
        except InputError as error:
            refusals.append(error)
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


def _blocks(source: Source, required: Columns) -> list[Block]:
    """The parts of a table whose headers have the `required` columns."""
    name = source.origin
    if isinstance(source.content, YamlMapping):
        found = hepdata_blocks(source.content, name)
        blocks = [b for b in found if _has_columns(b.header, _open(required, b.qualifiers))]
        seen = f"line {found[0].line} has {found[0].header[:4]}" if found else "it has no table"
    else:
        lines = list(enumerate(_without_description(source.content).split("\n"), start=1))
        blocks = _text_blocks(lines, name, required)
        content = [(n, line) for n, line in lines if line.strip() and not _COMMENT.match(line)]
        seen = f"line {content[0][0]} is {content[0][1][:80]!r}" if content else "it is empty"
    if not blocks:
        raise InputError(f"{name}: found no header with the columns {', '.join(required)}; {seen}")
    if not any(block.rows for block in blocks):
        raise error_at(name, blocks[0].line, "the header has no rows below it")
    return [block for block in blocks if block.rows]


def _without_description(text: str) -> str:
    """HEPData's CSV marks only the first line of a description as a comment."""
    description = r'(?ms)^("?#: description:[^\n]*)(.*?)(?=^"?#: (data_file|keyword))'
    return re.sub(description, lambda found: found[1] + "\n" * found[2].count("\n"), text, count=1)


def _open(required: Columns, qualifiers: list[tuple[str, str]]) -> Columns:
    """The columns that must still be in the header. A qualifier can give the energy."""
    if any(first_quantity(name) == ENERGY and value[:1].isdigit() for name, value in qualifiers):
        return {name: pattern for name, pattern in required.items() if name != "sqrt_s_nn_gev"}
    return required


def _has_columns(header: list[str], required: Columns) -> bool:
    if len(header) < 2 or any(looks_numeric(name) for name in header):
        return False
    return all(matching(header, pattern) for pattern in required.values())


def _text_blocks(lines: list[tuple[int, str]], path: str, required: Columns) -> list[Block]:
    blocks: list[Block] = []
    delimiter = ""
    from_hepdata = any(line.lstrip('"').startswith("#: ") for _, line in lines)
    qualifiers: list[tuple[str, str]] = []
    remaining = iter(lines)
    for number, line in remaining:
        comment = _COMMENT.match(line)
        if len(line) > _LONGEST_LINE and not comment:
            raise error_at(path, number, f"the line has more than {_LONGEST_LINE:,} characters")
        if qualifier := _HEPDATA_QUALIFIER.fullmatch(line[:_LONGEST_LINE]):
            qualifiers.append((qualifier[1].strip('"'), qualifier[2].strip('"')))
        if _EMPTY_ROW.fullmatch(line) or (comment and from_hepdata):
            continue
        # Until a row has been read, a later header wins: the earlier one was a title.
        has_rows = bool(blocks and blocks[-1].rows)
        was_comment = bool(blocks and _COMMENT.match(lines[blocks[-1].line - 1][1]))
        if comment and blocks and (has_rows or not was_comment):
            continue
        if found := _as_header(
            line[comment.end() :] if comment else line, _open(required, qualifiers)
        ):
            header, delimiter = found
            if from_hepdata or not has_rows or header != blocks[-1].header:
                blocks.append(
                    Block(path, number, header, qualifiers, from_hepdata, [], from_hepdata)
                )
            qualifiers = []
        elif blocks and not comment:
            row = Row(number, [])
            with blocks[-1].blaming(row):
                cells = _split(_whole_record(line, remaining), delimiter)
                row.cells.extend(_fitted(cells, blocks[-1].header, delimiter, len(required)))
            blocks[-1].rows.append(row)
        elif not comment and _starts_with_two_numbers(line):
            cause = f"numbers come before any header with the columns {', '.join(required)}"
            raise error_at(path, number, cause)
    return blocks


def _starts_with_two_numbers(line: str) -> bool:
    cells = re.split(r"[\s,;|]+", line.strip(" \t,;|"))
    return len(cells) > 1 and looks_numeric(cells[0]) and looks_numeric(cells[1])


def _as_header(line: str, required: Columns) -> tuple[list[str], str] | None:
    """The line's cells and their delimiter, if it is a header."""
    splits = []
    for delimiter in _DELIMITERS:
        try:
            cells = _split(line[:_LONGEST_LINE], delimiter)
        except InputError:
            continue
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > 1:
            splits.append((cells, delimiter))
    # Spaces count only where nothing else splits the line, so that prose is no header.
    explicit = [split for split in splits if split[1] not in (_WIDE_GAPS, _GAPS)]
    if explicit:
        splits = [max(explicit, key=lambda split: len(split[0]))]
    elif len(splits) == 2 and all(len(cell.split()) == 1 or "_" in cell for cell in splits[0][0]):
        splits = splits[1:]
    return next((split for split in splits if _has_columns(split[0], required)), None)


def _whole_record(line: str, remaining: Iterator[tuple[int, str]]) -> str:
    """The line, with those that follow if it ends inside a quoted cell."""
    while line.count('"') % 2 and re.search(r'(^|[,;\t])\s*"([^"]|"")*\Z', line):
        following = next(remaining, None)
        if following is None or len(line) > _LONGEST_LINE:
            raise InputError("a quotation mark is never closed")
        line += " " + following[1]
    return line


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter in (_WIDE_GAPS, _GAPS):
        line = re.sub(r"\s+(±|\+/?-|\\pm)\s+", r"\1", re.sub(r"\s#.*", "", line)).strip()
        if delimiter == _WIDE_GAPS:
            return [cell.strip('"') for cell in re.split(r"\s{2,}|\t", line)]
        line = re.sub(r"\s+(?=[(\[][^\s()\[\]]*[)\]](\s|$)|[MGT]eV\b)", "", line)
        return [inside or bare for inside, bare in _WORD.findall(line)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(str(error)) from None
    return [cell.strip() for cell in cells]


def _fitted(cells: list[str], header: list[str], delimiter: str, required: int) -> list[str]:
    """The cells, one for each column. Only where no column can shift may some be left off."""
    while len(cells) > len(header) and (not cells[-1] or cells[-1].startswith("#")):
        cells.pop()
    missing = len(header) - len(cells)
    spaced = delimiter in (_WIDE_GAPS, _GAPS)
    if missing < 0 or (missing and (len(cells) < 2 or (spaced and len(cells) > max(required, 2)))):
        hint = "write - for an empty cell and quote text that has spaces"
        if not spaced:
            hint = f"cells are separated by {delimiter!r} here, so quote any that contains one"
        raise InputError(f"the header has {len(header)} cells, this line {len(cells)}; {hint}")
    if missing > 1 and spaced:
        raise InputError(f"{missing} cells are missing; write - for an empty cell")
    return cells + [""] * missing
