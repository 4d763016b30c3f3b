"""Finding conditions in a file's free text: titles, comments, sheet names and remarks.

The text is split into clauses, and a clause sets a condition only if every word of it is
understood. An aspect is one kind of condition, such as the particle or the rapidity cut.
"""

import re
from collections import defaultdict
from functools import lru_cache
from typing import Any, NamedTuple

from qcm.base.cuts import Cuts
from qcm.base.markup import plain
from qcm.reading.cells import centrality, cuts
from qcm.reading.cells import vocabulary as words
from qcm.reading.cells.label import Label
from qcm.reading.columns import label_parser as parser

# The fields of `Label` that belong to each aspect.
ASPECTS = {
    "particle": ("particle",),
    "centrality": ("centrality",),
    "system": ("system",),
    "energy": ("energy",),
    "estimator": ("estimator",),
    "dataset": ("dataset",),
    "n_part": ("n_part",),
    "observable": ("quantity",),
    "rapidity cut": ("y_max", "y_min", "eta_max"),
    "momentum cut": ("pt_min", "pt_max", "p_min", "p_max"),
    "kind of cumulant": ("cumulant_kind",),
}
CUTS = ("rapidity cut", "momentum cut")
_SENTENCE_END = re.compile(r";(?![^()\[\]]*[)\]])|(?<!\b[Ff]ig)\.(?:\s+|$)")
_CLAUSE_END = re.compile(r",(?!\s*[0-9])|(?<![0-9]),|\s-\s(?![0-9]|pbar)|:\s(?![0-9-])")
_GAP = re.compile(r"""(?:[\s,:()\[\]'"_#*=@]|\.(?![0-9])|-(?![0-9.]))*""")
_WORD = re.compile(r"[\w.]+|.")
_UNCLEAR_PARTICLE = re.compile(
    r"(?i)net[-_ ]?(?!work|to)[a-z]+|charged[- ](particle|hadron)s?"
    r"|(anti-?)?(kaon|pion|hyperon|deuteron|triton|baryon|meson|cascade|xi)s?\b"
    r"|delta ?N_?(p|k|ch|q|lambda)\b|light nuclei|helium"
)
# In a sentence these are symbols or words, and no particles.
_NO_PARTICLE = re.compile(r"[A-Za-z]|eta|phi|rho|omega|gamma|nu|mu|lambda|(?i:ks|kl|pdg.*|pid.*)")
_OF_AN_ERROR = re.compile(r"(?i)(err|uncert|syst|efficien|purity|resolution)[^,.;]{0,25}$")

Mentions = dict[str, list[Label]]  # by aspect; an unclear mention has `doubtful` set


class Clause(NamedTuple):
    """A piece of a sentence, the conditions that it mentions, and whether every word is known."""

    text: str
    found: list[tuple[str, Label]]  # each mentioned condition, after its aspect
    is_understood: bool


def aspect_of(label: Label, aspect: str) -> Label | None:
    """Return the part of a label that concerns one aspect, or None if it says nothing of that."""
    fields = {name: getattr(label, name) for name in ASPECTS[aspect]}
    return Label(**fields) if any(value is not None for value in fields.values()) else None


def stated_fields(label: Label) -> dict[str, Any]:
    """Return the label's fields that belong to an aspect and are set, by their names."""
    names = (name for fields in ASPECTS.values() for name in fields)
    return {name: value for name in names if (value := getattr(label, name)) is not None}


def describe(label: Label) -> str:
    """Return a label's conditions and doubts as text for a message."""
    others = (
        str(value) for name, value in stated_fields(label).items() if name not in Cuts._fields
    )
    return " ".join(filter(None, (*others, str(label.cuts), *label.doubtful)))


@lru_cache(maxsize=4096)
def clauses(text: str) -> list[Clause]:
    """Split a text into clauses, and return each with the conditions that it mentions."""
    found = []
    for sentence in (s for line in text.splitlines() for s in _SENTENCE_END.split(plain(line))):
        is_aside = False
        found += _other_products(sentence)
        for part in _CLAUSE_END.split(sentence):
            clause = _clause(part.strip())
            aspects = {aspect for aspect, _ in clause.found}
            # Cuts that follow an estimator or a detector may describe that, and not the points.
            is_aside |= "estimator" in aspects or bool(words.OF_CLASS.search(part))
            found.append(
                clause._replace(is_understood=False) if is_aside and aspects & set(CUTS) else clause
            )
            is_aside |= not clause.is_understood and bool(
                clause.found or words.OF_DETECTOR.search(part)
            )
    return found


@lru_cache(maxsize=4096)
def mentions(text: str) -> Mentions:
    """Return the conditions that a text's fully understood clauses mention, by aspect."""
    found: dict[str, dict[Label, None]] = defaultdict(dict)
    for aspect, label in (each for c in clauses(text) if c.is_understood for each in c.found):
        found[aspect][label] = None
    return {aspect: most_specific(aspect, list(labels)) for aspect, labels in found.items()}


def _other_products(sentence: str) -> list[Clause]:
    """Return a clause that doubts the particle, if the sentence is a reaction without protons.

    The clause sets nothing, but keeps the points from being taken as net protons by default.
    """
    if not re.match(r"[^>]{1,12}-->", sentence):
        return []
    products = set(re.split(r"[\s(),+]+", sentence.partition("-->")[2].upper())) - {"", "X"}
    if not products or "P" in products:
        return []
    return [Clause(sentence, [("particle", Label(doubtful=(min(products),)))], False)]


def _clause(text: str) -> Clause:
    if re.match(r"[^>]{1,12}-->", text):
        text = parser.parse(text).system or ""
    if name := parser.known_species().find(text) if not text.lstrip("-").isdigit() else None:
        return Clause(text, [("particle", Label(particle=name))], True)
    found, is_understood, position = [], True, 0
    while (gap := _GAP.match(text, position)) and (start := gap.end()) < len(text):
        if token := _mention_at(text, start):
            aspect, label, position = token
            found += [(aspect, label)] if aspect else []
        else:
            known = words.NEUTRAL.match(text, start) or words.CONTEXT.match(text, start)
            word = known or _WORD.match(text, start)
            assert word
            is_understood, position = is_understood and bool(known), word.end()
    return Clause(text, found, is_understood)


def _mention_at(text: str, start: int) -> tuple[str, Label, int] | None:
    """Return the aspect, the label and the end of the condition at `start`, or None.

    The aspect is empty for a known term that sets no condition.
    """
    for read in (
        parser.cut_at,
        parser.system_at,
        parser.kind_at,
        _centrality,
        parser.condition_at,
        _particle,
    ):
        if token := read(text, start):
            label, end = token
            aspects = (aspect for aspect in ASPECTS if aspect_of(label, aspect))
            if read is parser.cut_at and label.doubtful:
                return CUTS[0], label, end
            return next(aspects, "particle" if label.doubtful else ""), label, end
    if (match := cuts.VAGUE.match(text, start)) and not cuts.IN_LABEL.search(text, start):
        is_momentum = re.match("(?i)[pm]_?t|trans", match[0])
        return CUTS[1 if is_momentum else 0], Label(doubtful=(match[0],)), match.end()
    return None


def _centrality(text: str, start: int) -> tuple[Label, int] | None:
    """Return the class at `start` and its end, or None if a percentage there may be an error."""
    match = centrality.IN_LABEL.match(text, start)
    if not (match and (found := centrality.from_match(match))):
        return None
    is_clear = (
        match["word"] or re.search("(?i)central|peripheral|bias", match[0]) or match[0] == text
    )
    is_likely = (match["percent"] or match["top"]) and not _OF_AN_ERROR.search(text, 0, start)
    return (Label(centrality=found), match.end()) if is_clear or is_likely else None


def _particle(text: str, start: int) -> tuple[Label, int] | None:
    """Return the particle or the quantity at `start` and its end, or None."""
    # The particles inside a quantity such as C2/<p+pbar> are not those of the points.
    if (quantity := parser.quantity_at(text, start)) and quantity[1] - start > 1:
        if (name := quantity[0].quantity or "") == words.LAB_ENERGY:
            return None
        return Label(name if re.match("[Ckκ][0-9]", name) else None), quantity[1]
    token = parser.particle_at(text, start)
    if token and not _NO_PARTICLE.fullmatch(text[start : token[1]]):
        return token
    if match := _UNCLEAR_PARTICLE.match(text, start):
        return Label(doubtful=(match[0],)), match.end()
    return None


def most_specific(aspect: str, labels: list[Label]) -> list[Label]:
    """Return the most specific of the labels that a text has for one aspect.

    Net protons or a ratio outrank the protons that they are made of, and 0-5% outranks the word
    peripheral. Cuts that do not contradict each other are joined into one label.
    """
    if aspect in CUTS:
        whole = sum(labels, Label())
        return labels if whole.doubtful else [whole]
    if aspect == "particle":
        exact = [label for label in labels if re.match("(?i)net|.*/", describe(label))]
    else:
        exact = [label for label in labels if describe(label)[0].isdigit()]
    return exact or labels
