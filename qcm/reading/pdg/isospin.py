"""Splitting a branching fraction that PDG sums over charges, by Clebsch-Gordan coefficients."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

# For each member of a multiplet, by falling charge: the chance of each set of particles.
Multiplet = Sequence[Mapping[tuple[str, ...], Fraction]]


def multiplet(names: Sequence[str]) -> Multiplet:
    """Return the multiplet of these single particles, which must be listed by falling charge."""
    return [{(name,): Fraction(1)} for name in names]


def coupled(first: Multiplet, second: Multiplet, size: int) -> Multiplet:
    """Return the multiplet of isospin (`size` − 1)/2 that two multiplets couple to."""
    members = []
    for member in range(size):
        chances: dict[tuple[str, ...], Fraction] = defaultdict(Fraction)
        for a, lefts in enumerate(first):
            for b, rights in enumerate(second):
                share = _squared_coefficient(
                    len(first) - 1, a, len(second) - 1, b, size - 1, member
                )
                for left, chance in lefts.items() if share else ():
                    for right, other in rights.items():
                        key = next((k for k in chances if sorted(k) == sorted(left + right)), None)
                        chances[key or left + right] += share * chance * other
        members.append(dict(chances))
    return members


def _squared_coefficient(j1: int, n1: int, j2: int, n2: int, j: int, n: int) -> Fraction:
    """Return the square of a Clebsch-Gordan coefficient, from its binomial form.

    Each j is twice an isospin I. Each n is I − I₃, which counts the members from the top.
    """
    lost, odd = divmod(j1 + j2 - j, 2)
    if odd or not 0 <= lost <= min(j1, j2) or n1 + n2 != n + lost:
        return Fraction(0)
    comb = math.comb
    total = sum(
        (-1) ** k * comb(lost, k) * comb(j1 - lost, n1 - k) * comb(j2 - lost, j2 - n2 - k)
        for k in range(min(n1, j2 - n2) + 1)
    )
    below = comb(j + lost + 1, lost) * comb(j1, n1) * comb(j2, n2) * comb(j, n)
    return Fraction(comb(j1, lost) * comb(j2, lost) * total**2, below)
