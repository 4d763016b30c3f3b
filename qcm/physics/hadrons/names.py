"""The ways to name a species: any unambiguous letter case, Unicode, TeX, or its PDG code."""

import operator
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import takewhile

from qcm.base.errors import InputError, quoted
from qcm.base.markup import plain

_ALIASES = {
    "p": "proton protons p+",
    "pbar": "antiproton antiprotons",
    "n": "neutron neutrons n0",
    "nbar": "antineutron",
    "Lambda": "lambda Lambda0",
    "Lambdabar": "antilambda Lambdabar0",
    "Xibar+": "Xi+",
    "Omega-": "Omega",
    "Omegabar+": "Omega+ Omegabar",
    "pi+": "pion+ piplus",
    "pi-": "pion- piminus",
    "K+": "kaon+ ka+ Kplus",
    "K-": "kaon- ka- Kminus",
    "K0S": "KS KS0 Kshort K0short",
    "K0L": "KL KL0 Klong K0long",
    "eta'": "etaprime",
    "gamma": "photon",
    "e-": "electron",
    "e+": "positron",
    "nu": "neutrino",
}
_ANTI = re.compile(r"(?i)anti-?(.+)|(.+?)bar")
_CHARGES = ("++", "+", "0", "-", "--")


class Names:
    """A look-up from any spelling of a species to its standard name.

    It is built from each particle's name, its antiparticle's name and its PDG code.
    """

    def __init__(self, particles: Iterable[tuple[str, str, int]]) -> None:
        self._antiparticles: dict[str, str] = {}
        self._exact: dict[str, str] = {}
        for name, antiparticle, code in particles:
            self._antiparticles[name] = antiparticle
            self._exact |= {_key(name): name} | ({str(code): name} if code else {})
        for name in filter(self._antiparticles.__contains__, _ALIASES):
            self._exact = dict.fromkeys(_ALIASES[name].split(), name) | self._exact
        self._any_case = defaultdict(set)
        for spelling, name in self._exact.items():
            self._any_case[spelling.lower()].add(name)

    def find(self, text: str) -> str | None:
        """Return the standard name, or None if `text` names no species or several."""
        matches = self._candidates(_key(text))
        return matches.pop() if len(matches) == 1 else None

    def standard(self, text: object) -> str:
        """Return the standard name. Refuse a text that names no species or several, with advice."""
        if name := self.find(str(text)):
            return name
        raise InputError(f"unknown species {quoted(str(text))}; {self.advice(str(text))}")

    def _candidates(self, key: str) -> set[str]:
        """Return the standard names of all species that a spelling from `_key` could mean."""
        if key in self._exact:
            return {self._exact[key]}
        matches = set(self._any_case.get(key.lower(), ()))
        if not matches and len(key) < 40 and (match := _ANTI.fullmatch(key)):
            rest = match[1] or match[2]
            # The charge may be the particle's, as in anti-Xi-, or the antiparticle's: anti-Xi+.
            particles = self._candidates(rest) or self._candidates(rest.removesuffix("-"))
            matches = {self._antiparticles[name] for name in particles if "bar" not in name}
            if (barred := re.sub(r"([-+]+|0)$", r"bar\1", rest)) != rest:
                matches |= self._any_case.get(barred.lower(), set())
        return matches

    def advice(self, text: str) -> str:
        """Return the advice for a name that `find` rejects, to end an error message with.

        The advice lists the species that the name could mean, or corrects a typo of one letter. It
        never offers a merely similar name, since that may be a different particle.
        """
        key = _key(text)[:60]
        charged = (self._any_case.get(key.lower() + charge, ()) for charge in _CHARGES)
        if choices := sorted(self._candidates(key) or set().union(*charged)):
            return "it could be " + ", ".join(choices)
        for spelling in self._exact:
            if _is_typo(key.lower(), spelling.lower()):
                return f"did you mean {spelling!r}?"
        return "use a name such as pi+, K0S or Lambdabar, or a PDG code (see docs/configuration.md)"


def _key(text: str) -> str:
    """Return a spelling without markup, spaces, _ and ^, and a PDG code without its plus sign."""
    key = re.sub(r"[\s_^]", "", plain(text))
    return key.removeprefix("+") if key[1:].isdigit() else key


def _is_typo(typed: str, name: str) -> bool:
    """Return whether `typed` is a long `name` with one letter missing, added, wrong or swapped."""
    start = len(list(takewhile(bool, map(operator.eq, typed, name))))
    # What follows a name, as in Lambda_c or Sigma_b+, makes it another particle.
    if len(name) < 6 or not start or not name[start : start + 1].isalpha():
        return False
    typed, name = typed[start:], name[start:]
    swapped = typed[1:2] + typed[:1] + typed[2:]
    return name in (typed[1:], swapped) or name[1:] in (typed, typed[1:])
