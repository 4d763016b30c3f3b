"""Tables of p̄/p, which may also give its inverse or the two yields."""

import math
import re
from collections.abc import Sequence

from qcm.base.errors import InputError, quoted
from qcm.base.limits import MAX_ENERGIES
from qcm.base.markup import plain
from qcm.base.measured import YIELD, Ratio, Value
from qcm.base.paths import PathLike
from qcm.reading.cells.given import Choices, Given, RemediableError
from qcm.reading.cells.label import Label
from qcm.reading.cells.notes import Notes
from qcm.reading.cells.vocabulary import RATIO, VALUE
from qcm.reading.columns import selection
from qcm.reading.columns.clauses import ASPECTS
from qcm.reading.columns.prose import Prose
from qcm.reading.columns.series import Entry, Series, all_series
from qcm.reading.columns.way_out import read_measured
from qcm.reading.files.block import Block
from qcm.reading.files.text import error_at

_DIRECT, _INVERSE, _NUCLEONS = "pbar/p", "p/pbar", ("pbar", "p")
_SAYS_PBAR_P = re.compile(r"(?i)(pbar|anti-?protons?)\s*(/|-?to-?|over)\s*(p|protons?)\b")
_FORMS = (_DIRECT, _INVERSE, RATIO, YIELD)  # the most direct first


def read_pbar_p(
    path: PathLike,
    column: str | None = None,
    centrality: str | None = None,
    given: Given | None = None,
    or_central: bool = False,
) -> list[Ratio]:
    """Return a table's p̄/p by rising energy.

    `column` picks one of several columns, by number or by name, and `centrality` one of several
    classes. With `or_central`, a table that has only 0-5% is accepted for any class.
    """

    def read(choices: Choices, blocks: list[Block], notes: Notes) -> list[Ratio]:
        column, centrality, _ = choices
        candidates = all_series(blocks, choices)
        chosen = _columns(candidates, choices, notes.origin)
        skip_empty = blocks[0].from_hepdata or len(chosen) > 1
        harmless = (*_NUCLEONS, "net-proton")
        prose = Prose(notes, ASPECTS.keys() - {"observable"}, centrality, harmless)
        entries = [entry for series in chosen for entry in series.entries(notes, prose, skip_empty)]
        if not column:
            selection.note_unused(candidates, chosen, notes)
            _check_ratio_is_pbar_p(entries, notes)
        entries = selection.at_centrality(
            _entries_of_best_form(entries, notes), centrality, notes, or_central
        )
        selection.check_one_centrality(entries, notes)
        selection.refuse_duplicates(entries, lambda _: "energy", lambda e: e.label.particle)
        ratios = [
            Ratio(
                e.energy,
                e.value.value,
                e.value.error,
                f"{e.origin}, line {e.line}",
                e.label.centrality,
                e.label.system or "",
                e.label.cuts,
                e.label.n_part,
            )
            for e in _as_ratios(entries, notes)
        ]
        if not 0 < len(ratios) <= MAX_ENERGIES:
            raise InputError(
                f"{notes.origin} has {len(ratios)} energies; the limit is 1 to {MAX_ENERGIES}"
            )
        return sorted(ratios, key=lambda row: row.sqrt_s_nn_gev)

    return read_measured(path, "pbar_p", Choices(column, centrality, given or {}), read)


def _check_ratio_is_pbar_p(entries: Sequence[Entry], notes: Notes) -> None:
    """Refuse a ratio that names no particles, unless the free text begins by calling it p̄/p.

    Outside HEPData, the header ``ratio`` is enough. A bare ``R`` or ``value`` gets a note.
    """
    for entry in (entry for entry in entries if _form(entry.label) == RATIO):
        block, header = entry.series.block, entry.series.block.header[entry.series.column]
        lines = (line for text in (*block.rows[0].above, *block.below) for line in text.split("\n"))
        if any(_SAYS_PBAR_P.search(plain(line).partition(". ")[0]) for line in lines):
            continue
        if block.from_hepdata or (entry.series.label.unplaced and "ratio" not in header.lower()):
            remedy = {"quantity": RATIO, "particle": _DIRECT}
            cause = f"nothing says that {quoted(header)} is p̄/p. If it is, name it pbar/p"
            raise error_at(entry.origin, block.line, RemediableError(cause, remedy))
        if "ratio" not in header.lower():
            notes.add(f"{quoted(header)} is taken as p̄/p; to confirm that, name it pbar/p")


def _form(label: Label) -> str | None:
    """Return the form in which a label gives p̄/p, as one of `_FORMS`, or None if it does not.

    The forms are p̄/p itself, its inverse, a ratio of unnamed particles, and a yield of p or p̄.
    """
    if label.particle in (_DIRECT, _INVERSE) and label.quantity in (None, RATIO, VALUE, YIELD):
        return label.particle
    if label.particle in _NUCLEONS and label.quantity in (None, VALUE, YIELD):
        return YIELD
    return RATIO if not label.particle and label.quantity in (RATIO, VALUE) else None


def _best_form(labels: Sequence[Label]) -> str | None:
    """Return the most direct form of p̄/p that any of the labels gives, or None."""
    offered = {_form(label) for label in labels}
    return next((form for form in _FORMS if form in offered), None)


def _columns(candidates: list[Series], choices: Choices, origin: str) -> list[Series]:
    """Return the columns that give p̄/p in the most direct form, or refuse if that is unclear."""
    if "quantity" in choices.given:
        return selection.column_of_given_observable(candidates, choices, origin)
    choice = choices.column
    offered = selection.select(candidates, choice)
    form = _best_form([series.label for series in offered])
    if form:
        # If the user chose the yield of p or p̄, the other yield is needed too.
        chosen = [s for s in (candidates if form == YIELD else offered) if _form(s.label) == form]
    elif choice or (len(offered) == 1 and offered[0].label.names_something):
        # The rows may still name the particles. If not, `_entries_of_best_form` decides.
        chosen = offered
    else:
        chosen = [s for s in offered if "particle" in s.layout.keys and s.label.quantity == YIELD]
    kinds = {(s.label.particle, s.label.conditions, s.label.energy) for s in chosen}
    unnumbered = len(chosen) > 1 and any((s.label.centrality or "0")[0].isalpha() for s in chosen)
    if not chosen or unnumbered or len(kinds) < len(chosen):
        advice, remedy = (
            selection.how_to_choose("pbar_p_column"),
            selection.guess_column(candidates, chosen),
        )
        raise selection.unclear_column_error(origin, "p̄/p", candidates, advice, remedy)
    return chosen


def _entries_of_best_form(entries: Sequence[Entry], notes: Notes) -> list[Entry]:
    """Return the entries that give p̄/p in the most direct form, and note the others.

    Entries can differ in form because each row may name its particle. If none has a known form, the
    entries that name nothing are kept, since the user has chosen their column as p̄/p.
    """
    form = _best_form([entry.label for entry in entries])
    kept, others = [], {}
    for entry in entries:
        if _form(entry.label) == form and (form or not entry.label.names_something):
            kept.append(entry)
        else:
            others[" ".join(filter(None, (entry.label.particle, entry.label.quantity)))] = entry
    if others and not kept:
        raise error_at(entries[0].origin, entries[0].line, f"this is {', '.join(others)}, not p̄/p")
    if others:
        notes.add(f"the rows of {', '.join(others)} are not used")
    return kept


def _as_ratios(entries: Sequence[Entry], notes: Notes) -> list[Entry]:
    """Return the entries as p̄/p: a p/p̄ is inverted, and the yields of p̄ and p are divided."""
    if not entries or _form(entries[0].label) not in (_INVERSE, YIELD):
        return list(entries)
    for entry in entries:
        if entry.value.value <= 0:
            raise error_at(entry.origin, entry.line, f"{entry.label.particle} must be positive")
    if entries[0].label.particle == _INVERSE:
        notes.add("p̄/p is taken as the inverse of the table's p/p̄")
        return [entry._replace(value=_quotient(Value(1, 0), entry.value)) for entry in entries]
    notes.add("p̄/p is calculated from the yields of p̄ and p, whose errors are taken as independent")
    yields = {(e.energy, e.label.conditions, e.label.particle): e.value for e in entries}
    ratios = []
    for entry in entries:
        pair = [yields.get((entry.energy, entry.label.conditions, name)) for name in _NUCLEONS]
        if None in pair:
            cause = f"the yield of {entry.label.particle} alone is not p̄/p; give both, or the ratio"
            raise error_at(entry.origin, entry.line, cause)
        if entry.label.particle == "pbar":
            ratios.append(entry._replace(value=_quotient(*filter(None, pair))))
    return ratios


def _quotient(top: Value, bottom: Value) -> Value:
    """Return top/bottom, with errors taken as independent. It has no error unless both have one."""
    value = top.value / bottom.value
    if top.error is None or bottom.error is None:
        return Value(value)
    return Value(value, value * math.hypot(top.error / top.value, bottom.error / bottom.value))
