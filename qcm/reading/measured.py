"""Tables of measured values: p̄/p, cumulants, yields and participant numbers."""

import re
from collections.abc import Hashable, Iterator
from pathlib import Path
from typing import NamedTuple

from qcm.base.errors import InputError, quoted, unknown_name
from qcm.base.limits import MAX_ENERGIES
from qcm.base.measured import Measurement, Ratio, Value
from qcm.base.paths import PathLike
from qcm.physics.particles import particle_name
from qcm.reading.block import Block, Columns, Row, matching, simplified
from qcm.reading.numbers import is_missing
from qcm.reading.reader import read_blocks
from qcm.reading.values import ENERGY, error_columns, read_energy, read_value, value_columns

_ENERGY: Columns = {"sqrt_s_nn_gev": ENERGY}
_PBAR_OVER_P = r"\b(pbar|anti ?p(roton)?)(/| | ?over ?| ?to ?)p(roton)?\b(?!/)"
_PLAIN_RATIO = r"(yield )?ratios?|r|value"
_PARTICLE = r"particles?|species|hadron"
_MEASURED_PARTICLES = ("net-proton", "proton", "antiproton")
_CUMULANT_COLUMNS: Columns = {
    "source": r"source|data ?set|experiment",
    "centrality": r"centrality( %)?",
    "particle": _PARTICLE,
    "observable": r"observable|quantity",
}
_MOMENT_PRODUCTS = {"kappasigma2": "C4/C2", "ssigma": "C3/C2", "sigma2/m": "C2/C1"}
_MOMENT_PRODUCTS |= {"m/sigma2": "C1/C2", "c2/<p+pbar>": "C2/<p+pbar>"}


class _Series(NamedTuple):
    """One value column of a table whose rows are energies."""

    block: Block
    energy: int
    column: int

    @property
    def label(self) -> str:
        return ", ".join([self.block.header[self.column], *self.block.qualifiers])

    def points(self, skip_empty: bool) -> Iterator[tuple[Row, float, Value]]:
        errors = error_columns(self.block, self.column, self.energy)
        for row in self.block.rows:
            if not (skip_empty and row.cells[self.column] in ("", "-")):
                with self.block.blaming(row):
                    energy = read_energy(self.block, row, self.energy)
                    value = read_value(self.block, row, self.column, errors)
                yield row, energy, value


class _Duplicates:
    def __init__(self) -> None:
        self.lines: dict[Hashable, int] = {}

    def refuse(self, key: Hashable, what: str, block: Block, row: Row) -> None:
        if key in self.lines:
            with block.blaming(row):
                raise InputError(f"duplicate {what}: it is already on line {self.lines[key]}")
        self.lines[key] = row.line


def read_pbar_p(path: PathLike, column: str | None = None) -> list[Ratio]:
    """p̄/p by rising energy. `column` picks one of several by its number or a part of its name."""
    candidates = _all_series(read_blocks(path, _ENERGY), _PLAIN_RATIO + "|" + _PBAR_OVER_P)
    if column:
        chosen = _select(candidates, column)
    else:
        chosen = [s for s in candidates if re.search(_PBAR_OVER_P, simplified(s.label))] or [
            s
            for s in candidates
            if s.column in matching(s.block.header, rf"({_PLAIN_RATIO})( %)?")
            and not re.search(r"/(?!c\b)", simplified(s.label))
        ]
    if len(chosen) != 1:
        raise _ambiguous(path, "p̄/p", candidates, "--column, or the config key pbar_p_column")
    series, duplicates, ratios = chosen[0], _Duplicates(), []
    for row, energy, value in series.points(skip_empty=series.block.from_hepdata):
        duplicates.refuse(energy, f"energy {energy:g} GeV", series.block, row)
        ratios.append(Ratio(energy, value.value, value.error, f"{path}, line {row.line}"))
    if not 0 < len(ratios) <= MAX_ENERGIES:
        raise InputError(f"{path} has {len(ratios)} energies; the limit is 1 to {MAX_ENERGIES}")
    return sorted(ratios)


def read_cumulants(path: PathLike, column: str | None = None) -> list[Measurement]:
    """Measured cumulants: one row for each value, or one column for each observable."""
    blocks = read_blocks(path, _ENERGY)
    if matching(blocks[0].header, _CUMULANT_COLUMNS["observable"]):
        return _cumulant_rows(path)
    candidates = _all_series(blocks, "")
    chosen = _select(candidates, column) if column else candidates
    by_key = [(key, s) for s in chosen if (key := _cumulant_key(s.label))]
    if not by_key or len({key for key, _ in by_key}) < len(by_key):
        raise _ambiguous(path, "each cumulant", candidates, "the config key measurements_column")
    measurements, duplicates = [], _Duplicates()
    for (particle, observable, centrality), series in by_key:
        texts = {row.line: cells for row, cells in series.block.records(_CUMULANT_COLUMNS)}
        for row, energy, value in series.points(skip_empty=True):
            cells = {"particle": particle, "centrality": centrality} | texts[row.line]
            with series.block.blaming(row):
                measurements.append(_measurement(path, cells, energy, observable, value))
            duplicates.refuse(measurements[-1][:5], f"energy {energy:g} GeV", series.block, row)
    return measurements


def read_yields(path: PathLike) -> dict[float, dict[str, Value]]:
    """dN/dy by energy and species."""
    yields: dict[float, dict[str, Value]] = {}
    duplicates = _Duplicates()
    for block, row, cells, energy, value in _long_form(
        path, {"particle": _PARTICLE}, {"dndy": r"dn/? ?dy|yield|value"}
    ):
        with block.blaming(row):
            name = particle_name(cells["particle"])
            _require_positive("dN/dy", value)
        duplicates.refuse((energy, name), f"{name} at {energy:g} GeV", block, row)
        yields.setdefault(energy, {})[name] = value
    return yields


def read_participants(path: PathLike) -> dict[float, float]:
    """N_part by energy."""
    participants, duplicates = {}, _Duplicates()
    for block, row, _, energy, value in _long_form(path, {}, {"n_part": r"n ?part|participants"}):
        with block.blaming(row):
            _require_positive("N_part", value)
        duplicates.refuse(energy, f"energy {energy:g} GeV", block, row)
        participants[energy] = value.value
    return participants


def _require_positive(name: str, value: Value) -> None:
    if value.value <= 0 or value.error == 0:
        raise InputError(f"{name} and its error must be positive; leave an unknown error empty")


def _long_form(
    path: PathLike, keys: Columns, value: Columns, optional: Columns | None = None
) -> Iterator[tuple[Block, Row, dict[str, str], float, Value]]:
    """The rows of a table that has one measured value in each."""
    ((name, pattern),) = value.items()
    for block in read_blocks(path, {**_ENERGY, **keys, **value}):
        energy, column = block.find("the energy", ENERGY), block.find(name, pattern)
        assert energy is not None and column is not None
        points = _Series(block, energy, column).points(skip_empty=False)
        records = block.records({**(optional or {}), **keys})
        for (row, at_energy, measured), (_, cells) in zip(points, records, strict=True):
            yield block, row, cells, at_energy, measured


def _cumulant_rows(path: PathLike) -> list[Measurement]:
    measurements, duplicates = [], _Duplicates()
    keys = {"observable": _CUMULANT_COLUMNS["observable"]}
    for block, row, cells, energy, value in _long_form(
        path, keys, {"value": "values?"}, _CUMULANT_COLUMNS
    ):
        with block.blaming(row):
            observable = _observable(cells["observable"])
            if observable is None:
                usual = ["C1", "C2", "C2/C1", "C3/C1", "C3/C2", "C4/C2", "k2/k1", "C2/<p+pbar>"]
                raise unknown_name("observable", cells["observable"], usual)
            measurements.append(_measurement(path, cells, energy, observable, value))
        duplicates.refuse(measurements[-1][:5], f"{observable} at {energy:g} GeV", block, row)
    return measurements


def _measurement(
    path: PathLike, cells: dict[str, str], energy: float, observable: str, value: Value
) -> Measurement:
    given = {name: text for name, text in cells.items() if not is_missing(text)}
    particle = simplified(given.get("particle", "net-proton")).replace(" ", "-")
    particle = {"p": "proton", "pbar": "antiproton", "net-p": "net-proton"}.get(particle, particle)
    if particle not in _MEASURED_PARTICLES:
        raise unknown_name("particle", given["particle"], _MEASURED_PARTICLES)
    centrality = re.sub(r"\s*[–—−-]\s*", "-", given.get("centrality", "")).replace(" %", "%")
    source = given.get("source", Path(path).stem)
    return Measurement(source, energy, centrality, particle, observable, *value)


def _observable(label: str) -> str | None:
    """The standard name of the cumulant or ratio in a label, such as ``C4/C2`` for κσ²."""
    words = re.sub(r"\b(c|k|kappa|sigma) (?=[0-9])", r"\1", simplified(label))
    words = re.sub(r"\b(kappa|s) (?=sigma)", r"\1", words).replace(" + ", "+")
    found = [
        word
        for word in words.replace("< ", "<").replace(" >", ">").split()
        if re.match(r"(c|k|kappa)[0-9]|.*sigma", word)
    ]
    if len(found) != 1:
        return None
    if re.fullmatch(r"c[1-8](/c[1-8])?", found[0]):
        return found[0].upper()
    if re.fullmatch(r"(k|kappa)[1-8](/(k|kappa)[1-8])?", found[0]):
        return found[0].replace("kappa", "k")
    return _MOMENT_PRODUCTS.get(found[0])


def _cumulant_key(label: str) -> tuple[str, str, str] | None:
    """The particle, observable and centrality that a column's label names."""
    observable, words = _observable(label), simplified(label)
    if observable is None or re.search(r"kaon|charge|lambda|baryon|pion|net [kqb]\b", words):
        return None
    particle = "net-proton"
    if not re.search(r"\bnet\b", words) and "proton" in words:
        particle = "antiproton" if re.search("anti ?proton", words) else "proton"
    centrality = re.search(r"([0-9]+) ?[–-] ?([0-9]+) ?(\\?%|pct)", label.lower())
    return particle, observable, f"{centrality[1]}-{centrality[2]}%" if centrality else ""


def _all_series(blocks: list[Block], named: str) -> list[_Series]:
    """Every value column. One whose header matches `named` counts even if it has no number."""
    series = []
    for block in blocks:
        energy = block.find("the energy", ENERGY)
        assert energy is not None
        columns = {*value_columns(block, energy), *(matching(block.header, named) if named else [])}
        series += [_Series(block, energy, column) for column in sorted(columns)]
    return series


def _select(candidates: list[_Series], choice: str) -> list[_Series]:
    wanted = str(choice).strip().lower()
    numbered = [s for n, s in enumerate(candidates, start=1) if str(n) == wanted]
    if wanted.isdigit():
        return numbered
    exact = [s for s in candidates if s.label.lower() == wanted]
    return exact or [s for s in candidates if wanted in s.label.lower()]


def _ambiguous(path: PathLike, what: str, candidates: list[_Series], option: str) -> InputError:
    if not candidates:
        return InputError(f"{path}: no column beside the energy holds numbers")
    listing = "".join(
        f"\n  {n}: {quoted(s.label, 100)} (line {s.block.line})"
        for n, s in enumerate(candidates[:30], start=1)
    )
    return InputError(
        f"{path}: cannot tell which column is {what}. Choose by number or by a part of the name, "
        f"with {option}:{listing}"
    )
