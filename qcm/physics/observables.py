"""Observables: signed sums of species, such as ``net-proton`` or ``K+ - K- + 2*p``."""

import re
from collections import Counter
from collections.abc import Callable, Container

from qcm.base.errors import InputError, integer_within, quoted, unknown_name
from qcm.base.limits import MAX_OBSERVABLE_WEIGHT
from qcm.physics.particles import ALIASES, PARTICLES, Particle
from qcm.physics.spectrum import FROM_K0

_DIFFERENCES = {"net-proton": "p", "net-kaon": "K+", "net-lambda": "Lambda"}
_SUMS_OVER_FINAL_STATE: dict[str, Callable[[Particle], int]] = {
    "net-baryon": lambda particle: particle.baryon_number,
    "net-charge": lambda particle: particle.charge,
    "net-strangeness": lambda particle: particle.strangeness,
    "baryon": lambda particle: particle.kind == "baryon",
    "antibaryon": lambda particle: particle.kind == "antibaryon",
    "meson": lambda particle: particle.kind == "meson",
}
_NAMES = [*_DIFFERENCES, *_SUMS_OVER_FINAL_STATE, *PARTICLES, *ALIASES]

# A name may end in a sign, so it counts only if a sign or the end follows: "pi++pi-".
_PREFIX = r"\s*(?P<sign>[+-]?)\s*(?:(?P<weight>[0-9]+)\s*\*?\s*)?"
_ANY_NAME = "|".join(map(re.escape, sorted(_NAMES, key=len, reverse=True)))
_TERM = re.compile(rf"{_PREFIX}(?P<name>{_ANY_NAME})\s*(?=[+-]|$)")


def observable_weights(observable: str, decayed: Container[str] = ()) -> dict[str, int]:
    """The weight of each species in the observable.

    A species that is named counts wherever it appears in a decay chain, as a reconstructed Λ
    does. Sums such as ``net-charge`` run over the particles that are not in `decayed`.
    """
    weights: Counter[str] = Counter()
    for factor, name in _terms(observable):
        if name in _DIFFERENCES:
            weights[_DIFFERENCES[name]] += factor
            weights[PARTICLES[_DIFFERENCES[name]].antiparticle] -= factor
        elif name in _SUMS_OVER_FINAL_STATE:
            for particle in PARTICLES.values():
                if particle.name not in decayed:
                    weights[particle.name] += factor * _SUMS_OVER_FINAL_STATE[name](particle)
        else:
            weights[ALIASES.get(name, name)] += factor
            if name in FROM_K0:
                weights[FROM_K0[name]] += factor
    for name, weight in weights.items():
        limit = MAX_OBSERVABLE_WEIGHT
        integer_within(f"the weight of {name}", weight, -limit, limit)
    return {name: weight for name, weight in weights.items() if weight}


def _terms(observable: str) -> list[tuple[int, str]]:
    text = " ".join(str(observable).replace("−", "-").split())
    if not text:
        raise InputError("the observable is empty")
    terms, position = [], 0
    while position < len(text):
        match = _TERM.match(text, position)
        if not match:
            raise _unreadable(text, position)
        size = integer_within("a weight", match["weight"] or 1, 0, MAX_OBSERVABLE_WEIGHT)
        terms.append((-size if match["sign"] == "-" else size, match["name"]))
        position = match.end()
    return terms


def _unreadable(text: str, position: int) -> InputError:
    word = re.sub(f"^{_PREFIX}", "", text[position:]).split(" ")[0]
    if word in _NAMES or not word[:1].isalpha():
        return InputError(
            f"cannot read the observable {quoted(text)}; write a sum with whole weights, "
            "such as 'p - pbar + 2*K+'"
        )
    return unknown_name("observable or species", word, _NAMES)
