"""Reading each column of measured values, with its label, its errors and its rows' conditions."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, quoted
from qcm.base.markup import plain
from qcm.base.measured import YIELD, Value, standard_estimator
from qcm.physics.observables.weights import collective_name
from qcm.reading.cells import datasets
from qcm.reading.cells.given import Choices, Given, RemediableError, for_row
from qcm.reading.cells.label import Doubt, Label
from qcm.reading.cells.notes import Notes
from qcm.reading.cells.numbers import is_missing, looks_numeric
from qcm.reading.cells.vocabulary import ENERGY, FOR_EACH_PARTICIPANT, MODEL, RATIO, model_named_in
from qcm.reading.columns import guesses
from qcm.reading.columns.clauses import ASPECTS, aspect_of, stated_fields
from qcm.reading.columns.label_parser import (
    condition_in,
    cut_under,
    known_species,
    parse,
    parse_qualifier,
    reaction,
)
from qcm.reading.columns.layout import Layout, is_blank
from qcm.reading.columns.prose import EXAMPLES, Prose, as_given, guess_particle
from qcm.reading.files.block import Block, Percentage, Row
from qcm.reading.files.text import error_at
from qcm.reading.files.values import note_doubtful_errors, read_energy, read_value


class UnknownRowError(RemediableError):
    """The refusal of one row, which names a particle or an observable that qcm does not know."""


class Entry(NamedTuple):
    """One measured value at √s_NN = `energy` in GeV, with all that the table says about it."""

    energy: float
    label: Label
    value: Value
    source: str | None
    origin: str
    line: int
    series: "Series"


@dataclass(frozen=True)
class Series:
    """One column of measured values in a block."""

    layout: Layout
    column: int

    @property
    def block(self) -> Block:
        return self.layout.block

    @property
    def title(self) -> str:
        """The column's header and the values of its qualifiers, as shown to the user."""
        return ", ".join([self.block.header[self.column], *(v for _, v in self.block.qualifiers)])

    @cached_property
    def errors(self) -> dict[int, Label]:
        """The labels of this column's error columns, by their index."""
        layout = self.layout
        return {
            n: layout.labels[n] for n in layout.errors if layout.value_column_of(n) == self.column
        }

    @cached_property
    def label(self) -> Label:
        """The `written_label`, overridden by what the user has given."""
        label, given = self.written_label, self.layout.given
        return (_conditions_of(label, given) if "quantity" in given else label).under(given)

    @cached_property
    def written_label(self) -> Label:
        """What the column's header, its qualifiers and its errors' headers say about it."""
        label, products = self.layout.labels[self.column], []
        is_cumulant = bool(re.match("[Ckκ][0-9]", label.quantity or ""))
        for name, value in self.block.qualifiers:
            if "-->" in value:
                products.append(said := reaction(value, is_cumulant))
                label += Label(system=said.system)
            else:
                label += parse_qualifier(name, value)
        # HEPData gives a ratio as two reactions. They count only if the label names no particle.
        if not label.particle and (
            names := dict.fromkeys(p.particle for p in products if p.particle)
        ):
            label += Label(particle="/".join(names), assumed=products[0].assumed)
        for error in self.errors.values():
            parts = (aspect_of(error, aspect) for aspect in ASPECTS if aspect != "observable")
            label = sum(filter(None, parts), label)
        return label

    def entries(self, notes: Notes, prose: Prose, skip_empty: bool) -> list[Entry]:
        """Return an entry for each row. A row of an unknown particle or observable is left out.

        With `skip_empty`, a row without a value is skipped instead of refused.
        """
        block, found, unknown = self.block, [], []
        self._check_header(notes)
        for place, row in enumerate(block.rows):
            if skip_empty and row.cells[self.column] in ("", "-"):
                continue
            with block.blaming(row):
                given = for_row(self.layout.given, place, len(block.rows))
                try:
                    found.append(self._entry(row, given, notes, prose))
                except UnknownRowError as cause:
                    unknown.append((row.line, cause))
        if unknown and not found:
            raise error_at(block.path, *unknown[0])
        notes.leave_out((line, str(reason)) for line, reason in unknown)
        _check_all_or_none(found)
        _note_missing_errors(found, notes)
        return found

    def _check_header(self, notes: Notes) -> None:
        block, layout, given = self.block, self.layout, self.layout.given
        self._check_errors_are_clear()
        layout.check_classes_are_no_indices()
        self._note_model(notes)
        self._note_replaced_label(notes)
        with block.blaming(Row(block.line, [])):
            self._check_understood(self.label, self.title, notes)
            if layout.energy is not None:
                self._check_understood(
                    layout.labels[layout.energy], block.header[layout.energy], notes
                )
            for column, label in self.errors.items():
                # The other words of an error name its value, or which systematic error it is.
                known = label.unplaced if "sys" in label.roles else self.written_label.unplaced
                rest = tuple(word for word in label.unplaced if word not in known)
                doubts = (d for d in label.doubtful if d not in self.written_label.doubtful)
                label = replace(label, unplaced=rest, doubtful=tuple(doubts))
                self._check_understood(label.under(given), block.header[column], notes)

    def _note_model(self, notes: Notes) -> None:
        naming = *self.layout.sources, *self.layout.keys.get("observable", ())
        sources = {row.cells[n] for n in naming for row in self.block.rows}
        in_title = MODEL.search(self.title)
        texts = *self.block.rows[0].above, *sorted(sources)
        if model := in_title[0] if in_title else model_named_in(texts):
            notes.add(
                f"the table seems to hold a model's values ({model}), but they are read as "
                "measurements"
            )

    def _note_replaced_label(self, notes: Notes) -> None:
        """Note a factor in the header that is ignored because the user has given the observable."""
        written = self.written_label
        given, title = self.layout.given, plain(self.title)
        is_divided = FOR_EACH_PARTICIPANT.search(title) and not given.get("per_pair")
        if "quantity" in given and (written.scale or written.percent or is_divided):
            notes.add(
                f"the factor in {quoted(self.title, 100)} is not applied, since you have given the "
                "observable; the numbers are used as they stand"
            )

    def _check_understood(self, label: Label, text: str, notes: Notes) -> None:
        """Refuse unknown parts of a label that could change the number, and note the others."""
        misplaced = (label.scale or label.percent) if label.quantity == ENERGY else label.unit
        if doubtful := [*label.doubtful, *(["its unit"] if misplaced else [])]:
            cause = getattr(doubtful[0], "cause", "") or (
                f"{', '.join(map(quoted, doubtful))} in {quoted(text, 100)} is not understood, and "
                "could change what the number means; remove it if it does not, or else convert "
                "the numbers to the quantity itself"
            )
            raise RemediableError(cause, guesses.for_doubt(doubtful[0], label, self.layout))
        if label.unplaced:
            words = quoted(" ".join(label.unplaced))
            notes.add(f"{words} in {quoted(text, 100)} is not understood, and is ignored")

    def _entry(self, row: Row, given: Given, notes: Notes, prose: Prose) -> Entry:
        layout = self.layout
        label = self._with_row(row, given, notes)
        remarks = "\n".join([*label.remarks, *(row.cells[n] for n in layout.remarks)])
        texts = (remarks, *row.above), self.block.below
        label = prose.completed(label, given, *texts, needs_energy=layout.energy is None)
        self._check_sigma(label)
        note_doubtful_errors(self.block, row, self.column, self.errors, notes)
        errors = {n: _with_true_scale(error, label, notes) for n, error in self.errors.items()}
        energy = self._energy(row, label, notes)
        scaled = _for_whole_collision(_with_true_scale(label, label, notes), layout)
        value = read_value(self.block, row, self.column, scaled, errors)
        source = next((row.cells[n] for n in layout.keys.get("source", ())), "")
        source = "" if is_missing(source) else source
        return Entry(energy, label, value, source, self.block.path, row.line, self)

    def _with_row(self, row: Row, given: Given, notes: Notes) -> Label:
        """Return the column's label with what the row's other cells say."""
        layout, label = self.layout, replace(self.label, unplaced=())
        cells = {
            key: " to ".join(_as_displayed(row.cells[n]) for n in columns)
            for key, columns in layout.keys.items()
        }
        said = [(c, _cell_label(key, c)) for key, c in cells.items() if not is_blank(key, c)]
        for cell in (row.cells[n] for n in layout.n_part if n != self.column):
            if not (is_missing(cell) or "n_part" in given):
                said.append((cell, Label(n_part=float(self.block.style.measurement(cell)[0]))))
        for column in layout.cuts:
            if not is_missing(cell := row.cells[column]):
                said.append((cell, cut_under(self.block.header[column], cell)))
        for cell, more in said:
            label = (label + more).under(given)
            self._check_understood(label, cell, notes)
            label = replace(label, unplaced=())
        named = (datasets.named_in(row.cells[n]) for n in layout.sources)
        return replace(label, dataset=next(filter(None, named), label.dataset)).under(given)

    def _check_sigma(self, label: Label) -> None:
        """Refuse an error column called sigma beside a mean, since it could be a width."""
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
                remedy = guesses.for_energy(self.layout, self.written_label, self.column)
                raise RemediableError(
                    "no energy is stated; add a column called sqrt_s_nn_gev, or give the energy, "
                    f"as in {as_given(remedy)}",
                    remedy,
                )
            return float(label.energy)
        energy = read_energy(self.block, row.cells[column], self.layout.labels[column], notes)
        if label.energy is not None and float(label.energy) != energy:
            notes.add(f"a label says {label.energy} GeV, but the energy column differs and is used")
        return energy

    def _check_errors_are_clear(self) -> None:
        """Refuse a column that has no errors, if another column could be meant as its error."""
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


def _as_displayed(cell: str) -> str:
    """Return a cell as a workbook shows it: ``5%`` for a stored 0.05 in per cent format."""
    return f"{100 * float(cell):g}%" if isinstance(cell, Percentage) else cell


def _check_all_or_none(entries: list[Entry]) -> None:
    """Refuse a column in which only some entries state their particle, centrality or system."""
    for aspect in ("particle", "centrality", "system"):
        silent = [entry for entry in entries if not getattr(entry.label, aspect)]
        if 0 < len(silent) < len(entries):
            cause = (
                f"other points state their {aspect}, and this one does not; state it for every "
                f"point, in a column called {aspect}"
            )
            raise error_at(silent[0].origin, silent[0].line, cause)


def _note_missing_errors(entries: list[Entry], notes: Notes) -> None:
    """Note entries that lack the statistical error, or a systematic one that others have."""
    values = [entry.value for entry in entries if entry.value.error is not None]
    if any(value.stat is None for value in values):
        notes.add("some points have no statistical error, so their total error is too small")
    if len({value.sys is None for value in values}) > 1:
        notes.add("only some points have a systematic error, so the others' error is too small")


def _conditions_of(label: Label, given: Given) -> Label:
    """Return a label without its factors and unknown words, for when the observable is given."""
    kept = Label(**stated_fields(label), remarks=label.remarks, assumed=label.assumed)
    is_foreign = "p" in given["quantity"] or "/" in (label.particle or "")  # as in C2/<p+pbar>
    doubts = tuple(doubt for doubt in label.doubtful if isinstance(doubt, Doubt))
    doubts = tuple(doubt for doubt in doubts if not (is_foreign and "particle" in doubt.about))
    # In a label that is not understood, ν and γ are symbols rather than particles.
    particle = None if is_foreign or label.particle in ("nu", "gamma") else label.particle
    return replace(kept, particle=particle, cumulant_kind=None, doubtful=doubts)


def _cell_label(key: str, cell: str) -> Label:
    """Return what a cell says in a column such as particle or centrality, which `key` names."""
    if key in ("centrality", "system"):
        return condition_in(key, cell)
    if key == "estimator":
        return Label(estimator=standard_estimator(plain(cell)))
    if key == "source":
        return Label()
    if key == "particle" and (name := known_species().find(cell) or collective_name(cell)):
        return Label(particle=name)
    label = parse(cell)
    if key == "particle" and (label.doubtful or not label.particle):
        try:
            return Label(particle=known_species().standard(cell))
        except InputError as cause:
            raise UnknownRowError(str(cause), guess_particle(cell)) from None
    if key == "acceptance" and (label.unplaced or label.names_something):
        cause_text = f"cannot read the cuts {quoted(cell)}; write them like |y|<0.5, 0.4<pT<2"
        return Label(doubtful=(Doubt(cell, Cuts._fields, cause_text),))
    if key == "observable" and (not label.names_something or label.doubtful):
        raise UnknownRowError(
            f"unknown observable {quoted(cell)}; write it like C2, C4/C2, κσ² or k2/k1", {}
        )
    return label


def _for_whole_collision(label: Label, layout: Layout) -> Label:
    """Return the label with N_part/2 in its scale, if it is a yield per pair of participants."""
    if not label.per_pair:
        return label
    if label.quantity != YIELD:
        raise InputError(
            "the values are divided by N_part/2, which qcm can undo only for a dN/dy; give the "
            "undivided values"
        )
    if not label.n_part:
        remedy = {"n_part": EXAMPLES["n_part"]}
        cause = (
            "this yield is divided by N_part/2, so qcm needs N_part; add a column called n_part, "
            f"or give it, as in {as_given(remedy)}"
        )
        # One number would be wrong for a table of several classes.
        raise RemediableError(cause, {} if "centrality" in layout.keys else remedy)
    return replace(label, scale=(label.scale or 1) * Decimal(str(label.n_part)) / 2)


def _with_true_scale(label: Label, of_value: Label, notes: Notes) -> Label:
    """Return the label with its scale as the factor that the written numbers must be multiplied by.

    Authors write both ×10³ and ×10⁻³ over a column of thousandths. If `of_value` is p̄/p or an
    unnamed ratio, a factor above 1 is inverted. For any other quantity it is refused.
    """
    if label.scale is None or label.scale <= 1:
        return label
    if of_value.particle != "pbar/p" and (of_value.particle or of_value.quantity != RATIO):
        raise InputError(
            f"it is unclear whether to multiply or divide by the factor {label.scale:f}; "
            "give the values without a factor"
        )
    notes.add(f"the numbers are taken to be {label.scale:f} times the ratio")
    return replace(label, scale=Decimal(1) / label.scale)


def all_series(blocks: list[Block], choices: Choices) -> list[Series]:
    """Return the value columns of all blocks."""
    layouts = [Layout(block, choices) for block in blocks]
    return [Series(layout, column) for layout in layouts for column in layout.values]
