"""A HEPData table in YAML or JSON, laid out like HEPData's CSV export of it."""

import re
from typing import Any

from qcm.reading.cells import cuts
from qcm.reading.cells.vocabulary import first_quantity
from qcm.reading.files.block import Block, Row
from qcm.reading.files.text import YamlMapping, error_at


def hepdata_blocks(document: YamlMapping, path: str) -> list[Block]:
    """Return one block for each dependent variable of a HEPData table."""
    if "x_count" in document:
        return _json_blocks(document, path)
    independent = _mappings(document, "independent_variables", path, required=False)
    dependent = _mappings(document, "dependent_variables", path)
    return [_block(independent, variable, path) for variable in dependent]


def _json_blocks(document: YamlMapping, path: str) -> list[Block]:
    """Return the blocks of a table in the JSON layout of HEPData's website.

    Each row has x and y cells. Equal headings or qualifiers of neighbouring columns are merged into
    one, whose `colspan` is the number of columns that it covers.
    """
    headers = _mappings(document, "headers", path)
    titles = [_scalar(h, "name", path) for h in headers for _ in range(_count(h, "colspan", path))]
    rows, count = _mappings(document, "values", path), _count(document, "x_count", path)
    qualifiers = document.get("qualifiers") or YamlMapping(document.line)
    if not isinstance(qualifiers, YamlMapping):
        raise error_at(path, document.line, "expected names under 'qualifiers'")

    def variable(title: str, values: list[YamlMapping], **more: object) -> YamlMapping:
        return _mapping(
            document.line, header=_mapping(document.line, name=title), values=values, **more
        )

    blocks = []
    for group, title in enumerate(titles[count:]):
        cells = [
            (_mappings(row, "x", path), y)
            for row in rows
            for y in _mappings(row, "y", path)
            if _count(y, "group", path) == group
        ]
        if any(len(x) != count for x, _ in cells):
            raise error_at(path, document.line, f"each row needs {count} entries under 'x'")
        of_column = [
            _mapping(entry.line, name=entry.get("type", name), value=entry.get("value"))
            for name in qualifiers
            for entry in _mappings(qualifiers, name, path)
            if 0 <= group - _count(entry, "group", path) < _count(entry, "colspan", path)
        ]
        independent = [variable(titles[n], [x[n] for x, _ in cells]) for n in range(count)]
        blocks.append(
            _block(independent, variable(title, [y for _, y in cells], qualifiers=of_column), path)
        )
        blocks[-1].zero_is_missing = True
    return blocks


def _mapping(line: int, **content: object) -> YamlMapping:
    mapping = YamlMapping(line)
    mapping.update(content)
    return mapping


def _count(mapping: YamlMapping, key: str, path: str) -> int:
    text = str(mapping.get(key, "1" if key == "colspan" else "0"))
    if not re.fullmatch("[0-9]{1,3}", text):
        raise error_at(path, mapping.line, f"{key!r} must be a small whole number")
    return int(text)


def _block(independent: list[YamlMapping], variable: YamlMapping, path: str) -> Block:
    """Return the block of one dependent variable: the independent ones, its value, its errors."""
    entries = _mappings(variable, "values", path)
    columns = []
    for other in independent:
        as_bin = first_quantity(_title(other, path)) == "centrality"
        as_bin |= cuts.is_variable(_title(other, path))
        columns.append(
            [_independent_cell(entry, path, as_bin) for entry in _mappings(other, "values", path)]
        )
        if len(columns[-1]) != len(entries):
            cause = f"{len(entries)} values, but {_title(other, path)!r} has {len(columns[-1])}"
            raise error_at(path, variable.line, cause)
    errors = [_errors(entry, path) for entry in entries]
    labels = list(dict.fromkeys(label for row in errors for label in row))
    header = [_title(each, path) for each in (*independent, variable)]
    qualifiers = [
        (
            str(each.get("name", "")),
            f"{_scalar(each, 'value', path)} {each.get('units', '')}".strip(),
        )
        for each in _mappings(variable, "qualifiers", path, required=False)
    ]
    block = Block(path, variable.line, header + labels, qualifiers, from_hepdata=True)
    for index, entry in enumerate(entries):
        cells = [*(column[index] for column in columns), _scalar(entry, "value", path)]
        cells += [errors[index].get(label, "") for label in labels]
        block.rows.append(Row(entry.line, cells))
    return block


def _errors(entry: YamlMapping, path: str) -> dict[str, str]:
    """Return an entry's errors by their headers in the CSV export, ``label +`` and ``label -``."""
    cells: dict[str, str] = {}
    for error in _mappings(entry, "errors", path, required=False):
        label = str(error.get("label") or "error")
        if f"{label} +" in cells:
            label += f" {len(cells)}"
        if isinstance(error.get("asymerror"), YamlMapping):
            up, down = (_scalar(error["asymerror"], side, path) for side in ("plus", "minus"))
        else:
            up = down = _scalar(error, "symerror", path)
        cells |= {f"{label} +": up, f"{label} -": down}
    return cells


def _independent_cell(entry: YamlMapping, path: str, as_bin: bool) -> str:
    """Return the cell of an independent variable: its value, or its bin as ``low to high``.

    If the entry has both, `as_bin` chooses the bin.
    """
    if "value" in entry and not (as_bin and "low" in entry):
        return _scalar(entry, "value", path)
    low, high = _scalar(entry, "low", path), _scalar(entry, "high", path)
    return low if low == high else f"{low} to {high}"


def _title(variable: YamlMapping, path: str) -> str:
    header = variable.get("header")
    if not isinstance(header, YamlMapping):
        raise error_at(path, variable.line, "a variable needs a 'header' with a 'name'")
    name = _scalar(header, "name", path)
    return f"{name} [{header['units']}]" if header.get("units") else name


def _scalar(mapping: YamlMapping, key: str, path: str) -> str:
    if not isinstance(mapping.get(key), str):
        raise error_at(path, mapping.line, f"expected a single {key!r} here")
    return str(mapping[key]).strip()


def _mappings(mapping: YamlMapping, key: str, path: str, required: bool = True) -> list[Any]:
    """Return the list of mappings under `key`, and refuse anything else there."""
    items = mapping.get(key) if required else mapping.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, YamlMapping) for item in items):
        raise error_at(path, mapping.line, f"expected a list of entries under {key!r}")
    return items
