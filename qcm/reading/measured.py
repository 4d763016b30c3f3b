"""Tables of measured cumulants, yields and participant numbers."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from qcm.base.errors import InputError, quoted
from qcm.base.limits import MAX_SADDLE_ORDER
from qcm.base.measured import CENTRAL, COVARIANCE, YIELD, Measurement, Quantity
from qcm.base.paths import PathLike
from qcm.base.wording import given_as, option
from qcm.physics.observables.weights import collective_name
from qcm.reading.cells import datasets
from qcm.reading.cells.centrality import classes_from_middles
from qcm.reading.cells.given import Choices, Given, RemediableError
from qcm.reading.cells.label import Label
from qcm.reading.cells.notes import Notes
from qcm.reading.cells.vocabulary import FACTORIAL, MODEL, N_PART, ORDINARY, VALUE
from qcm.reading.columns import guesses, selection
from qcm.reading.columns.clauses import ASPECTS, mentions
from qcm.reading.columns.label_parser import parse
from qcm.reading.columns.prose import Prose, as_given
from qcm.reading.columns.series import Entry, Series, all_series
from qcm.reading.columns.way_out import read_measured
from qcm.reading.files.block import Block
from qcm.reading.files.containers import Source, split_choice
from qcm.reading.files.text import error_at

_LONG_NAMES = {"p": "proton", "pbar": "antiproton"}
_OF_NET_PROTONS = ("C2/<p+pbar>", COVARIANCE)
_RENAME = "Give it a name such as C4/C2, k2/k1, dN/dy or N_part. The columns are"


def read_cumulants(
    path: PathLike | Source,
    column: str | None = None,
    centrality: str | None = None,
    given: Given | None = None,
) -> list[Measurement]:
    """Return a table's cumulants and yields.

    The table may have a column for each observable, or name the observable in each row. `column`
    picks columns by number or by name, and `centrality` picks one class.
    """
    source = "data" if isinstance(path, Source) else Path(split_choice(path)[0]).stem
    choices = Choices(column, centrality, given or {})
    return read_measured(path, "measurements", choices, partial(_cumulants, source))


def _cumulants(
    source: str, choices: Choices, blocks: list[Block], notes: Notes
) -> list[Measurement]:
    candidates = all_series(blocks, choices)
    chosen = _columns(candidates, choices, notes.origin)
    prose, skip_empty = (
        Prose(notes, ASPECTS, choices.centrality),
        not _is_named_by_its_rows(chosen[0]),
    )
    entries = [entry for series in chosen for entry in series.entries(notes, prose, skip_empty)]
    if not choices.column:
        selection.note_unused(candidates, chosen, notes)
    entries = _of_known_quantities(entries, notes)
    entries = selection.at_centrality(entries, choices.centrality, notes)
    points = {id(entry): _measurement(entry, source, notes) for entry in entries}
    selection.refuse_duplicates(
        entries,
        lambda entry: f"{points[id(entry)].observable} at",
        lambda entry: (points[id(entry)].source, points[id(entry)].particle),
    )
    if not points:
        raise error_at(notes.origin, blocks[0].line, "there is no value below the header")
    _note_unclear_classes(list(points.values()), choices, notes)
    return list(points.values())


def _columns(candidates: list[Series], choices: Choices, origin: str) -> list[Series]:
    """Return the columns of cumulants or yields. One that names a model counts only if chosen."""
    if "quantity" in choices.given:
        return selection.column_of_given_observable(candidates, choices, origin)
    if by_rows := list(filter(_is_named_by_its_rows, candidates)):
        return by_rows
    selected = selection.select(candidates, choices.column)
    offered = [series for series in selected if choices.column or not MODEL.search(series.title)]
    chosen = [series for series in offered if _is_observable(series.label)]
    if not (chosen := chosen or list(filter(_is_named_by_the_text, offered))):
        raise _no_column_error(candidates, selected, origin)
    labels = [(series.label, series.block.path) for series in chosen]
    kinds = {
        (a.particle or "net-proton", a.quantity, a.conditions, a.energy, at) for a, at in labels
    }
    if len(kinds) < len(chosen):
        advice, remedy = (
            selection.how_to_choose("measurements_column"),
            selection.guess_column(candidates, chosen),
        )
        raise selection.unclear_column_error(origin, "each cumulant", candidates, advice, remedy)
    return chosen


def _no_column_error(candidates: list[Series], selected: list[Series], origin: str) -> InputError:
    """Return the refusal of a table in which no column is known to hold a measurement."""
    if of_models := [series for series in selected if _is_observable(series.label)]:
        how = option("column", "measurements_column")
        advice = f"These columns name a model. To read one anyway, choose it with {how}"
        remedy = selection.guess_column(candidates, of_models)
        return selection.unclear_column_error(origin, "a measurement", candidates, advice, remedy)
    last = selected[-1].label if selected else Label()
    is_yield = any(series.label.quantity == YIELD for series in selected)
    guess = {"particle": "pi+"} if is_yield else guesses.for_observable(last)
    what = "the yield of a named particle" if is_yield else "a cumulant or a yield"
    advice = (
        f"Name the particle in the header, or give it, as in {as_given(guess)}. The columns are"
    )
    return selection.unclear_column_error(
        origin, what, candidates, advice if is_yield else _RENAME, guess
    )


def _of_known_quantities(entries: list[Entry], notes: Notes) -> list[Entry]:
    """Return the entries whose quantity qcm can calculate, and note the others.

    If there is no such entry, all are returned, so that the first is refused with its line.
    """
    if not (known := [entry for entry in entries if _is_known(entry.label)]):
        return entries
    notes.leave_out(
        (e.line, _unknown_quantity_message(e.label)) for e in entries if not _is_known(e.label)
    )
    return known


def _is_known(label: Label) -> bool:
    return _is_observable(label) and "/" not in (label.particle or "")


def _unknown_quantity_message(label: Label) -> str:
    name = " ".join(filter(None, (label.particle, label.quantity)))
    return f"{name} is not a cumulant or yield that qcm knows"


def _note_unclear_classes(points: list[Measurement], choices: Choices, notes: Notes) -> None:
    """Note points that state no centrality, and centralities that may be the middles of classes."""
    if not choices.centrality and not all(point.centrality or point.n_part for point in points):
        hint = f"; confirm or change that with {given_as('centrality', CENTRAL)}"
        is_all = not any(point.centrality or point.n_part for point in points)
        notes.add(f"points that state no centrality are taken as {CENTRAL}{hint * is_all}")
    first_column = [point.centrality for point in points if point.quantity == points[0].quantity]
    if classes := classes_from_middles(first_column):
        notes.add(
            "the centralities are single numbers, but a prediction needs each class's edges. If "
            f"they are the middles of the classes, use {as_given({'centrality': classes})}"
        )


def _is_named_by_its_rows(series: Series) -> bool:
    """Return whether each row names the observable of its value, or the particle of its yield."""
    keys, quantity = series.layout.keys, series.label.quantity
    is_only_yields = "particle" in keys and quantity == YIELD and len(series.layout.values) == 1
    return is_only_yields or ("observable" in keys and quantity == VALUE)


def _is_named_by_the_text(series: Series) -> bool:
    """Return whether the text above a column names its observable, and its header does not.

    Such a header has only a class or an energy, or is a word such as ``value``.
    """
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
    """Return a label's particle and observable. The particle is net-proton if none is named."""
    particle, quantity = label.particle, label.quantity or ""
    if not _is_known(label):
        raise InputError(_unknown_quantity_message(label))
    if quantity in _OF_NET_PROTONS and particle not in (None, "net-proton"):
        raise InputError(f"{quantity} is for net protons, not {particle}")
    return _LONG_NAMES.get(particle or "", particle or "net-proton"), _observable_name(label)


def _measurement(entry: Entry, source: str, notes: Notes) -> Measurement:
    try:
        quantity = _quantity(entry.label)
    except InputError as cause:
        raise error_at(entry.origin, entry.line, cause) from None
    if not entry.label.particle and entry.label.quantity not in _OF_NET_PROTONS:
        hint = f"confirm or change that with {given_as('particle', 'net-proton')}"
        notes.add(f"points that name no particle are taken as net protons; {hint}")
    return _point(entry, entry.source or source, *quantity)


def _point(entry: Entry, source: str, particle: str, observable: str) -> Measurement:
    label, (value, stat, sys, uncorrelated) = entry.label, entry.value
    names = source, entry.energy, label.centrality or "", particle, observable
    conditions = label.system or "", label.cuts, uncorrelated, label.estimator or "", label.n_part
    dataset = label.dataset or datasets.of_source(source)
    return Measurement(*names, value, stat, sys, *conditions, dataset)


def _observable_name(label: Label) -> str:
    """Return the observable's name, with C for ordinary cumulants and k for factorial ones.

    A κ of order 2 or above is refused unless the label says which kind it is.
    """
    name, kind = label.quantity or "", label.cumulant_kind
    if name == "κ1":
        return "C1"
    if kind and re.fullmatch("[Ckκ0-9/]+", name):
        return re.sub("[Ckκ]", "k" if kind == FACTORIAL else "C", name)
    if "κ" in name:
        is_net = (label.particle or "net").startswith("net")
        raise RemediableError(
            f"κ_n and K_n mean factorial cumulants to some and ordinary ones to others; write "
            f"{name.replace('κ', 'k')} for factorial ones and {name.replace('κ', 'C')} for "
            f"ordinary ones, or say which with {given_as('kappa', FACTORIAL)} or {ORDINARY}",
            {"cumulant_kind": ORDINARY if is_net else FACTORIAL},
        )
    return name


def read_yields(
    path: PathLike, centrality: str | None = None, given: Given | None = None
) -> list[Measurement]:
    """Return the dN/dy in a table that has a row or a column for each species."""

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
    path: PathLike, centrality: str | None = None, given: Given | None = None
) -> list[Measurement]:
    """Return the mean N_part at each energy in a user's table.

    `centrality` picks one of several classes, and `given` holds the options of ``--given``.
    """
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
    given: Given | None,
) -> list[Entry]:
    """Return the entries of one centrality from the columns that `is_wanted` accepts.

    Values and errors must be positive. `name` is the quantity's name in messages. A table that has
    only 0-5% is accepted for any class.
    """

    def read(choices: Choices, blocks: list[Block], notes: Notes) -> list[Entry]:
        candidates, centrality = all_series(blocks, choices), choices.centrality
        if "quantity" in choices.given:
            candidates = selection.column_of_given_observable(candidates, choices, notes.origin)
        if not (chosen := list(filter(is_wanted, candidates))):
            raise selection.unclear_column_error(notes.origin, name, candidates, _RENAME, {})
        skip_empty = len(chosen) > 1 or blocks[0].from_hepdata
        prose = Prose(notes, ASPECTS.keys() - {"particle", "observable"}, centrality)
        entries = [entry for series in chosen for entry in series.entries(notes, prose, skip_empty)]
        selection.note_unused(candidates, chosen, notes)
        entries = selection.at_centrality(entries, centrality, notes, or_central=True)
        selection.check_one_centrality(entries, notes)
        selection.refuse_duplicates(entries, lambda e: f"{e.label.particle or name} at")
        for entry in entries:
            if entry.value.value <= 0 or entry.value.error == 0:
                cause = f"{name} and its error must be positive; leave an unknown error empty"
                raise error_at(entry.origin, entry.line, cause)
        if not entries:
            raise error_at(notes.origin, blocks[0].line, f"there is no value of {name}")
        return entries

    return read_measured(path, kind, Choices(None, centrality, given or {}), read)
