"""`Label`: all that a header, a unit or a qualifier says about a number."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from typing import Any

from qcm.base.cuts import Cuts
from qcm.base.measured import YIELD
from qcm.reading.cells import vocabulary as words
from qcm.reading.cells.given import Given

GEV_PER_UNIT = {"mev": Decimal("0.001"), "gev": Decimal(1), "tev": Decimal(1000)}
_VAGUE = (words.VALUE, "observable", "source", "unit", "particle", "centrality", words.RATIO)


class Doubt(str):
    """A part of a label that is not understood, but is known to concern certain fields.

    `about` has the names of those fields of `Label`. Giving one of them settles the doubt.
    """

    about: frozenset[str]
    cause: str  # a message to show in place of the general "is not understood"

    def __new__(cls, text: str, about: Iterable[str], cause: str = "") -> "Doubt":
        doubt = super().__new__(cls, text)
        doubt.about, doubt.cause = frozenset(about), cause
        return doubt


@dataclass(frozen=True)
class Label:
    """The quantity, conditions and scale that a text states. None means that it is not stated."""

    quantity: str | None = None  # a name of `vocabulary`, or a cumulant such as C4/C2
    particle: str | None = None  # a species, net-proton and its like, or a ratio such as pbar/p
    centrality: str | None = None
    system: str | None = None
    estimator: str | None = None  # of the centrality
    dataset: str | None = None
    n_part: float | None = None
    y_max: float | None = None
    y_min: float | None = None
    eta_max: float | None = None
    pt_min: float | None = None
    pt_max: float | None = None
    p_min: float | None = None
    p_max: float | None = None
    cumulant_kind: str | None = None  # factorial or ordinary
    energy: Decimal | None = None  # in GeV
    unit: str | None = None  # of an energy
    scale: Decimal | None = None  # a power of ten, as it was written
    percent: bool = False
    relative: bool = False
    per_pair: bool = False  # whether a yield is divided by N_part/2
    roles: frozenset[str] = frozenset()  # of an error: stat, sys, total, error
    side: str | None = None  # up or down: of an error, or the edge of a bin
    unplaced: tuple[str, ...] = ()  # unknown words that are taken to be harmless
    remarks: tuple[str, ...] = ()  # free text, which may still name a particle or a cut
    assumed: tuple[str, ...] = ()  # the reaction that its particle was inferred from
    doubtful: tuple[str, ...] = ()  # unknown or contradictory parts that could change the number

    def __add__(self, other: "Label") -> "Label":
        """Return what both labels say. Where they disagree, `other`'s value becomes a doubt."""
        merged: dict[str, Any] = {}
        clashes = []
        for name in _FIELDS:
            mine, theirs = getattr(self, name), getattr(other, name)
            if isinstance(mine, tuple):
                merged[name] = mine + theirs
            elif isinstance(mine, frozenset | bool):
                merged[name] = mine | theirs
            elif mine is None or theirs in (None, mine):
                merged[name] = theirs if mine is None else mine
            else:
                settled = _more_specific(mine, theirs) if name == "quantity" else None
                merged[name] = settled or mine
                clashes += [] if settled else [Doubt(str(theirs), [name])]
        merged["doubtful"] += tuple(clashes)
        return Label(**merged)

    def under(self, given: Given) -> "Label":
        """Return this label overridden by the given conditions, without the doubts about them."""

        def is_settled(doubt: str) -> bool:
            if isinstance(doubt, Doubt):
                return bool(doubt.about & given.keys())
            return is_plain_number(doubt) and Decimal(doubt) == given.get("energy")

        # Where each row is given a value, the first row's stands for the whole column.
        values = {name: v[0] if isinstance(v, tuple) else v for name, v in given.items()}
        # A given kind applies only to κ, since C is always ordinary and k factorial.
        if not (given.get("quantity") or self.quantity or "").startswith("κ"):
            values.pop("cumulant_kind", None)
        doubts = tuple(doubt for doubt in self.doubtful if not is_settled(doubt))
        return replace(self, **values, doubtful=doubts)

    @property
    def cuts(self) -> Cuts:
        return Cuts._make(getattr(self, name) for name in Cuts._fields)

    @property
    def conditions(self) -> tuple[object, ...]:
        """The class, system, estimator, data set, N_part and cuts, as a key to compare labels."""
        return (
            self.centrality,
            self.system,
            self.estimator,
            self.dataset,
            self.n_part,
            self.cuts.plain,
        )

    @property
    def names_something(self) -> bool:
        """Whether the label names a quantity or a particle."""
        return bool(self.quantity or self.particle)


_FIELDS = [field.name for field in fields(Label)]


def is_plain_number(text: str) -> bool:
    return bool(re.fullmatch(r"\s*[0-9]+(\.[0-9]+)?", text))


def _more_specific(first: str, second: str) -> str | None:
    """Return the quantity that two names in one label mean together, or None if they clash.

    Each of ``C4/C2 ratio``, ``particle yield`` and ``C1 against energy`` names only one quantity.
    """
    both = {first, second}
    if both == {words.ENERGY, words.LAB_ENERGY}:
        return words.LAB_ENERGY
    if second == words.ENERGY:
        return first
    if both == {words.RATIO, YIELD}:
        return words.RATIO
    vague, specific = sorted(both, key=lambda name: (*_VAGUE, name).index(name))
    # The ratio of a single cumulant is one to something that the label does not name.
    if vague not in _VAGUE or (vague == words.RATIO and re.fullmatch(r"(C|k|κ)[0-9]+", specific)):
        return None
    return specific
