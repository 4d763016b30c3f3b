"""Tables of measured cumulants, yields and participant numbers."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from qcm.base.errors import InputError, quoted
from qcm.base.limits import MAX_SADDLE_ORDER
from qcm.base.measured import CENTRAL, COVARIANCE, YIELD, Measurement, Quantity
from qcm.base.paths import PathLike
from qcm.base.wording import given_as
from qcm.physics.observables.weights import collective_name
from qcm.reading.cells import datasets
from qcm.reading.cells.label import Label
from qcm.reading.cells.notes import Notes
from qcm.reading.cells.vocabulary import FACTORIAL, MODEL, N_PART, VALUE
from qcm.reading.columns import selection
from qcm.reading.columns.clauses import ASPECTS, mentions
from qcm.reading.columns.label_parser import parse
from qcm.reading.columns.layout import MEASURED
from qcm.reading.columns.prose import Given, Prose
from qcm.reading.columns.series import Entry, Series, all_series
from qcm.reading.files.block import Block
from qcm.reading.files.containers import Source, split_choice
from qcm.reading.files.reader import read_one_table
from qcm.reading.files.text import error_at

_LONG_NAMES = {"p": "proton", "pbar": "antiproton"}
_OF_NET_PROTONS = ("C2/<p+pbar>", COVARIANCE)
_RENAME = "Give it a name such as C4/C2, k2/k1, dN/dy or N_part. The columns are"


def read_cumulants(
    path: PathLike | Source,
    column: str | None = None,
    centrality: str | None = None,
    given: Given = None,
) -> list[Measurement]:
    """Measured cumulants and yields: one row for each value, or one column for each observable."""

    def read(blocks: list[Block], notes: Notes) -> list[Measurement]:
        candidates = all_series(blocks)
        by_rows = list(filter(_is_named_by_its_rows, candidates))
        offered = [
            s for s in selection.select(candidates, column) if column or not MODEL.search(s.title)
        ]
        chosen = by_rows or [s for s in offered if _is_observable(s.label)]
        chosen = chosen or [s for s in offered if _is_named_by_the_text(s)]
        labels = [(series.label, series.block.path) for series in chosen]
        kinds = {
            (a.particle or "net-proton", a.quantity, a.conditions, a.energy, at) for a, at in labels
        }
        if not chosen:
            raise selection.ambiguous(notes.origin, "a cumulant or a yield", candidates, _RENAME)
        if len(kinds) < len(chosen) and not by_rows:
            remedy = selection.how_to_choose("measurements_column")
            raise selection.ambiguous(notes.origin, "each cumulant", candidates, remedy)
        prose = Prose(notes, ASPECTS, centrality, given)
        entries = [e for s in chosen for e in s.entries(notes, prose, skip_empty=not by_rows)]
        if not column:
            selection.note_unused(candidates, chosen, notes)
        entries = selection.at_centrality(entries, centrality, notes)
        source = "data" if isinstance(path, Source) else Path(split_choice(path)[0]).stem
        found = {entry: _measurement(entry, source, notes) for entry in entries}
        selection.refuse_duplicates(
            entries,
            lambda entry: f"{found[entry].observable} at",
            lambda entry: (found[entry].source, found[entry].particle),
        )
        if not centrality and not all(p.centrality or p.n_part for p in found.values()):
            other = given_as("centrality", "5-10%")
            notes.add(f"points that state no centrality are taken as {CENTRAL}; else use {other}")
        if not found:
            raise error_at(notes.origin, blocks[0].line, "there is no value below the header")
        return list(found.values())

    return read_one_table(path, "measurements", MEASURED, read)


def _is_named_by_its_rows(series: Series) -> bool:
    keys, quantity = series.layout.keys, series.label.quantity
    is_only_yields = "particle" in keys and quantity == YIELD and len(series.layout.values) == 1
    return is_only_yields or ("observable" in keys and quantity == VALUE)


def _is_named_by_the_text(series: Series) -> bool:
    """Its header has only a condition, such as a class, or calls it the value."""
    label, texts = series.label, series.block.rows[0].above
    is_plain = label.quantity == VALUE or (
        not label.quantity and (label.centrality or label.energy)
    )
    return bool(is_plain) and any("observable" in mentions(text) for text in texts)


def _is_observable(label: Label) -> bool:
    name = label.quantity or ""
    if re.fullmatch(r"([Ckκ])[0-9]+(/\1[0-9]+)?", name):
        return all(int(order) <= MAX_SADDLE_ORDER for order in re.findall("[0-9]+", name))
    return name in _OF_NET_PROTONS or (name == YIELD and _is_species(label.particle))


def _is_species(particle: str | None) -> bool:
    return particle is not None and "/" not in particle and not collective_name(particle)


def quantity_named(header: str) -> Quantity:
    """Return the particle and the observable that a header such as ``net-proton C4/C2`` names."""
    label = parse(str(header))
    bare = Label(label.quantity, label.particle, cumulant_kind=label.cumulant_kind)
    if not label.quantity or replace(label, assumed=()) != bare:
        raise InputError(
            f"cannot read the quantity {quoted(header)}. Write a particle and a cumulant or yield, "
            "such as 'net-proton C4/C2', 'proton k2/k1' or 'pi+ dN/dy', and no conditions"
        )
    return _quantity(label)


def _quantity(label: Label) -> Quantity:
    particle, quantity = label.particle, label.quantity or ""
    if not _is_observable(label) or "/" in (particle or ""):
        raise InputError(
            f"{particle or ''} {quantity} is no cumulant or yield that qcm knows".strip()
        )
    if quantity in _OF_NET_PROTONS and particle not in (None, "net-proton"):
        raise InputError(f"{quantity} is for net protons, not {particle}")
    return _LONG_NAMES.get(particle or "", particle or "net-proton"), _with_its_kind(label)


def _measurement(entry: Entry, source: str, notes: Notes) -> Measurement:
    try:
        quantity = _quantity(entry.label)
    except InputError as cause:
        raise error_at(entry.origin, entry.line, str(cause)) from None
    if not entry.label.particle and entry.label.quantity not in _OF_NET_PROTONS:
        other = given_as("particle", "p")
        notes.add(f"points that name no particle are taken as net protons; else use {other}")
    return _point(entry, entry.source or source, *quantity)


def _point(entry: Entry, source: str, particle: str, observable: str) -> Measurement:
    label, (value, stat, sys, uncorrelated) = entry.label, entry.value
    names = source, entry.energy, label.centrality or "", particle, observable
    conditions = label.system or "", label.cuts, uncorrelated, label.estimator or "", label.n_part
    dataset = label.dataset or datasets.of_source(source)
    return Measurement(*names, value, stat, sys, *conditions, dataset)


def _with_its_kind(label: Label) -> str:
    """The observable with C for ordinary cumulants, and k for factorial ones."""
    name, kind = label.quantity or "", label.cumulant_kind
    if name == "κ1":
        return "C1"
    if kind and re.fullmatch("[Ckκ0-9/]+", name):
        return re.sub("[Ckκ]", "k" if kind == FACTORIAL else "C", name)
    if "κ" in name:
        raise InputError(
            f"κ_n and K_n mean factorial cumulants to some and ordinary ones to others; write "
            f"{name.replace('κ', 'k')} for factorial ones and {name.replace('κ', 'C')} for "
            "ordinary ones, or put one of these two words in a comment",
        )
    return name


def read_yields(
    path: PathLike, centrality: str | None = None, given: Given = None
) -> list[Measurement]:
    """dN/dy: one row for each species, or one column for each."""

    def is_yield(series: Series) -> bool:
        if "particle" in series.layout.keys:
            return series.label.quantity in (YIELD, VALUE)
        return _is_species(series.label.particle) and series.label.quantity in (None, YIELD, VALUE)

    found = []
    for entry in _positive_entries(path, "yields", YIELD, is_yield, centrality, given):
        label = entry.label
        if not (label.particle and _is_species(label.particle)) or label.quantity not in (
            None,
            YIELD,
            VALUE,
        ):
            raise error_at(entry.origin, entry.line, "this is not the dN/dy of one species")
        found.append(_point(entry, "", label.particle, YIELD))
    return found


def read_participants(
    path: PathLike, centrality: str | None = None, given: Given = None
) -> list[Measurement]:
    """Return N_part at each energy."""
    entries = _positive_entries(
        path, "participants", N_PART, lambda s: s.label.quantity == N_PART, centrality, given
    )
    if len({entry.energy for entry in entries}) < len(entries):
        raise InputError(f"{path} has N_part for several systems at one energy; keep one of them")
    return [_point(entry, "", "", N_PART) for entry in entries]


def _positive_entries(
    path: PathLike,
    kind: str,
    name: str,
    is_wanted: Callable[[Series], bool],
    centrality: str | None,
    given: Given,
) -> list[Entry]:
    def read(blocks: list[Block], notes: Notes) -> list[Entry]:
        candidates = all_series(blocks)
        if not (chosen := list(filter(is_wanted, candidates))):
            raise selection.ambiguous(notes.origin, name, candidates, _RENAME)
        skip_empty = len(chosen) > 1 or blocks[0].from_hepdata
        prose = Prose(notes, ASPECTS.keys() - {"particle", "observable"}, centrality, given)
        entries = [entry for series in chosen for entry in series.entries(notes, prose, skip_empty)]
        selection.note_unused(candidates, chosen, notes)
        entries = selection.at_centrality(entries, centrality, notes, or_central=True)
        selection.one_centrality(entries, notes)
        selection.refuse_duplicates(entries, lambda e: f"{e.label.particle or name} at")
        for entry in entries:
            if entry.value.value <= 0 or entry.value.error == 0:
                cause = f"{name} and its error must be positive; leave an unknown error empty"
                raise error_at(entry.origin, entry.line, cause)
        if not entries:
            raise error_at(notes.origin, blocks[0].line, f"there is no value of {name}")
        return entries

    return read_one_table(path, kind, MEASURED, read)
