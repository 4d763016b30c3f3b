"""Completing a point's label from the free text, and saying what of that text sets nothing."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from qcm.base.errors import InputError, quoted
from qcm.base.measured import CENTRAL, GOLD_ON_GOLD
from qcm.base.wording import given_as
from qcm.physics.observables.weights import collective_name
from qcm.reading.cells import centrality
from qcm.reading.cells import vocabulary as words
from qcm.reading.cells.label import Label
from qcm.reading.cells.notes import Notes
from qcm.reading.columns.clauses import (
    ASPECTS,
    CUTS,
    Clause,
    aspect_of,
    clauses,
    described,
    mentions,
    narrowed,
    stated,
)

Given = Mapping[str, Any] | None  # by the names of `Label`'s fields
_EXAMPLES = {"particle": "net-proton", "rapidity cut": 0.5, "momentum cut": 0.4}
_EXAMPLES |= {"centrality": CENTRAL, "system": GOLD_ON_GOLD, "energy": 19.6, "n_part": 338}
_EXAMPLES |= {"estimator": "RefMult3"}


class Prose:
    """`aspects` are those that matter to a kind of table, and `harmless` what a text may name
    without saying anything. A centrality that the user has `chosen` settles a text with several."""

    def __init__(
        self,
        notes: Notes,
        aspects: Collection[str],
        chosen: str | None,
        given: Given,
        harmless: Collection[str] = (),
    ) -> None:
        self._notes, self._harmless, self.given = notes, harmless, given or {}
        self._aspects = [aspect for aspect in ASPECTS if aspect in aspects]
        self._chosen = Label(centrality=centrality.standard(chosen)) if chosen else None

    def completed(
        self, label: Label, above: Sequence[str], below: Sequence[str], needs_energy: bool
    ) -> Label:
        """The texts `above` a point come nearest first, and the nearest that speaks counts."""
        label, needs = replace(label, **self.given), {"energy": needs_energy}
        needs["kind of cumulant"] = (label.quantity or "").startswith("κ")
        needs["observable"] = label.quantity in (None, words.VALUE)
        open_aspects = [aspect for aspect in self._aspects if needs.get(aspect, True)]
        unsettled = [a for a in open_aspects if not self.given.keys() & ASPECTS[a]]
        for aspect in open_aspects:
            nearest = next(filter(None, (self._named(text, aspect) for text in above)), [])
            named = nearest + [each for text in below for each in self._named(text, aspect)]
            named = narrowed(aspect, list(dict.fromkeys(named))) if named else []
            if named and aspect in unsettled:
                label = replace(label, quantity=None) if aspect == "observable" else label
                label += self._lacking(label, aspect, named)
            elif len(named) == 1 and not named[0].doubtful:
                label = replace(label, **stated(named[0]) | stated(label) | dict(self.given))
        for clause in (c for text in (*above, *below) for c in clauses(text)):
            self._account(clause, label, unsettled)
        if label.assumed and "particle" in unsettled:
            self._notes.add(
                f"{quoted(label.assumed[0])} does not say net, but is taken as {label.particle}; "
                f"to settle it, use {given_as('particle', label.particle)}"
            )
        return replace(label, remarks=())

    def _account(self, clause: Clause, label: Label, unsettled: list[str]) -> None:
        """Note a clause that sets nothing and could matter. Refuse to take a default against it."""
        is_factorial = "factorial" in clause.text.lower() and (label.quantity or "")[:1] == "C"
        if is_factorial or (not clause.is_understood and words.BEARING.search(clause.text.lower())):
            self._notes.unread.setdefault(clause.text, "")
        for aspect, said in [] if clause.is_understood else clause.found:
            own = aspect_of(label, aspect)
            is_new = not own or said.doubtful or not stated(said).items() <= stated(own).items()
            if aspect in unsettled and is_new and said.particle not in self._harmless:
                if (
                    not own
                    and aspect in ("particle", "centrality")
                    and not self._is_settled(aspect, label)
                ):
                    raise InputError(
                        f"{quoted(clause.text, 120)} is not understood, and may name the {aspect}; "
                        f"state that in a column, or use {_remedy(aspect, Label())} or the like"
                    )
                if aspect in _EXAMPLES and (
                    aspect != "particle" or collective_name(said.particle or "")
                ):
                    other = ", or none" if aspect in CUTS else ""
                    self._notes.unread[clause.text] = f" (use {_remedy(aspect, said)}{other})"

    def _is_settled(self, aspect: str, label: Label) -> bool:
        if aspect == "centrality":
            return bool(self._chosen or label.n_part)
        return "p" in (label.quantity or "")  # such as C2/<p+pbar>

    def _named(self, text: str, aspect: str) -> list[Label]:
        found = mentions(text).get(aspect, [])
        return [label for label in found if label.particle not in self._harmless]

    def _lacking(self, label: Label, aspect: str, named: list[Label]) -> Label:
        if own := aspect_of(label, aspect):
            if aspect in CUTS and len(named) == 1 and not (own + named[0]).doubtful:
                # A column of pt_max, under a comment that gives pt_min.
                return named[0]
            self._note_contradiction(own, aspect, named)
            return Label()
        if self._chosen in named:
            named = [self._chosen]
        if len(named) > 1 or named[0].doubtful:
            column = "acceptance" if aspect in CUTS else aspect
            place = f"in a column called {column}" if " " not in column else "as k2/k1 or C2/C1"
            way = f"use {_remedy(aspect, named[0])}" if aspect in _EXAMPLES else "in its header"
            raise InputError(
                f"the text names {_listed(named)}, so the {aspect} of this point is unclear; "
                f"state it {place}, or {way}"
            )
        return named[0]

    def _note_contradiction(self, own: Label, aspect: str, named: list[Label]) -> None:
        if aspect == "particle" and not collective_name(named[0].particle or ""):
            return
        if len(named) == 1 and not named[0].doubtful and (own + named[0]).doubtful:
            self._notes.add(
                f"the text names {_listed(named)}, but the table's own {described(own)} is used"
            )


def _remedy(aspect: str, said: Label) -> str:
    values = stated(said) or {ASPECTS[aspect][0]: _EXAMPLES[aspect]}
    return " ".join(given_as(key, value) for key, value in values.items())


def _listed(labels: Iterable[Label]) -> str:
    return " and ".join(quoted(described(label)) for label in labels)
