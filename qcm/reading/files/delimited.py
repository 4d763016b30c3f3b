"""Tables as text: separated by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Iterator, Sequence

from qcm.base.errors import InputError
from qcm.reading.cells.numbers import looks_numeric
from qcm.reading.files.block import Block, Columns, Gatherer, Row, has_columns, still_required
from qcm.reading.files.text import error_at

_WIDE_GAPS, _GAPS = "  ", " "
_DELIMITERS = ("\t", ";", ",", "|", _WIDE_GAPS, _GAPS)
# A spreadsheet's #DIV/0! or #N/A starts a broken row, not a comment.
_COMMENT = re.compile(r"""\s*"?(#(?![A-Z/0]+[!?]|N/[AV]\b|NV\b)|%\s|//|```)""")
_EMPTY_ROW = re.compile(r"""[\s,;|:"=+-]*""")
_HEPDATA_QUALIFIER = re.compile(r'"?#: (?!\w+(?: \w+)?:)([^,;\t]*)[,;\t]+(.*?)[,;\t]*')
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LONGEST_LINE, _LONGEST_QUOTED = 10_000, 130_000


_DESCRIPTION = re.compile(r'(?ms)^"?#: description:.*?(?=^"?#: (?:data_file|keyword))')
_Lines = Iterator[tuple[int, str]]


def text_blocks(text: str, path: str, required: Columns, about: Sequence[str]) -> list[Block]:
    """Return the blocks of a text table: one for each new header with the `required` columns.

    The delimiter is inferred from the header, which may itself be a comment. Other comments and
    titles become the free text of the rows below them, together with the texts in `about`.
    """
    # HEPData's CSV marks only the first line of a description as a comment.
    text = _DESCRIPTION.sub(lambda match: re.sub(r"\n(?!\Z)", "\n# ", match[0]), text, count=1)
    from_hepdata = bool(re.search(r'(?m)^"?#: ', text))
    gatherer, delimiter, header_was_comment = Gatherer(about), "", False
    qualifiers: list[tuple[str, str]] = []
    lines = enumerate(text.split("\n"), start=1)
    for number, line in lines:
        comment = _COMMENT.match(line)
        if not comment and _is_too_long(line):
            raise error_at(path, number, f"the line has more than {_LONGEST_LINE:,} characters")
        content = line[comment.end() : _LONGEST_LINE] if comment else line
        if qualifier := _HEPDATA_QUALIFIER.fullmatch(line[:_LONGEST_LINE]):
            qualifiers.append((qualifier[1].strip('"'), qualifier[2].strip('"')))
        if qualifier or _EMPTY_ROW.fullmatch(line):
            continue
        is_first = not gatherer.blocks or (header_was_comment and not gatherer.has_rows)
        may_be_header = not comment or (not from_hepdata and (is_first or header_was_comment))
        header = may_be_header and _as_header(content, still_required(required, qualifiers))
        # After some rows, a comment is a new header only if it has as many cells as the last.
        if header and (
            not comment or is_first or len(header[0]) == len(gatherer.blocks[-1].header)
        ):
            cells, delimiter = header
            gatherer.add_header(
                Block(path, number, cells, qualifiers, from_hepdata, [], from_hepdata)
            )
            qualifiers, header_was_comment = [], bool(comment)
        elif gatherer.blocks and not comment:
            with gatherer.blocks[-1].blaming(Row(number, [])):
                record = _whole_record(line, lines)
                cells = _row_cells(record, gatherer.blocks[-1].header, delimiter, len(required))
            remark = re.search(r"[\s,;]#\s*(.*)", record)
            gatherer.add_row(number, cells, remark[1] if remark else "")
        elif not comment and _starts_with_two_numbers(line):
            cause = f"numbers come before any header with the columns {', '.join(required)}"
            raise error_at(path, number, cause)
        elif not re.match(r"\s*[0-9.]+\s*[,;\t|]", content):  # a row that is commented out
            gatherer.add_text(_without_markup(content))
    return gatherer.finished()


def _is_too_long(line: str) -> bool:
    """Return whether a line exceeds the limit on its length.

    Quoted cells have a higher limit, since one cell of fit.csv holds a whole table of hadrons.
    """
    return len(line) > _LONGEST_QUOTED or len(re.sub('"[^"]*"', "", line)) > _LONGEST_LINE


def describe_first_line(text: str) -> str:
    """Quote the first line that is no comment, for the message about a missing header."""
    lines = enumerate(text.split("\n"), start=1)
    content = ((n, line) for n, line in lines if line.strip() and not _COMMENT.match(line))
    return next((f"line {n} is {line[:80]!r}" for n, line in content), "it is empty")


def _without_markup(text: str) -> str:
    """Return a comment as free text, without HEPData's keywords, DOI and file name.

    Of the keywords, only the reactions are kept, one on each line.
    """
    if reactions := re.match(r":? ?keyword reactions:(.*)", text):
        return "\n".join(part.strip(' ",') for part in reactions[1].split("|"))
    return "" if re.match(r":? ?(keyword|table_doi|data_file)", text) else text.strip(' \t,;"')


def _row_cells(record: str, header: list[str], delimiter: str, required: int) -> list[str]:
    """Split a row into one cell for each column. `required` is the number of required columns."""
    cells = _split(record, delimiter)
    # A header whose names have spaces needs wide gaps, but its rows may use single spaces.
    if delimiter == _WIDE_GAPS and len(cells) < len(header) == len(_split(record, _GAPS)):
        cells = _split(record, _GAPS)
    return _one_cell_per_column(cells, header, delimiter, required)


def _starts_with_two_numbers(line: str) -> bool:
    cells = re.split(r"[\s,;|]+", line.strip(" \t,;|"))
    return len(cells) > 1 and looks_numeric(cells[0]) and looks_numeric(cells[1])


def _as_header(line: str, required: Columns) -> tuple[list[str], str] | None:
    """Return a line's cells and their delimiter, or None if the line is no header."""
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
    return next((split for split in splits if has_columns(split[0], required)), None)


def _whole_record(line: str, remaining: _Lines) -> str:
    """Return a line, joined with the following lines if it ends inside a quoted cell."""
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


def _one_cell_per_column(
    cells: list[str], header: list[str], delimiter: str, required: int
) -> list[str]:
    """Return the cells, padded or trimmed to the length of the header, or refuse the row.

    Cells may be missing at the end only if no value can have slipped into the wrong column.
    """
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
