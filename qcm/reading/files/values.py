"""Reading an energy, or a measured value with its errors, from the cells of a row."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from qcm.base.errors import InputError, number_within
from qcm.base.limits import MAX_ENERGY_GEV
from qcm.base.measured import Value
from qcm.reading.cells.label import GEV_PER_UNIT, Label
from qcm.reading.cells.notes import Notes
from qcm.reading.cells.numbers import is_missing
from qcm.reading.files.block import Block, Percentage, Row

_WIDEST_BIN = Decimal("1.05")  # the largest upper/lower edge of a bin that counts as one energy
_BARE = re.compile(r"(?i)(err(or)?[ _]?)?sys(t(ematics?)?)?\.?([ _]?(err|unc)[a-z.]*)?")
_EDGE = re.compile("(?i)lo|hi|upper|min(?!us)|max")


class _ErrorComponent(NamedTuple):
    """One component of a value's error, such as the statistical one. It may have two columns."""

    name: str
    roles: frozenset[str]

    @property
    def role(self) -> str:
        """The kind of error: stat, sys, total stat, total sys, total, or plain if unstated."""
        parts = self.roles & {"stat", "sys"}
        if "uncorrelated" in self.roles and not parts:
            return "stat"
        if len(parts) == 1:
            return f"total {min(parts)}" if "total" in self.roles else min(parts)
        return "total" if parts or "total" in self.roles else "plain"


def read_energy(block: Block, cell: str, label: Label, notes: Notes) -> float:
    """Return a cell's √s_NN in GeV. The unit may stand in the cell or in the header's `label`."""
    if re.search(r"(?i)a\s*[mgt]ev|[mgt]ev\s*/", cell):
        raise lab_energy_error(cell)
    unit_in_cell = re.search("[mgt]ev$", cell.lower())
    edges = [block.style.number(part) for part in re.sub("(?i)[mgt]ev$", "", cell).split(" to ", 1)]
    if len(edges) > 1:
        if not edges[0] <= edges[1] <= _WIDEST_BIN * edges[0]:
            raise InputError(
                f"the energy bin {cell!r} is too wide to stand for one energy; give a single √s_NN"
            )
        notes.add("each energy is taken as the middle of its bin")
    unit = GEV_PER_UNIT[unit_in_cell[0] if unit_in_cell else label.unit or "gev"]
    return number_within("the energy in GeV", sum(edges) * unit / len(edges), 0.001, MAX_ENERGY_GEV)


def lab_energy_error(text: str) -> InputError:
    """Return the refusal of a header or cell that looks like a fixed-target beam energy."""
    return InputError(
        f"{text!r} looks like a fixed-target beam energy in the lab, and qcm needs √s_NN. For a "
        "total energy E of each beam nucleon, √s_NN = √(2m² + 2mE). If it is √s_NN already, call "
        "the column sqrt_s_nn_gev"
    )


def _factor(label: Label, cell: str) -> Decimal:
    """Return the factor that the header puts on a cell's number: a power of ten, or per cent."""
    is_fraction = "%" in cell or isinstance(cell, Percentage)
    return (label.scale or 1) * Decimal("0.01" if label.percent and not is_fraction else 1)


def note_doubtful_errors(
    block: Block, row: Row, column: int, errors: Mapping[int, Label], notes: Notes
) -> None:
    """Add a note for each error in a row that may be read otherwise than its author meant."""
    sides: dict[_ErrorComponent, list[bool]] = defaultdict(list)
    for place, label in errors.items():
        cell, title = row.cells[place], block.header[place]
        if label.side:
            sides[_component_of(title, label)].append(is_missing(cell))
        is_only_percentage = isinstance(cell, Percentage) and not isinstance(
            row.cells[column], Percentage
        )
        if is_only_percentage and not (label.relative or label.percent):
            notes.add(
                f"{title!r} is shown in per cent, and is taken as the absolute number that is "
                "stored; if it is relative to the value, call it 'relative error'"
            )
        if "%" in cell and "%" in row.cells[column] and not label.relative:
            notes.add(
                f"{title!r} could be in percentage points, and is taken as relative to the value"
            )
    filled = (
        _component_of(block.header[n], e) for n, e in errors.items() if not is_missing(row.cells[n])
    )
    systematic = {component.name for component in filled if component.role == "sys"}
    bare = sorted(filter(_BARE.fullmatch, systematic))
    if bare and len(systematic) > 1:
        notes.add(
            f"{bare[0]!r} is added in quadrature to the other systematic errors; if it is already "
            "their sum, call it 'total sys'"
        )
    for component, missing in sides.items():
        if any(missing) and not all(missing):
            notes.add(
                f"the error {component.name!r} has only one side; the empty side counts as zero, "
                "so half of the given side is taken as the error"
            )


def read_value(
    block: Block, row: Row, column: int, label: Label, errors: Mapping[int, Label]
) -> Value:
    """Return the value in a row's `column` with its errors, scaled as their labels say.

    `errors` has the label of each of the value's error columns, by its index. Errors add in
    quadrature. A total error, or a single one of no stated kind, is returned as `stat`.
    """
    cell = row.cells[column]
    if is_missing(cell):
        raise InputError(f"{block.header[column]} must be a number, not {cell!r}")
    written, inline = block.style.measurement(cell)
    factor = _factor(label, cell)
    if label.percent and any(e.percent and not e.relative for e in errors.values()):
        raise InputError(
            "is the error in percentage points, or relative to the value? For the first, drop the "
            "% from the error's header; for the second, call that column 'relative error (%)'"
        )
    parts = _error_parts(block, row, errors, written * factor, factor)
    if inline and parts:
        raise InputError(
            "an error is given both in the value's cell and in a separate column; keep one of them"
        )
    # Without labels, the first error is statistical and the others are systematic.
    for n, (role, error) in enumerate(inline):
        roles = frozenset([role or ("sys" if n else "stat")])
        parts[_ErrorComponent(str(n), roles)] = error * factor
    stat, sys = _stat_and_sys(parts, block.from_hepdata)
    uncorrelated = (
        e for component, e in parts.items() if {"sys", "uncorrelated"} <= component.roles
    )
    return Value(
        float(written * factor), stat, sys, math.hypot(*map(float, uncorrelated)) if sys else 0.0
    )


def _stat_and_sys(
    parts: Mapping[_ErrorComponent, Decimal], from_hepdata: bool
) -> list[float | None]:
    """Return the statistical and the systematic error, each None if the row does not give it.

    A total error is returned as the statistical one. Components that may overlap are refused.
    """
    by_role = defaultdict(list)
    for component, error in parts.items():
        by_role[component.role].append(float(error))
    if (
        len(twins := [repr(s.name) for s in parts if s.roles - {"error"} == {"stat"}]) > 1
        and not by_role["total stat"]
    ):
        raise InputError(
            f"{' and '.join(twins)} may be the same error; keep only one of them, or call the one "
            "that should be used 'total stat'"
        )
    if by_role["plain"] and not by_role["total"] and len(parts) > 1 and not from_hepdata:
        if len(by_role["plain"]) > 1 or len(parts) == 2:
            names = " and ".join(repr(component.name) for component in parts)
            raise InputError(
                f"it is unclear whether {names} add up; "
                "call the parts 'stat' and 'sys', or the sum 'total error'"
            )
        by_role["total"] = by_role["plain"]
    if len(by_role["total"]) == 1 or len(by_role["plain"]) == len(parts) == 1:
        return [(by_role["total"] or by_role["plain"])[0], None]
    # A total systematic error stands for its parts, which may be listed beside it.
    stat = by_role["total stat"] or by_role["stat"]
    other = by_role["total sys"] or by_role["sys"] + by_role["plain"] + by_role["total"]
    return [math.hypot(*errors) if errors else None for errors in (stat, other)]


def _error_parts(
    block: Block, row: Row, errors: Mapping[int, Label], value: Decimal, factor: Decimal
) -> dict[_ErrorComponent, Decimal]:
    """Return the absolute size of each error component that a row gives.

    An upper and a lower side are averaged, and an empty side counts as zero. `value` is already
    scaled by `factor`, which also applies to the errors that have no scale in their label.
    """
    sides: dict[_ErrorComponent, dict[str | None, Decimal | None]] = defaultdict(dict)
    for column, label in errors.items():
        cell, title = row.cells[column], block.header[column]
        sizes = sides[_component_of(title, label)]
        if label.side in sizes:
            raise InputError(f"there are two columns called {title!r}; remove or rename one")
        sizes[label.side] = None
        if is_missing(cell):
            continue
        error = block.style.error(cell, value)
        if error < 0 and not label.side:
            raise InputError(f"{title} must not be negative, but is {cell}")
        if "%" not in cell:
            is_relative = label.percent or label.relative
            error *= abs(value) * _factor(label, cell) if is_relative else label.scale or factor
        sizes[label.side] = abs(error)
        low, high = sizes.get("down"), sizes.get("up")
        if (
            low
            and high
            and _EDGE.search(title)
            and min(low, high) < abs(value) < max(low, high) < 2 * min(low, high)
        ):
            raise InputError(
                f"{title!r} looks like a band's edge and not like an error; give the distances "
                "from the value, with plus and minus in the columns' names"
            )
    return {
        component: sizes.get(None) or sum(filter(None, sizes.values()), Decimal(0)) / len(sizes)
        for component, sizes in sides.items()
        if any(size or (size == 0 and not block.zero_is_missing) for size in sizes.values())
    }


def _component_of(title: str, label: Label) -> _ErrorComponent:
    """Return the component of an error's column. An upper and a lower side give the same one."""
    if title[-2:] in (" +", " -"):
        return _ErrorComponent(title[:-2], label.roles)
    name = " ".join([*sorted(label.roles), *label.unplaced]) if label.side else title
    return _ErrorComponent(name, label.roles)
