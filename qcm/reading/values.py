"""Energies and measured values with their errors, out of a table's columns."""

import math
import re
from collections import defaultdict
from decimal import Decimal

from qcm.base.errors import InputError, number_within
from qcm.base.limits import MAX_ENERGY_GEV
from qcm.base.measured import Value
from qcm.reading.block import Block, Row, simplified
from qcm.reading.numbers import is_missing, looks_numeric
from qcm.reading.text import error_at

ENERGY = (
    r"(?!.*\b(low|high|lab|beam|kin\w*|err\w*|unc\w*)\b)"
    r"((collision |c ?m ?s? |cent\w+ of mass )?energy\b.*|.*\b(sqrt|root) ?s(nn)?\b.*|"
    r"(\w+ )?s ?nn\b.*|e( ?cms?)?( [mgt]e ?v)?|sqrts\w*( v)?)"
)
_ERROR_WORD = (
    r"\b(err(ors?)?|unc\w*|stat(istical)?|syst?(ematic)?|(stat|syst?|tot|ratio)err\w*|std\w*|sd|"
    r"delta|d ?(r|ratio|y|value)|^tot(al)?$|^sigma( r| ratio)?$)\b|^\+/?-$"
)
_UP = r"(^| )(\+|plus|up|upper|high|hi)$|(?<=[a-z])\+$|^\+ ?[a-z]"
_DOWN = r"(^| )(-|minus|down|lower|low|lo)$|(?<=[a-z])-$|^- ?[a-z]"
_RELATIVE = r"%|\b(percent|pct|rel|relative)\b"
_GEV_PER_UNIT = {"mev": Decimal("0.001"), "gev": Decimal(1), "tev": Decimal(1000)}


def read_energy(block: Block, row: Row, column: int) -> float:
    """√s_NN in GeV. A unit may stand in the cell or in the header."""
    cell = row.cells[column]
    units = (re.search("[mgt]ev", text.lower()) for text in (cell, block.header[column], "gev"))
    unit = next(match[0] for match in units if match)
    energy = block.style.number(re.sub("(?i)[mgt]ev$", "", cell)) * _GEV_PER_UNIT[unit]
    return number_within("the energy in GeV", energy, 0.001, MAX_ENERGY_GEV)


def is_error_column(block: Block, column: int) -> bool:
    name = block.header[column]
    return bool(re.search(r"\s[+-]$", name) or re.search(_ERROR_WORD, simplified(name)))


def value_columns(block: Block, energy: int | None) -> list[int]:
    """The columns that hold numbers and are neither the energy, its bin edges nor errors."""
    return [
        column
        for column, name in enumerate(block.header)
        if column != energy
        and name
        and not is_error_column(block, column)
        and not name.endswith((" LOW", " HIGH"))
        and any(looks_numeric(row.cells[column]) for row in block.rows)
    ]


def error_columns(block: Block, column: int, energy: int | None) -> list[int]:
    """The errors of a value column: those that name it, or else that follow it."""
    values = sorted({column, *value_columns(block, energy)})
    names = {at: simplified(block.header[at]) for at in [*values, energy] if at is not None}
    own, unclaimed = [], []
    for error in range(len(block.header)):
        if error == column or not is_error_column(block, error):
            continue
        title = f" {simplified(block.header[error])} "
        named = [at for at, name in names.items() if f" {name} " in title]
        if energy is not None and re.search(r" (energy|sqrt|snn) ", title):
            named.append(energy)
        if named and not block.from_hepdata:
            owner = max(named, key=lambda at: len(names[at]))
        else:
            owner = max((at for at in values if at < error), default=values[0])
            unclaimed.append(error)
        if owner == column:
            own.append(error)
    strangers = [at for at in values if at > column and "/" not in block.header[at]]
    if not own and not block.from_hepdata and (strangers or (unclaimed and len(values) > 1)):
        doubtful, name = block.header[(unclaimed or strangers)[0]], block.header[column]
        if not _has_inline_errors(block, column):
            raise error_at(
                block.path,
                block.line,
                f"is {doubtful!r} the error of {name!r}? If so, call it '{name} error'; "
                f"if not, add an empty column of that name",
            )
    return own


def _has_inline_errors(block: Block, column: int) -> bool:
    for row in block.rows:
        with block.blaming(row):
            if looks_numeric(row.cells[column]) and block.style.measurement(row.cells[column])[1]:
                return True
    return False


def read_value(block: Block, row: Row, column: int, errors: list[int]) -> Value:
    """The value in `column`. Errors add in quadrature; a single or total error goes in `stat`."""
    if is_missing(row.cells[column]):
        raise InputError(f"{block.header[column]} must be a number, not {row.cells[column]!r}")
    value, inline = block.style.measurement(row.cells[column])
    parts = _error_parts(block, row, errors, value)
    if inline and parts:
        raise InputError("an error is given both beside the value and in its own column")
    # Without labels, the first error is statistical and the others are systematic.
    for n, (label, error) in enumerate(inline):
        parts[f"{label or ('sys' if n else 'stat')} {n}"] = error
    totals = [label for label in parts if re.search(r"\btot", label)]
    plain = [label for label in parts if not re.search("stat|sys", label)]
    if not block.from_hepdata and not totals and plain and len(parts) > 1:
        if len(plain) > 1 or len(parts) == 2:
            raise InputError(
                f"it is unclear whether {' and '.join(map(repr, parts))} add up; "
                "call the parts 'stat' and 'sys', or the sum 'total error'"
            )
        totals = plain
    if len(totals) == 1 or len(plain) == len(parts) == 1:
        parts = {"stat": parts[(totals or plain)[0]]}

    scale = Decimal(1)
    if not block.from_hepdata or block.header[column].endswith("[%]"):
        in_percent = re.search(r"(?<![0-9])%|percent", block.header[column].lower())
        scale = Decimal("0.01") if in_percent and "%" not in row.cells[column] else scale
    stat = [float(error * scale) for label, error in parts.items() if "stat" in label]
    other = [float(error * scale) for label, error in parts.items() if "stat" not in label]
    return Value(
        float(value * scale),
        math.hypot(*stat) if stat else None,
        math.hypot(*other) if other else None,
    )


def _error_parts(block: Block, row: Row, errors: list[int], value: Decimal) -> dict[str, Decimal]:
    """Each source of error by its label, with its upper and lower sides averaged."""
    sides: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for column in errors:
        cell, name = row.cells[column], simplified(block.header[column])
        if is_missing(cell):
            continue
        side = "up" if re.search(_UP, name) else "down" if re.search(_DOWN, name) else "both"
        error = block.style.error(cell, value)
        if error < 0 and side == "both":
            raise InputError(f"{block.header[column]} must not be negative, but is {cell}")
        if re.search(_RELATIVE, name) and "%" not in cell and not block.from_hepdata:
            error *= abs(value) / (100 if re.search("%|percent|pct", name) else 1)
        label = name if side == "both" else name[:-2] if name[-2:] in (" +", " -") else None
        label = label or re.sub(f"{_UP}|{_DOWN}", "", name)
        if side in sides[label]:
            raise InputError(f"there are two columns called {block.header[column]!r}")
        sides[label][side] = abs(error)
    return {
        label: found.get("both", sum(found.values(), Decimal(0)) / len(found))
        for label, found in sides.items()
    }
