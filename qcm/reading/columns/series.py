"""A table of measurements as its value columns, each with its label and its errors."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from qcm.base.errors import InputError, quoted
from qcm.base.markup import plain
from qcm.base.measured import Value, standard_estimator
from qcm.base.wording import given_as
from qcm.physics.observables.weights import collective_name
from qcm.reading.cells import centrality, cuts, datasets, systems
from qcm.reading.cells.label import Label
from qcm.reading.cells.notes import Notes
from qcm.reading.cells.numbers import is_missing, looks_numeric
from qcm.reading.cells.vocabulary import ENERGY, RATIO
from qcm.reading.columns.clauses import ASPECTS, aspect_of
from qcm.reading.columns.label_parser import (
    cut_label,
    known_species,
    parse,
    parse_qualifier,
    reaction,
)
from qcm.reading.columns.layout import Layout, is_blank
from qcm.reading.columns.prose import Prose
from qcm.reading.files.block import Block, Percentage, Row
from qcm.reading.files.text import error_at
from qcm.reading.files.values import note_doubtful_errors, read_energy, read_value


class Entry(NamedTuple):
    """One value, with all that its column and its row say of it."""

    energy: float
    label: Label
    value: Value
    source: str | None
    origin: str
    line: int


@dataclass(frozen=True)
class Series:
    """One value column."""

    layout: Layout
    column: int

    @property
    def block(self) -> Block:
        return self.layout.block

    @property
    def title(self) -> str:
        return ", ".join([self.block.header[self.column], *(v for _, v in self.block.qualifiers)])

    @cached_property
    def errors(self) -> dict[int, Label]:
        layout = self.layout
        return {n: layout.labels[n] for n in layout.errors if layout.owner(n) == self.column}

    @cached_property
    def label(self) -> Label:
        label, products = self.layout.labels[self.column], []
        is_cumulant = bool(re.match("[Ckκ][0-9]", label.quantity or ""))
        for name, value in self.block.qualifiers:
            if "-->" in value:
                products.append(said := reaction(value, is_cumulant))
                label += Label(system=said.system)
            else:
                with self.block.blaming(Row(self.block.line, [])):
                    label += parse_qualifier(name, value)
        # HEPData gives a ratio as two reactions. A reaction yields to a label that says more.
        if not label.particle and (
            names := dict.fromkeys(p.particle for p in products if p.particle)
        ):
            label += Label(particle="/".join(names), assumed=products[0].assumed)
        for error in self.errors.values():
            stated = (aspect_of(error, aspect) for aspect in ASPECTS if aspect != "observable")
            label = sum(filter(None, stated), label)
        return label

    def entries(self, notes: Notes, prose: Prose, skip_empty: bool) -> list[Entry]:
        found = list(self._entries(notes, prose, skip_empty))
        _check_all_or_none(found)
        _note_missing_errors(found, notes)
        return found

    def _entries(self, notes: Notes, prose: Prose, skip_empty: bool) -> Iterator[Entry]:
        block, layout = self.block, self.layout
        self._check_errors_are_clear()
        if "centrality" not in prose.given:
            layout.check_classes_are_no_indices()
        with block.blaming(Row(block.line, [])):
            _account(self.label, self.title, notes)
            if layout.energy is not None:
                _account(layout.labels[layout.energy], block.header[layout.energy], notes)
            for column, label in self.errors.items():
                # The other words of an error name its value, or which systematic error it is.
                known = label.unplaced if "sys" in label.roles else self.label.unplaced
                rest = tuple(word for word in label.unplaced if word not in known)
                _account(replace(label, unplaced=rest), block.header[column], notes)
        for row in block.rows:
            if not (skip_empty and row.cells[self.column] in ("", "-")):
                with block.blaming(row):
                    entry = self._entry(row, notes, prose)
                yield entry

    def _entry(self, row: Row, notes: Notes, prose: Prose) -> Entry:
        layout, label = self.layout, replace(self.label, unplaced=())
        cells = {
            key: " to ".join(_shown(row.cells[n]) for n in own) for key, own in layout.keys.items()
        }
        cells = {key: cell for key, cell in cells.items() if not is_blank(key, cell)}
        said = [
            (own, _cell_label(key, own)) for key, own in cells.items() if key not in prose.given
        ]
        for cell in (row.cells[n] for n in layout.n_part if n != self.column):
            n_part = None if is_missing(cell) else float(self.block.style.measurement(cell)[0])
            said.append((cell, Label(n_part=n_part)))
        for column in layout.cuts:
            if not is_missing(cell := row.cells[column]):
                said.append((cell, cut_label(cuts.under_header(self.block.header[column], cell))))
        for cell, more in said:
            label += more
            _account(label, cell, notes)
            label = replace(label, unplaced=())
        named = (datasets.named_in(row.cells[n]) for n in layout.sources)
        label = replace(label, dataset=next(filter(None, named), None))
        remarks = "\n".join([*label.remarks, *(row.cells[n] for n in layout.remarks)])
        label = prose.completed(
            label, (remarks, *row.above), self.block.below, layout.energy is None
        )
        self._check_sigma(label)
        note_doubtful_errors(self.block, row, self.column, self.errors, notes)
        errors = {n: _with_true_scale(error, label, notes) for n, error in self.errors.items()}
        energy = float(prose.given.get("energy") or self._energy(row, label, notes))
        value = read_value(
            self.block, row, self.column, _with_true_scale(label, label, notes), errors
        )
        return Entry(energy, label, value, cells.get("source"), self.block.path, row.line)

    def _check_sigma(self, label: Label) -> None:
        for title in (self.block.header[column] for column in self.errors):
            if label.quantity == "C1" and plain(title).lower() == "sigma":
                raise InputError(
                    f"{title!r} beside a mean could be its error or the distribution's width; "
                    "call it 'C1 error', or give the width's square as C2"
                )

    def _energy(self, row: Row, label: Label, notes: Notes) -> float:
        column = self.layout.energy
        if column is None:
            if label.energy is None:
                raise InputError(
                    f"no energy is stated; add a column, or use {given_as('energy', 19.6)}"
                )
            return float(label.energy)
        energy = read_energy(self.block, row.cells[column], self.layout.labels[column], notes)
        if label.energy is not None and float(label.energy) != energy:
            notes.add(f"a label says {label.energy} GeV, and the energy column is used instead")
        return energy

    def _check_errors_are_clear(self) -> None:
        """A column without errors must not stand beside one that could be its error."""
        block, layout, labels = self.block, self.layout, self.layout.labels
        if self.errors or block.from_hepdata or self._has_inline_errors():
            return
        nameless = [
            n for n in layout.errors if not (labels[n].names_something or labels[n].centrality)
        ]
        strangers = [n for n in layout.values if n > self.column and not labels[n].names_something]
        if doubtful := nameless + strangers:
            name = block.header[self.column]
            raise layout.refusal(
                f"is {block.header[doubtful[0]]!r} the error of {name!r}? If so, call it "
                f"'{name} error'; if not, add an empty column of that name"
            )

    def _has_inline_errors(self) -> bool:
        for row in self.block.rows:
            with self.block.blaming(row):
                cell = row.cells[self.column]
                if looks_numeric(cell) and self.block.style.measurement(cell)[1]:
                    return True
        return False


def _shown(cell: str) -> str:
    return f"{100 * float(cell):g}%" if isinstance(cell, Percentage) else cell


def _check_all_or_none(entries: list[Entry]) -> None:
    for aspect in ("particle", "centrality", "system"):
        silent = [entry for entry in entries if not getattr(entry.label, aspect)]
        if 0 < len(silent) < len(entries):
            cause = f"other points state their {aspect}, and this one does not; add such a column"
            raise error_at(silent[0].origin, silent[0].line, cause)


def _note_missing_errors(entries: list[Entry], notes: Notes) -> None:
    """Where one of the two errors is unknown, the total is too small."""
    values = [entry.value for entry in entries if entry.value.error is not None]
    if any(value.stat is None for value in values):
        notes.add("some points have no statistical error, so their total error is too small")
    if len({value.sys is None for value in values}) > 1:
        notes.add("only some points have a systematic error, so the others' error is too small")


def _account(label: Label, text: str, notes: Notes) -> None:
    """Refuse what could change the number, and note the rest of what was not understood."""
    misplaced = (label.scale or label.percent) if label.quantity == ENERGY else label.unit
    if doubtful := [*label.doubtful, *(["its unit"] if misplaced else [])]:
        raise InputError(
            f"{', '.join(map(quoted, doubtful))} in {quoted(text, 100)} is not understood, and "
            "could change what the number means; give the plain quantity under its plain name"
        )
    if label.unplaced:
        words = quoted(" ".join(label.unplaced))
        notes.add(f"{words} in {quoted(text, 100)} is not understood, and is ignored")


def _cell_label(key: str, cell: str) -> Label:
    if key == "centrality":
        return Label(centrality=centrality.standard(cell))
    if key == "system":
        return Label(system=systems.standard(cell))
    if key == "estimator":
        return Label(estimator=standard_estimator(plain(cell)))
    if key == "source":
        return Label()
    if key == "particle" and (name := known_species().find(cell) or collective_name(cell)):
        return Label(particle=name)
    label = parse(cell)
    if key == "particle" and not label.particle:
        return Label(particle=known_species().standard(cell))
    if key == "acceptance" and (label.unplaced or label.names_something):
        raise InputError(f"cannot read the cuts {quoted(cell)}; write them like |y|<0.5, 0.4<pT<2")
    if key == "observable" and not label.names_something:
        raise InputError(
            f"unknown observable {quoted(cell)}; write it like C2, C4/C2, κσ² or k2/k1"
        )
    return label


def _with_true_scale(label: Label, of_value: Label, notes: Notes) -> Label:
    """Both ×10³ and ×10⁻³ are written over a column of thousandths."""
    if label.scale is None or label.scale <= 1:
        return label
    if of_value.particle != "pbar/p" and (of_value.particle or of_value.quantity != RATIO):
        raise InputError(
            f"the factor {label.scale:f} could multiply or divide; give the plain values"
        )
    notes.add(f"the numbers are taken to be {label.scale:f} times the ratio")
    return replace(label, scale=Decimal(1) / label.scale)


def all_series(blocks: list[Block]) -> list[Series]:
    layouts = [Layout(block) for block in blocks]
    return [Series(layout, column) for layout in layouts for column in layout.values]
