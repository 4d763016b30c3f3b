"""Choosing the columns and the entries of a table that the user means."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

from qcm.base.errors import InputError, quoted
from qcm.base.measured import CENTRAL
from qcm.base.wording import given_as, option
from qcm.reading.cells import centrality
from qcm.reading.cells.given import Choices, Given, RemediableError
from qcm.reading.cells.notes import Notes
from qcm.reading.cells.vocabulary import MODEL
from qcm.reading.columns import guesses
from qcm.reading.columns.series import Entry, Series
from qcm.reading.files.text import error_at


def select(candidates: list[Series], choice: str | None) -> list[Series]:
    """Return the columns that `choice` picks by number (from 1), by name or by a part of the name.

    Without a choice, all columns are returned.
    """
    wanted = str(choice or "").strip().lower()
    if wanted.isdigit():
        return [s for n, s in enumerate(candidates, start=1) if str(n) == wanted]
    exact = [s for s in candidates if s.title.lower() == wanted]
    return exact or [s for s in candidates if wanted in s.title.lower()]


def unclear_column_error(
    origin: str, what: str, candidates: list[Series], advice: str, remedy: Given
) -> InputError:
    """Return the refusal that lists the candidates, since it is unclear which holds `what`."""
    if not candidates:
        cause = f"{origin}: no column other than the energy holds numbers that look like values"
        return RemediableError(cause, remedy)
    listing = "".join(
        f"\n  {n}: {quoted(s.title, 100)} (line {s.block.line})"
        for n, s in enumerate(candidates[:30], start=1)
    )
    cause = f"{origin}: cannot tell which column is {what}. {advice}:{listing}"
    return RemediableError(cause, remedy)


def guess_column(candidates: list[Series], among: Sequence[Series]) -> Given:
    """Return a remedy that chooses the column of `among` whose label is best understood.

    The column is given by its number in `candidates`. The remedy is empty if `among` is.
    """

    def obscurity(series: Series) -> tuple[bool, bool, bool, int]:
        is_condition = series.column in series.layout.n_part or not series.label.names_something
        unknown = len(series.label.doubtful) + len(series.label.unplaced)
        return is_condition, bool(MODEL.search(series.title)), not series.errors, unknown

    return {"column": str(candidates.index(min(among, key=obscurity)) + 1)} if among else {}


def column_of_given_observable(
    candidates: list[Series], choices: Choices, origin: str
) -> list[Series]:
    """Return the one column whose observable the user has given."""
    offered = select(candidates, choices.column)
    offered = [s for s in offered if s.column not in s.layout.n_part] or offered
    if len({series.title for series in offered}) != 1:
        advice = f"Choose by number or by a part of the name, with {option('column')}"
        remedy = guess_column(candidates, offered)
        raise unclear_column_error(origin, "the given observable", candidates, advice, remedy)
    return offered


def how_to_choose(config_key: str) -> str:
    """Return the sentence that tells the user how to choose a column."""
    return f"Choose by number or by a part of the name, with {option('column', config_key)}"


def note_unused(candidates: list[Series], used: list[Series], notes: Notes) -> None:
    """Note the columns of numbers that are not used, including errors that belong to no value."""
    titles = [
        series.title
        for series in candidates
        if series not in used and series.column not in series.layout.n_part
    ]
    for layout in dict.fromkeys(series.layout for series in used):
        orphans = (
            n for n in layout.errors if layout.value_column_of(n) is None and layout.has_numbers(n)
        )
        titles += [layout.block.header[n] for n in orphans]
    if titles:
        notes.add("these numbers are not used: " + ", ".join(quoted(t, 100) for t in titles[:30]))


def at_centrality(
    entries: Sequence[Entry], choice: str | None, notes: Notes, or_central: bool = False
) -> list[Entry]:
    """Return the entries of the chosen centrality, and the entries that state none.

    With `or_central`, a table that has only 0-5% is returned whole, for the caller to scale.
    """
    if not choice or (or_central and {entry.label.centrality for entry in entries} == {CENTRAL}):
        return list(entries)
    wanted, stated = centrality.standard_centrality(choice), _stated_centralities(entries)
    if stated and wanted not in stated:
        raise InputError(f"{notes.origin} has no centrality {wanted}; it has {', '.join(stated)}")
    if wanted != CENTRAL and not all(e.label.centrality or e.label.n_part for e in entries):
        notes.add(f"values that state no centrality are used for {wanted}")
    return [entry for entry in entries if entry.label.centrality in (wanted, None)]


def _stated_centralities(entries: Sequence[Entry]) -> list[str]:
    return list(dict.fromkeys(e.label.centrality for e in entries if e.label.centrality))


def check_one_centrality(entries: Sequence[Entry], notes: Notes) -> None:
    """Refuse a table that has several centralities for the same energy and particle.

    This is for the tables that calibrate the model. Other mixtures of classes only get a note.
    """
    stated, by_point = _stated_centralities(entries), defaultdict(set)
    for entry in entries:
        by_point[entry.energy, entry.label.particle].add(entry.label.centrality)
    if any(len(found) > 1 for found in by_point.values()):
        raise RemediableError(
            f"{notes.origin} has the centralities {', '.join(stated)}; choose one with "
            f"{option('centrality')}",
            {"chosen": stated[0]},
        )
    if len(stated) > 1:
        notes.add(f"the table mixes the centralities {', '.join(stated)}")


def refuse_duplicates(
    entries: Sequence[Entry],
    name: Callable[[Entry], str],
    also: Callable[[Entry], Hashable] = lambda _: None,
) -> None:
    """Refuse two entries that agree in their energy, their conditions, `name` and `also`.

    `name` gives the words that stand before the energy in the message.
    """
    lines: dict[Hashable, int] = {}
    for entry in entries:
        key = entry.energy, entry.label.conditions, name(entry), also(entry)
        if key in lines:
            cause = (
                f"duplicate {name(entry)} {entry.energy:g} GeV: it is already on line {lines[key]}"
            )
            if remedy := guesses.for_alike_rows(entry.series.layout):
                cause += (
                    ". The rows seem to differ in a cut that qcm cannot read; state each row's "
                    "cut in a column such as y_max or pt_max"
                )
            elif entry.series.layout.remarks:
                cause += (
                    ". If the rows differ in a condition that qcm has not read, give its value for "
                    f"each row, as in {given_as('y_max', '0.1,0.2')}"
                )
            raise error_at(entry.origin, entry.line, RemediableError(cause, remedy))
        lines[key] = entry.line
