"""A HEPData YAML table, laid out like HEPData's CSV export of it."""

from typing import Any

from qcm.base.errors import InputError
from qcm.reading.block import Block, Row
from qcm.reading.text import YamlMapping, error_at, parse_yaml


def hepdata_blocks(text: str, path: str) -> list[Block]:
    document = parse_yaml(text, path)
    if not isinstance(document, YamlMapping):
        raise InputError(f"{path} is not a HEPData table")
    independent = _mappings(document, "independent_variables", path)
    dependent = _mappings(document, "dependent_variables", path)
    return [_block(independent, variable, path) for variable in dependent]


def _block(independent: list[YamlMapping], variable: YamlMapping, path: str) -> Block:
    entries = _mappings(variable, "values", path)
    columns = []
    for other in independent:
        columns.append([_position(entry, path) for entry in _mappings(other, "values", path)])
        if len(columns[-1]) != len(entries):
            cause = f"{len(entries)} values, but {_title(other, path)!r} has {len(columns[-1])}"
            raise error_at(path, variable.line, cause)
    errors = [_errors(entry, path) for entry in entries]
    labels = list(dict.fromkeys(label for row in errors for label in row))
    header = [_title(each, path) for each in (*independent, variable)]
    qualifiers = [
        f"{_scalar(each, 'value', path)} {each.get('units', '')}".strip()
        for each in _mappings(variable, "qualifiers", path, required=False)
    ]
    block = Block(path, variable.line, header + labels, qualifiers, from_hepdata=True)
    for index, entry in enumerate(entries):
        cells = [*(column[index] for column in columns), _scalar(entry, "value", path)]
        cells += [errors[index].get(label, "") for label in labels]
        block.rows.append(Row(entry.line, cells))
    return block


def _errors(entry: YamlMapping, path: str) -> dict[str, str]:
    """The entry's errors under the CSV export's headers, ``label +`` and ``label -``."""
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


def _position(entry: YamlMapping, path: str) -> str:
    if "value" in entry:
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
    items = mapping.get(key) if required else mapping.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, YamlMapping) for item in items):
        raise error_at(path, mapping.line, f"expected a list of entries under {key!r}")
    return items
