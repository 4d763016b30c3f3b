"""The parser of column labels, units and HEPData qualifiers.

`parse` walks along the text, and at each position tries the functions of `_READERS` in order. Each
returns a `Label` and the position where its match ends, or None. A word that none of them knows is
kept in the label, as `unplaced` or `doubtful`.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from typing import Any

from qcm.base.errors import InputError
from qcm.base.markup import plain
from qcm.base.measured import standard_estimator
from qcm.physics.hadrons.names import Names
from qcm.physics.observables.weights import collective_name
from qcm.reading.cells import centrality, cuts, datasets, systems
from qcm.reading.cells import vocabulary as words
from qcm.reading.cells.label import GEV_PER_UNIT, Doubt, Label
from qcm.reading.hadrons import default_hadron_table

_SEPARATORS = re.compile(r"""[\s_,;:.()\[\]'"]+""")
_BEFORE_SPECIES = re.compile(r"N[_(]|(?i:pdg|pid)[ =:]*(?=-?[0-9])|")
_BETWEEN_SPECIES = re.compile(r"(?i)\)?[\s_]*(/|:|-?over-?|-?to-?|-)?[\s_]*")
_STRAY = re.compile(r"[^\w\s()\[\]]*\s*[0-9][0-9.]*|.")
_REACTION = re.compile(r"([^>]*?)\s*-->\s*(.*?)(?:\s*\bX)?", re.IGNORECASE)
_NET = {
    ("p", "pbar"): "net-proton",
    ("K+", "K-"): "net-kaon",
    ("Lambda", "Lambdabar"): "net-lambda",
}
_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?(?![0-9.]*\s*[-%])")
_LONGEST_SPECIES, _LONGEST_LABEL = 24, 300


@lru_cache(maxsize=4096)
def parse(label: str) -> Label:
    """Return all that a text such as ``net-proton C4/C2 (0-5%)`` says."""
    text = re.sub("(?<=[a-z]{2})(?=[A-Z][a-z]|P$)", " ", plain(label))
    if len(text) > _LONGEST_LABEL:
        return Label(doubtful=(text,))
    found, position = Label(), 0
    if reaction := _REACTION.fullmatch(text):
        found, text = _beams(reaction[1]), reaction[2]
    while position < len(text):
        if gap := _SEPARATORS.match(text, position):
            position = gap.end()
            continue
        part, position = next(filter(None, (read(text, position) for read in _READERS)))
        found += part
    if found.side and not found.roles and found.quantity not in (words.ENERGY, "centrality"):
        return replace(found, side=None, doubtful=(*found.doubtful, found.side))
    return found


def _beams(text: str) -> Label:
    """Return the system that stands before a reaction's arrow, as written if it is unknown."""
    try:
        return Label(system=systems.standard(text))
    except InputError:
        return Label(system=parse(text).system or text.strip() or None)


def parse_qualifier(name: str, value: str) -> Label:
    """Return what a HEPData qualifier says. Its name is sometimes wrong, so its value decides."""
    if cuts.is_variable(name) or (name.upper() == "P" and "ev" in value.lower()):
        is_central = re.fullmatch(r"(?i)mid-?\s?(rapidity)?", value)
        return Label() if is_central else cut_under(name, value)
    about, said = parse(name), parse(value)
    if about.quantity == "centrality" or (about.quantity == "system" and "-->" not in value):
        return condition_in(about.quantity, value)
    if about.quantity == words.ENERGY and re.fullmatch("[0-9.]+", value):
        return parse(f"{value} {about.unit or 'GeV'}")
    if about.quantity == words.ENERGY and said.unit:
        return Label()
    if (
        about.quantity == words.N_PART
        and not said.energy
        and (number := parse(f"N_part = {value}")).n_part
    ):
        return number
    if said.names_something or about.quantity in words.KEYS:
        return said
    if about.doubtful:
        return Label(doubtful=(f"{name} = {value}",))
    if said.doubtful or said.unplaced or said.scale:
        return Label(remarks=(f"{name}: {value}",), unplaced=(f"{name} = {value}",))
    return said


def cut_under(header: str, cell: str) -> Label:
    """Return the cut in a cell or qualifier, or a doubt about it."""
    try:
        return cut_label(cuts.under_header(header, cell))
    except InputError as cause:
        return Label(doubtful=(Doubt(cell, cuts.names_of(header), str(cause)),))


def condition_in(key: str, cell: str) -> Label:
    """Return the centrality or the system in a cell or qualifier, or a doubt about it."""
    try:
        if key == "system":
            return Label(system=systems.standard(cell))
        name, estimator = centrality.with_estimator(cell)
        return Label(centrality=name, estimator=estimator)
    except InputError as cause:
        return Label(doubtful=(Doubt(cell, [key], str(cause)),))


def reaction(text: str, is_cumulant: bool) -> Label:
    """Return the system and the particle of a reaction such as ``AU AU --> P X``.

    For a cumulant, a particle beside its antiparticle is taken as their net number.
    """
    beams, _, products = plain(text).partition("-->")
    names = [name for name in re.split(r"[\s(),]+", products) if name.upper() not in ("", "X")]
    species = {known_species().find(name) or name.upper() for name in names}
    nets = {frozenset(pair): net for pair, net in _NET.items()} | {
        frozenset(["CHARGED"]): "net-charge"
    }
    if is_cumulant and (net := nets.get(frozenset(species))):
        return _beams(beams) + Label(particle=net, assumed=(text,))
    said = parse(" ".join(names))
    particle = said.particle if not said.doubtful else "/".join(names)
    return _beams(beams) + Label(particle=particle)


_Parsed = tuple[Label, int] | None  # what was read and where it ends, or None if nothing matches


def cut_label(bounds: Mapping[str, Any]) -> Label:
    """Return the label that has these cuts, given by the field names of `Cuts`."""
    return Label(**bounds)


def cut_at(text: str, start: int) -> _Parsed:
    match = cuts.IN_LABEL.match(text, start)
    if not (match and cuts.is_cut(match)):
        return None
    try:
        return cut_label(cuts.from_match(match)), match.end()
    except InputError:
        about = cuts.names_of(match["y"] or match["eta"] or "pT")
        return Label(doubtful=(Doubt(match[0].strip(), about),)), match.end()


def system_at(text: str, start: int) -> _Parsed:
    found = systems.system_at(text, start)
    return (Label(system=found[0]), found[1]) if found else None


def kind_at(text: str, start: int) -> _Parsed:
    """Read the word at `start` that says whether cumulants are factorial or ordinary."""
    for pattern, kind in words.CUMULANT_KINDS:
        if match := pattern.match(text, start):
            return Label(cumulant_kind=kind), match.end()
    return None


def _context(text: str, start: int) -> _Parsed:
    """Skip a word at `start` that cannot change what the number means, such as ``STAR``."""
    match = words.CONTEXT.match(text, start)
    return (Label(), match.end()) if match else None


def _centrality(text: str, start: int) -> _Parsed:
    match = centrality.IN_LABEL.match(text, start)
    found = match and centrality.from_match(match)
    return (Label(centrality=found), match.end()) if match and found else None


def _scale(text: str, start: int) -> _Parsed:
    """Read a factor at `start`: a power of ten, per mille, or a division by N_part/2."""
    if match := words.PER_PAIR.match(text, start):
        return Label(per_pair=True), match.end()
    if match := words.PER_MILLE.match(text, start):
        return Label(scale=Decimal("0.001")), match.end()
    if match := words.POWER_OF_TEN.match(text, start):
        exponent = match[1] or match[2]
        return Label(scale=Decimal(f"1e{exponent}" if exponent else match[3])), match.end()
    return None


def condition_at(text: str, start: int) -> _Parsed:
    """Read an estimator, a data set, or the value of an energy or of N_part at `start`."""
    if scan := datasets.scan_at(text, start):
        return Label(dataset=scan[0]), scan[1]
    if match := words.ESTIMATOR.match(text, start):
        return Label(estimator=standard_estimator(match[0])), match.end()
    named, end = quantity_at(text, start) or (Label(words.ENERGY), start)
    equals = words.EQUALS.match(text, end)
    assert equals
    if named.quantity == words.ENERGY and (match := words.AT_ENERGY.match(text, equals.end())):
        return Label(energy=Decimal(match[1]) * GEV_PER_UNIT[match[2].lower()]), match.end()
    if named.quantity == words.N_PART and (match := _NUMBER.match(text, equals.end())):
        return Label(n_part=float(match[0])), match.end()
    return None


def _unit(text: str, start: int) -> _Parsed:
    if match := words.ENERGY_UNIT.match(text, start):
        # GeV for each nucleon is how fixed-target beams are given, unless the label says √s.
        per_nucleon = (match[1] or match[3]) and not re.search(r"(?i)sqrt|root|s_?nn", text)
        quantity = words.LAB_ENERGY if per_nucleon else None
        return Label(quantity, unit=match[2].lower().replace(" ", "")), match.end()
    return None


def quantity_at(text: str, start: int) -> _Parsed:
    for pattern, name in words.QUANTITIES:
        if match := pattern.match(text, start):
            return Label(name.format(*match.groups())), match.end()
    return None


def _error(text: str, start: int) -> _Parsed:
    """Read a word or sign at `start` that describes an error: its kind, its side or a per cent."""
    if match := words.X_ERROR.match(text, start):
        return Label(words.ENERGY, roles=frozenset(["error"])), match.end()
    for pattern, role in words.ERROR_ROLES:
        if match := pattern.match(text, start):
            return Label(roles=frozenset([role])), match.end()
    flags = (words.RELATIVE, Label(relative=True)), (words.PERCENT, Label(percent=True))
    sides = ((pattern, Label(side=side)) for pattern, side in words.SIDES)
    for pattern, label in (*flags, (words.ABSOLUTE, Label()), *sides):
        if match := pattern.match(text, start):
            return label, match.end()
    before, sign, after = text[:start], text[start], text[start + 1 :]
    if sign in "+-" and not after.strip()[:1].isdigit():
        if not before.strip(" ([") or re.match(r"\s*([)\](\[%]|$)", after):
            return Label(side="up" if sign == "+" else "down"), start + 1
        is_hyphen = sign == "-" and before[-1:].isalnum() and after[:1].isalpha()
        if is_hyphen and not parse(after).names_something:
            return Label(), start + 1
    return None


def known_species() -> Names:
    """Return the names of the shipped hadrons. A user's hadron table does not add to them."""
    return default_hadron_table().names


def _species_at(text: str, start: int) -> tuple[str, int] | None:
    """Return the species or net number with the longest spelling at `start`, and its end."""
    prefix = _BEFORE_SPECIES.match(text, start)
    assert prefix
    for end in range(min(len(text), prefix.end() + _LONGEST_SPECIES), prefix.end(), -1):
        word = text[prefix.end() : end]
        inside_word = word[-1].isalnum() and text[end : end + 1].isalnum()
        is_count = word == "N" or (not word[0].isalpha() and not prefix[0])
        # In "p+pbar" the sign joins two species, and in "Lambda 0-5%" the zero is no charge.
        joins = word.lower() == "p+" or re.search(r"\s[0-9+-]", word)
        if not (inside_word or is_count or joins or word[-1] in " _"):
            net = collective_name(word) if word[:3].lower() == "net" else None
            if name := known_species().find(word) or net:
                return name, end
    return None


def particle_at(text: str, start: int) -> _Parsed:
    """Read a species, a net number such as ``p-pbar``, or a ratio such as ``pbar/p`` at `start`."""
    if not (first := _species_at(text, start)):
        return None
    between = _BETWEEN_SPECIES.match(text, first[1])
    assert between
    if second := _species_at(text, between.end()):
        pair, operator = (first[0], second[0]), between[1] or ""
        if operator == "-" and pair in _NET:
            return Label(particle=_NET[pair]), second[1]
        if operator not in ("", "-") or (pair, operator) == (("pbar", "p"), ""):
            return Label(particle="/".join(pair)), second[1]
    return Label(particle=first[0]), first[1]


def _rest(text: str, start: int) -> _Parsed:
    """Return a label for the word or symbol at `start` that no other reader knows, and its end.

    One that could change what the measured value means, such as ``log`` or ``/``, is `doubtful`,
    and will refuse the table. Any other is `unplaced`, and will only be warned of.
    """
    if match := words.WORD.match(text, start):
        if words.LIKE_PARTICLE.fullmatch(match[0]):
            return Label(doubtful=(Doubt(match[0], ["particle"]),)), match.end()
        is_doubtful = bool(words.DOUBTFUL.fullmatch(match[0]))
    else:
        match = _STRAY.match(text, start)
        assert match
        # A small bare number may just number the column. Others, and operators, may be arithmetic.
        is_doubtful = not re.fullmatch(r"[0-9]{1,2}|[^-+*/^×=]", match[0])
    return Label(doubtful=(match[0],)) if is_doubtful else Label(unplaced=(match[0],)), match.end()


_READERS = [cut_at, system_at, _centrality, kind_at, _context, _scale, condition_at, _unit]
_READERS += [quantity_at, particle_at, _error, _rest]
