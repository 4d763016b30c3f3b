"""What the free text of a file says of its points: titles, comments, sheet names and remarks.

A default applies only where all of it is silent. What it names is given to the points that lack it,
and where it names several the table is refused.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from qcm.base.errors import InputError, quoted
from qcm.base.markup import plain
from qcm.base.measured import CENTRAL, GOLD_ON_GOLD
from qcm.physics.observables.weights import collective_name
from qcm.reading.cells import centrality, cuts
from qcm.reading.cells.label import Label
from qcm.reading.cells.notes import Notes
from qcm.reading.columns import label_parser as parser

ASPECTS = {
    "particle": ("particle",),
    "centrality": ("centrality",),
    "system": ("system",),
    "rapidity cut": ("y_max", "y_min", "eta_max"),
    "momentum cut": ("pt_min", "pt_max", "p_min", "p_max"),
    "kind of cumulant": ("cumulant_kind",),
}
_CUTS = ("rapidity cut", "momentum cut")
_DEFAULTS = [
    Label(particle="pbar/p"),
    Label(particle="net-proton"),
    Label(centrality=CENTRAL),
    Label(system=GOLD_ON_GOLD),
]
_WORD_START = re.compile(r"(?<![\w.])[\w|.+-]")
_UNCLEAR_PARTICLE = re.compile(
    r"(?i)net[-_ ]?(?!work|to)[a-z]+|charged[- ](particle|hadron)s?"
    r"|(anti-?)?(kaon|pion|hyperon|deuteron|baryon|meson|cascade|xi)s?\b"
)
# In a sentence these are symbols or words, and no particles.
_NO_PARTICLE = re.compile(r"[A-Za-z]|eta|phi|rho|omega|gamma|nu|mu|lambda|(?i:ks|kl|pdg.*|pid.*)")
_OF_AN_ERROR = re.compile(r"(?i)(err|uncert|syst|efficien|purity|resolution)[^,.;]{0,25}$")

Mentions = dict[str, list[Label]]  # by aspect; one that is not understood is `doubtful`


def aspect_of(label: Label, aspect: str) -> Label | None:
    own = {name: getattr(label, name) for name in ASPECTS[aspect]}
    return Label(**own) if any(value is not None for value in own.values()) else None


def described(label: Label) -> str:
    names = label.particle, label.centrality, label.system, label.cumulant_kind, str(label.cuts)
    return " ".join(filter(None, (*names, *label.doubtful)))


@lru_cache(maxsize=4096)
def mentions(text: str) -> Mentions:
    found: dict[str, dict[Label, None]] = defaultdict(dict)
    for line in text.splitlines():
        for aspect, label in _scanned(plain(line)):
            found[aspect][label] = None
    return {aspect: _narrowed(aspect, list(labels)) for aspect, labels in found.items()}


def _scanned(text: str) -> Iterator[tuple[str, Label]]:
    if re.match(r"[^>]{1,12}-->", text):
        text = parser.parse(text).system or ""
    if name := parser.known_species().find(text) if not text.lstrip("-").isdigit() else None:
        yield "particle", Label(particle=name)
        return
    position = 0
    for word in _WORD_START.finditer(text):
        if word.start() >= position and (found := _mention_at(text, word.start())):
            aspect, label, position = found
            yield from [(aspect, label)] if aspect else []


def _mention_at(text: str, start: int) -> tuple[str, Label, int] | None:
    """Its aspect, what it says, and where it ends."""
    for read in (parser.cut_at, parser.system_at, parser.kind_at, _centrality, _particle):
        if token := read(text, start):
            label, end = token
            aspects = (aspect for aspect in ASPECTS if aspect_of(label, aspect))
            if read is parser.cut_at and label.doubtful:
                return _CUTS[0], label, end
            return next(aspects, "particle" if label.doubtful else ""), label, end
    if (match := cuts.VAGUE.match(text, start)) and not cuts.IN_LABEL.search(text, start):
        is_momentum = re.match("(?i)[pm]_?t|trans", match[0])
        return _CUTS[1 if is_momentum else 0], Label(doubtful=(match[0],)), match.end()
    return None


def _centrality(text: str, start: int) -> tuple[Label, int] | None:
    match = centrality.IN_LABEL.match(text, start)
    if not (match and (found := centrality.from_match(match))):
        return None
    is_clear = (
        match["word"] or re.search("(?i)central|peripheral|bias", match[0]) or match[0] == text
    )
    is_likely = (match["percent"] or match["top"]) and not _OF_AN_ERROR.search(text, 0, start)
    return (Label(centrality=found), match.end()) if is_clear or is_likely else None


def _particle(text: str, start: int) -> tuple[Label, int] | None:
    # The particles inside a quantity such as C2/<p+pbar> are not those of the points.
    if (quantity := parser.quantity_at(text, start)) and quantity[1] - start > 2:
        return Label(), quantity[1]
    token = parser.particle_at(text, start)
    if token and not _NO_PARTICLE.fullmatch(text[start : token[1]]):
        return token
    if match := _UNCLEAR_PARTICLE.match(text, start):
        return Label(doubtful=(match[0],)), match.end()
    return None


def _narrowed(aspect: str, labels: list[Label]) -> list[Label]:
    """Net protons outrank the protons that they are made of, and 0-5% the word peripheral."""
    if aspect in _CUTS:
        whole = sum(labels, Label())
        return labels if whole.doubtful else [whole]
    if aspect == "particle":
        exact = [label for label in labels if re.match("(?i)net|.*/", described(label))]
    else:
        exact = [label for label in labels if described(label)[0].isdigit()]
    return exact or labels


class Prose:
    """`aspects` are those that matter to a kind of table, and `harmless` what a text may name
    without saying anything. A centrality that the user has `chosen` settles a text with several."""

    def __init__(
        self,
        notes: Notes,
        aspects: Collection[str],
        chosen: str | None,
        harmless: Collection[str] = (),
    ) -> None:
        self._notes, self._aspects, self._harmless = notes, aspects, harmless
        self._chosen = Label(centrality=centrality.standard(chosen)) if chosen else None

    def completed(self, label: Label, above: Sequence[str], below: Sequence[str]) -> Label:
        """The texts `above` a point come nearest first, and the nearest that speaks counts."""
        for aspect in self._aspects:
            is_ambiguous = (label.quantity or "").startswith("κ")
            if aspect == "kind of cumulant" and not is_ambiguous:
                continue
            nearest = next(filter(None, (self._named(text, aspect) for text in above)), [])
            named = nearest + [each for text in below for each in self._named(text, aspect)]
            if named := _narrowed(aspect, list(dict.fromkeys(named))) if named else []:
                label += self._lacking(label, aspect, named)
        return replace(label, remarks=())

    def _named(self, text: str, aspect: str) -> list[Label]:
        found = mentions(text).get(aspect, [])
        return [label for label in found if label.particle not in self._harmless]

    def _lacking(self, label: Label, aspect: str, named: list[Label]) -> Label:
        if own := aspect_of(label, aspect):
            if aspect in _CUTS and len(named) == 1 and not (own + named[0]).doubtful:
                # A column of pt_max, under a comment that gives pt_min.
                return named[0]
            self._note_contradiction(own, aspect, named)
            return Label()
        if self._chosen in named:
            named = [self._chosen]
        if len(named) > 1 or named[0].doubtful:
            column = "acceptance" if aspect in _CUTS else aspect
            place = f"in a column called {column}" if " " not in column else "as k2/k1 or C2/C1"
            raise InputError(
                f"the text names {_listed(named)}, so the {aspect} of this point is unclear; "
                f"state it {place}, or in the value's header"
            )
        if named[0] not in _DEFAULTS and aspect not in _CUTS:
            self._notes.add(f"the {aspect} {described(named[0])} is taken from the file's text")
        return named[0]

    def _note_contradiction(self, own: Label, aspect: str, named: list[Label]) -> None:
        if aspect == "particle" and not collective_name(named[0].particle or ""):
            return
        if len(named) == 1 and not named[0].doubtful and (own + named[0]).doubtful:
            self._notes.add(
                f"the text names {_listed(named)}, but the table's own {described(own)} is used"
            )


def _listed(labels: Iterable[Label]) -> str:
    return " and ".join(quoted(described(label)) for label in labels)
