"""Completing a point's label from the file's free text, and warning of text that is not used."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from qcm.base.errors import quoted
from qcm.base.measured import CENTRAL, GOLD_ON_GOLD, YIELD
from qcm.base.wording import given_as
from qcm.physics.observables.weights import collective_name
from qcm.reading.cells import centrality
from qcm.reading.cells import vocabulary as words
from qcm.reading.cells.given import Given, RemediableError, spelled
from qcm.reading.cells.label import Label
from qcm.reading.cells.notes import Notes
from qcm.reading.columns.clauses import (
    ASPECTS,
    CUTS,
    Clause,
    aspect_of,
    clauses,
    describe,
    mentions,
    most_specific,
    stated_fields,
)

# The values that a hint shows where the table suggests none.
EXAMPLES: dict[str, Any] = {"particle": "net-proton", "centrality": CENTRAL, "system": GOLD_ON_GOLD}
EXAMPLES |= {"energy": Decimal("19.6"), "n_part": 338.0, "estimator": "RefMult3"}
EXAMPLES |= {"y_max": 0.5, "pt_min": 0.4, "quantity": "C4/C2", "dataset": "BES-I"}
PER_PAIR_YIELD: Given = {"quantity": YIELD, "per_pair": True}
_GUESSED_PARTICLES = {
    "k": "net-kaon",
    "lambda": "net-lambda",
    "ch|q": "net-charge",
    "pbar": "pbar",
    r"p\b|proton": "net-proton",
}


class Prose:
    """A reader of one table's free text, which completes the labels of its points.

    `aspects` are the conditions that matter for this kind of table. A mention of one of the
    `harmless` particles is ignored. `chosen` is the user's centrality, which decides where a text
    names several classes.
    """

    def __init__(
        self,
        notes: Notes,
        aspects: Collection[str],
        chosen: str | None,
        harmless: Collection[str] = (),
    ) -> None:
        self._notes, self._harmless = notes, harmless
        self._aspects = [aspect for aspect in ASPECTS if aspect in aspects]
        self._chosen = Label(centrality=centrality.standard_centrality(chosen)) if chosen else None

    def completed(
        self,
        label: Label,
        given: Given,
        above: Sequence[str],
        below: Sequence[str],
        needs_energy: bool,
    ) -> Label:
        """Return the label with the conditions that the texts above and below its row add.

        `above` starts with the nearest text, and for each aspect only the nearest that mentions it
        counts. The energy is taken from a text only if `needs_energy`.
        """
        needs = {"energy": needs_energy, "observable": label.quantity in (None, words.VALUE)}
        needs["kind of cumulant"] = (label.quantity or "").startswith("κ")
        open_aspects = [aspect for aspect in self._aspects if needs.get(aspect, True)]
        unsettled = [a for a in open_aspects if not given.keys() & ASPECTS[a]]
        for aspect in open_aspects:
            nearest = next(filter(None, (self._mentioned_in(text, aspect) for text in above)), [])
            named = nearest + [each for text in below for each in self._mentioned_in(text, aspect)]
            named = most_specific(aspect, list(dict.fromkeys(named))) if named else []
            # A title that names both BES-I and BES-II sets no data set, and is not refused.
            if named and aspect in unsettled and (aspect != "dataset" or len(named) == 1):
                label = replace(label, quantity=None) if aspect == "observable" else label
                label += self._addition_from_text(label, aspect, named)
            elif len(named) == 1 and not named[0].doubtful:
                fields = stated_fields(named[0]) | stated_fields(label)
                label = replace(label, **fields).under(given)
        for clause in (c for text in (*above, *below) for c in clauses(text)):
            self._note_bearing(clause, label, given)
            for aspect in [] if clause.is_understood else open_aspects:
                if aspect in unsettled or aspect in CUTS:
                    self._report_unread_clause(clause, aspect, label, given)
        if label.assumed and "particle" in unsettled:
            self._notes.add(
                f"{quoted(label.assumed[0])} does not say net, but is taken as {label.particle}; "
                f"confirm or change that with {given_as('particle', label.particle)}"
            )
        return replace(label, remarks=())

    def _note_bearing(self, clause: Clause, label: Label, given: Given) -> None:
        """Note a clause that could change what the numbers mean, such as one on a correction."""
        text, is_ordinary = clause.text.lower(), (label.quantity or "").startswith("C")
        is_factorial = "factorial" in text and is_ordinary and "cumulant_kind" not in given
        if is_factorial or (not clause.is_understood and words.BEARING.search(text)):
            self._notes.unread.setdefault(clause.text, "")
        is_plain_yield = label.quantity == YIELD and not (label.per_pair or "quantity" in given)
        if is_plain_yield and words.FOR_EACH_PARTICIPANT.search(text):
            hint = f" (if that is what the column holds, use {as_given(PER_PAIR_YIELD)})"
            self._notes.unread[clause.text] = hint if words.FOR_EACH_PAIR.search(text) else ""

    def _report_unread_clause(
        self, clause: Clause, aspect: str, label: Label, given: Given
    ) -> None:
        """Note or refuse a clause that is not understood, but seems to say something of `aspect`.

        The table is refused if a default particle or centrality would be taken that the clause may
        contradict. A note never suggests a ``--given`` that would replace what the table states.
        """
        named = [said for its, said in clause.found if its == aspect]
        named = [said for said in named if said.particle not in self._harmless]
        known = stated_fields(label) | dict(given)
        is_known = [
            not said.doubtful
            and all(
                key in given or known.get(key) == value
                for key, value in stated_fields(said).items()
            )
            for said in named
        ]
        is_given = bool(given.keys() & ASPECTS[aspect])
        if not named or any(is_known) or (is_given and named[0].doubtful):
            return
        is_stated = any(name in known and name not in given for name in ASPECTS[aspect])
        remedy = _remedy(aspect, named[0], given)
        if aspect == "particle" and (self._harmless or words.BEARING.search(clause.text.lower())):
            # A particle in a remark on a correction, such as Λ feed-down, is not the measured one.
            remedy = {"particle": "pbar/p" if self._harmless else EXAMPLES["particle"]}
        if aspect in ("particle", "centrality") and not (
            is_stated or self._is_settled(aspect, label)
        ):
            raise RemediableError(
                f"{quoted(clause.text, 120)} is not understood, and may name the {aspect}; state "
                f"the {aspect} in a column, or give it, as in {_hint(aspect, remedy)}",
                remedy,
            )
        is_scan = aspect == "dataset"
        if remedy and (aspect != "particle" or collective_name(named[0].particle or "")):
            is_only_guess = len(named) == 1 and not (is_stated or named[0].doubtful)
            hint = f" (if it holds for all points, use {as_given(remedy)})" if is_only_guess else ""
            # The latest scan is the default, so only a mention of BES-I needs a note.
            if not is_scan or (is_only_guess and named[0].dataset == "BES-I"):
                self._notes.unread[clause.text] = self._notes.unread.get(clause.text, "") or hint

    def _is_settled(self, aspect: str, label: Label) -> bool:
        """Return whether the particle or the centrality is known without taking a default."""
        if aspect == "centrality":
            return bool(self._chosen or label.n_part)
        return "p" in (label.quantity or "")  # an observable such as C2/<p+pbar> implies it

    def _mentioned_in(self, text: str, aspect: str) -> list[Label]:
        """Return what a text's understood clauses say of an aspect, without harmless particles."""
        found = mentions(text).get(aspect, [])
        return [label for label in found if label.particle not in self._harmless]

    def _addition_from_text(self, label: Label, aspect: str, named: list[Label]) -> Label:
        """Return what the conditions `named` in the text add to a label, for one aspect.

        What the label already states wins. If it states nothing and the text is unclear, the table
        is refused.
        """
        if in_table := aspect_of(label, aspect):
            if aspect in CUTS and len(named) == 1 and not (in_table + named[0]).doubtful:
                # The text completes the cuts, as when it gives pt_min above a column of pt_max.
                return named[0]
            self._note_contradiction(in_table, aspect, named)
            return Label()
        if self._chosen in named:
            named = [self._chosen]
        if len(named) > 1 or named[0].doubtful:
            column = "acceptance" if aspect in CUTS else aspect
            place = f"in a column called {column}" if " " not in column else "as k2/k1 or C2/C1"
            remedy = _remedy(aspect, named[0], {})
            raise RemediableError(
                f"the text names {_listed(named)}, so the {aspect} of this point is unclear; "
                f"state it {place}, or use {_hint(aspect, remedy)}",
                remedy,
            )
        return named[0]

    def _note_contradiction(self, in_table: Label, aspect: str, named: list[Label]) -> None:
        if aspect == "particle" and not collective_name(named[0].particle or ""):
            return
        if len(named) == 1 and not named[0].doubtful and (in_table + named[0]).doubtful:
            self._notes.add(
                f"the text names {_listed(named)}, but the table's own {describe(in_table)} is used"
            )


def _remedy(aspect: str, said: Label, given: Given) -> dict[str, Any]:
    """Return what a user could give to settle an aspect, going by what a text `said` of it."""
    if values := {key: value for key, value in stated_fields(said).items() if key not in given}:
        return values
    if aspect == "particle":
        return guess_particle(" ".join(said.doubtful))
    return {name: EXAMPLES[name] for name in ASPECTS[aspect][:1] if name in EXAMPLES}


def guess_particle(text: str) -> dict[str, Any]:
    """Return the remedy for an unclear word such as ``K±``. A deuteron, say, has none."""
    for letters, particle in _GUESSED_PARTICLES.items():
        if re.search(rf"(?i)(?<![a-z])N?({letters})", text):
            return {"particle": particle}
    return {}


def _hint(aspect: str, remedy: Given) -> str:
    return as_given(remedy or {ASPECTS[aspect][0]: "…"})


def as_given(remedy: Given) -> str:
    """Return a remedy as the user would type it: as options, a config key or a keyword."""
    return " ".join(given_as(key, value) for key, value in spelled(remedy))


def _listed(labels: Iterable[Label]) -> str:
    return " and ".join(quoted(describe(label)) for label in labels)
