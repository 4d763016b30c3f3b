"""Observables: signed sums of species, such as ``net-proton`` or ``K+ - K- + 2*p``."""

import difflib
import re
from collections import Counter
from collections.abc import Callable

from qcm.base.errors import InputError, integer_within, quoted
from qcm.base.limits import MAX_OBSERVABLE_WEIGHT
from qcm.base.markup import plain
from qcm.physics.decays.spectrum import FROM_K0, Spectrum
from qcm.physics.hadrons.names import Names
from qcm.physics.hadrons.particles import Particle

_DIFFERENCES = {"net-proton": "p", "net-kaon": "K+", "net-lambda": "Lambda"}
_SUMS_OVER_FINAL_STATE: dict[str, Callable[[Particle], int]] = {
    "net-baryon": lambda particle: particle.baryon_number,
    "net-charge": lambda particle: particle.charge,
    "net-strangeness": lambda particle: particle.strangeness,
    "baryon": lambda particle: particle.kind == "baryon",
    "antibaryon": lambda particle: particle.kind == "antibaryon",
    "meson": lambda particle: particle.kind == "meson",
}
_NET_SPELLINGS = {"p": "proton", "k": "kaon", "b": "baryon", "q": "charge", "s": "strangeness"}

# Digits are a weight if a name follows them, and otherwise a PDG code.
_PREFIX = re.compile(
    r"\s*(?P<sign>[+-]?)(?P<gap>\s*)(?:(?P<weight>[0-9]+)\s*(?:\*\s*|(?=[A-Za-z])))?"
)
_LONGEST_NAME = 40


def collective_name(text: str) -> str | None:
    """Return the standard name of a named sum or difference, or None if `text` spells none.

    ``Net Λ`` gives ``net-lambda``, for example.
    """
    name = re.sub(r"[\s_-]+", "-", plain(text).lower())
    if net := re.fullmatch(r"net-?(?:electric-)?(strangeness|[a-z]+?)s?(-number)?", name):
        name = "net-" + _NET_SPELLINGS.get(net[1], net[1])
    return name if name in _DIFFERENCES or name in _SUMS_OVER_FINAL_STATE else None


def observable_weights(observable: str, spectrum: Spectrum) -> dict[str, int]:
    """Return the weight of each species in the observable, leaving out weights of zero.

    A species that is named counts wherever it appears in a decay chain, as a reconstructed Λ does.
    Sums such as ``net-charge`` run over the particles that have not decayed.
    """
    weights: Counter[str] = Counter()
    hadrons = spectrum.hadrons
    for factor, name in _parse_terms(observable, hadrons.names):
        if name in _DIFFERENCES:
            particle = hadrons.particles[hadrons.names.standard(_DIFFERENCES[name])]
            weights[particle.name] += factor
            weights[particle.antiparticle] -= factor
        elif name in _SUMS_OVER_FINAL_STATE:
            for particle in spectrum.species.values():
                if particle.name not in spectrum.decays:
                    weights[particle.name] += factor * _SUMS_OVER_FINAL_STATE[name](particle)
        elif name in spectrum.species:
            weights[name] += factor
            if name in FROM_K0:
                weights[FROM_K0[name]] += factor
    for name, weight in weights.items():
        limit = MAX_OBSERVABLE_WEIGHT
        integer_within(f"the weight of {name}", weight, -limit, limit)
    return {name: weight for name, weight in weights.items() if weight}


def weak_decay_caveat(observable: str, spectrum: Spectrum) -> str | None:
    """Return a warning's text if weak decays remove most species from a sum, and else None.

    At the stage `all`, for example, ``net-strangeness`` counts only the charged kaons.
    """
    before = spectrum.changed(stage="strong").final_species
    for _, name in _parse_terms(observable, spectrum.hadrons.names):
        if amount := _SUMS_OVER_FINAL_STATE.get(name):
            carriers = [species for species in before if amount(spectrum.species[species])]
            kept = [species for species in carriers if _is_passed_on(species, amount, spectrum)]
            if 2 * len(kept) < len(carriers):
                return (
                    f"{name} misses most of the species that carry it, because they have decayed "
                    f"weakly, and counts only {', '.join(kept) or 'their daughters'}; choose the "
                    "decay stage 'strong' to count them all"
                )
    return None


def _is_passed_on(name: str, amount: Callable[[Particle], int], spectrum: Spectrum) -> bool:
    """Return whether this species always leaves a final particle with a non-zero `amount`."""
    if name not in spectrum.decays:
        return bool(amount(spectrum.species[name]))
    return all(
        any(_is_passed_on(daughter, amount, spectrum) for daughter in channel.daughters)
        for channel in spectrum.decays[name]
    )


def _parse_terms(observable: str, names: Names) -> list[tuple[int, str]]:
    """Return the observable's terms as (weight, standard name of a species or of a named sum)."""
    text = plain(str(observable))
    if not text:
        raise InputError("the observable is empty")
    if re.fullmatch("-[0-9]+", text):
        return [(1, names.standard(text))]
    terms, position = [], 0
    while position < len(text):
        prefix = _PREFIX.match(text, position)
        assert prefix
        name, position = _name_at(text, prefix.end(), names)
        is_code = text[prefix.end()].isdigit()
        if is_code and prefix["sign"] == "-" and not prefix["gap"] and not prefix["weight"]:
            raise InputError(
                f"in {quoted(text)} a minus could belong to the PDG code; write a difference as "
                "'2212 - -2212', and start a sum with '+ -2212'"
            )
        size = integer_within("a weight", prefix["weight"] or 1, 0, MAX_OBSERVABLE_WEIGHT)
        terms.append((-size if prefix["sign"] == "-" else size, name))
    return terms


def _name_at(text: str, start: int, names: Names) -> tuple[str, int]:
    """Return the standard name of the term at `start`, and the position at which the term ends.

    A name may end in a sign, as in "pi++pi-". So this takes the longest name that is followed by a
    sign or by the end of the text.
    """
    for end in range(min(len(text), start + _LONGEST_NAME), start, -1):
        word = text[start:end]
        is_term = re.match(r"\s*([+-]\s*\S|$)", text[end:]) and not re.search(
            r"\s[+-]|[+-]\s", word
        )
        if is_term and (name := names.find(word) or collective_name(word)):
            return name, end
    word = text[start:].split(" ")[0]
    if names.find(word) or collective_name(word) or not re.fullmatch(r"[A-Za-z].*|-?[0-9]+", word):
        raise InputError(
            f"cannot read the observable {quoted(text)}; write a sum with whole weights, "
            "such as 'p - pbar + 2*K+'"
        )
    collective = [*_DIFFERENCES, *_SUMS_OVER_FINAL_STATE]
    advice = names.advice(word)
    if word.lower().startswith("net"):
        slips = difflib.get_close_matches(word.lower()[:_LONGEST_NAME], collective, 1, 0.9)
        advice = f"did you mean {slips[0]!r}?" if slips else "choose from " + ", ".join(collective)
    raise InputError(f"unknown observable or species {quoted(word)}; {advice}")
