"""The list of hadrons, and how a quark content picks one of them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from qcm.base.errors import InputError, number_within, quoted, unknown_name
from qcm.physics.hadrons.names import Names
from qcm.physics.hadrons.particles import (
    CONTENTS,
    DECAY_PRODUCTS,
    LIGHT_MASSES,
    PRODUCT_LIFETIMES,
    Content,
    Particle,
    content_text,
)

EXCITED = "excited"
_MULTIPLETS = {3: ("octet", "decuplet", EXCITED), 2: ("pseudoscalar", "vector", EXCITED)}
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_*'()+-]{0,29}")
_RESERVED = re.compile(r"(?i)default|(anti)?baryon|meson|net[-_].*|.*_(after_weak|from_K0)")
_CHARGE = re.compile(r"(\+\+|--|\+|-|(?<![0-9])0)$")
_LARGEST_WEIGHT = 1e6


class Hadron(NamedTuple):
    """One row of the hadron table. A mixed meson, such as η, has a row for each of its contents."""

    name: str
    code: int  # the PDG code, or 0 if the hadron has none
    content: Content
    multiplet: str
    weight: float  # relative to the other hadrons of this content
    mass: float | None = None  # in GeV
    width: float | None = None  # in GeV
    lifetime: float | None = None  # in s

    @property
    def particle(self) -> Particle:
        """The hadron's quantum numbers and its antiparticle's name, derived from this row."""
        u, d, s = (self.content[n] - self.content[n + 3] for n in range(3))
        kind = {3: "baryon", 0: "meson", -3: "antibaryon"}[u + d + s]
        charge = (2 * u - d - s) // 3
        is_self_conjugate = not any((u, d, s))
        anti = self.name if is_self_conjugate else _antiparticle_name(self.name, kind)
        return Particle(self.name, anti, kind, charge, -s, self.code)

    def conjugate(self) -> "Hadron":
        """Return the row of the antiparticle."""
        content = self.content[3:] + self.content[:3]
        return self._replace(name=self.particle.antiparticle, code=-self.code, content=content)


def _antiparticle_name(name: str, kind: str) -> str:
    """Return the name of the antiparticle of a hadron that is not self-conjugate.

    K+ gives K-, and K0, Xi- and p give Kbar0, Xibar+ and pbar. The reverse holds too.
    """
    stem = _CHARGE.sub("", name)
    charge = name[len(stem) :].translate(str.maketrans("+-", "-+"))
    if kind == "meson" and charge not in ("", "0"):
        return stem + charge
    return (stem.removesuffix("bar") if stem.endswith("bar") else stem + "bar") + charge


def checked_hadron(name: str, code: int, content: Content, multiplet: str, weight: float) -> Hadron:
    """Return a row of the hadron table. Refuse a bad name, content, multiplet, weight or charge."""
    if not _NAME.fullmatch(name) or _RESERVED.fullmatch(name):
        raise InputError(f"{quoted(name)} cannot name a hadron; write it like N(1680)+ or f0(980)")
    if any(name == product.name for product in DECAY_PRODUCTS):
        raise InputError(
            f"only decays make {name}, so a table of hadrons cannot list it; remove its row"
        )
    if content not in CONTENTS:
        raise InputError(
            f"{name}: {content_text(content)} is neither three quarks, three antiquarks, nor "
            "a quark and an antiquark"
        )
    if multiplet not in _MULTIPLETS[sum(content)]:
        raise unknown_name(f"multiplet for {name}", multiplet, _MULTIPLETS[sum(content)])
    number_within(f"the weight of {name}", weight, 0, _LARGEST_WEIGHT)
    hadron = Hadron(name, code, content, multiplet, weight)
    stated, charge = _CHARGE.search(name), hadron.particle.charge
    if stated and stated[0].count("+") - stated[0].count("-") != charge:
        raise InputError(f"{name} is made of {content_text(content)}, whose charge is {charge:+d}")
    return hadron


@dataclass(frozen=True)
class HadronTable:
    """The hadrons that quarks can combine into, with rows for both particles and antiparticles."""

    rows: tuple[Hadron, ...]

    def __hash__(self) -> int:
        # Caches hash the table in every call, so this is cheap. A collision costs one comparison.
        return len(self.rows)

    @classmethod
    def from_rows(cls, listed: Sequence[Hadron]) -> "HadronTable":
        """Return the table of these rows. Refuse conflicts, or a content without a ground state.

        An antiparticle for which no rows are listed gets the conjugates of its particle's.
        """
        names, rows = {row.name for row in listed}, []
        for row in listed:
            rows += [row] if row.particle.antiparticle in names else [row, row.conjugate()]
        # Another order of the rows would change the events that a simulation's seed gives.
        rows.sort(key=lambda row: CONTENTS.index(row.content) if sum(row.content) == 2 else 0)
        table = cls(tuple(rows))
        _check_identities(table)
        made = {row.content for row in rows if row.weight and row.multiplet != EXCITED}
        if missing := [content_text(content) for content in CONTENTS if content not in made]:
            raise InputError(
                f"no ground state is made of {missing[0]}; the table replaces the shipped one, so "
                "start from the one that `qcm init` writes"
            )
        return table

    @cached_property
    def particles(self) -> dict[str, Particle]:
        """All particles by name: ground states, then `DECAY_PRODUCTS`, then excited states."""
        ground = [row.particle for row in self.rows if row.multiplet != EXCITED]
        excited = [row.particle for row in self.rows if row.multiplet == EXCITED]
        return {particle.name: particle for particle in (*ground, *DECAY_PRODUCTS, *excited)}

    @cached_property
    def masses(self) -> dict[str, float]:
        """The mass in GeV of each particle for which one is known."""
        listed = {row.name: row.mass for row in self.rows if row.mass is not None}
        if "K0" in listed:
            listed |= {"K0S": listed["K0"], "K0L": listed["K0"]}
        return listed | LIGHT_MASSES

    @cached_property
    def widths(self) -> dict[str, float]:
        """The width in GeV of each hadron that has one."""
        return {row.name: row.width for row in self.rows if row.width is not None}

    @cached_property
    def lifetimes(self) -> dict[str, float]:
        """The lifetime in s of each particle that has one. K⁰'s row gives that of K⁰_S."""
        listed = {row.name: row.lifetime for row in self.rows if row.lifetime is not None}
        return listed | ({"K0S": listed["K0"]} if "K0" in listed else {}) | PRODUCT_LIFETIMES

    def calculates_like(self, other: "HadronTable") -> bool:
        """Return whether the tables differ only in widths and lifetimes, which events alone use."""
        return self.rows_without_widths == other.rows_without_widths

    @cached_property
    def rows_without_widths(self) -> list[Hadron]:
        return [row._replace(width=None, lifetime=None) for row in self.rows]

    @cached_property
    def names(self) -> Names:
        return Names((p.name, p.antiparticle, p.code) for p in self.particles.values())

    @cached_property
    def excited(self) -> frozenset[str]:
        """The names of the excited states."""
        return frozenset(row.name for row in self.rows if row.multiplet == EXCITED)

    def including(self, other: "HadronTable") -> "HadronTable":
        """Return this table, extended by the hadrons of `other` whose names it lacks.

        An added hadron loses its PDG code if this table already uses that code.
        """
        codes = {row.code for row in self.rows}
        return HadronTable(
            self.rows
            + tuple(
                row._replace(code=0 if row.code in codes else row.code)
                for row in other.rows
                if row.name not in self.particles
            )
        )

    def shares(
        self, decuplet_ratio: float, vector_ratio: float, excited_ratio: float
    ) -> dict[Content, dict[str, float]]:
        """Return the spin factors g_h of Eq. (44): each species' chance within each content."""
        factors = {"decuplet": decuplet_ratio, "vector": vector_ratio}
        shares = {}
        for content, (ground, excited) in self._by_content.items():
            # Without a lighter multiplet beside it, as for uuu, the heavier one takes all.
            has_light = any(row.weight and row.multiplet not in factors for row in ground)
            scaled = {
                row.name: row.weight * (factors.get(row.multiplet, 1) if has_light else 1)
                for row in ground
            }
            ratio = excited_ratio if excited else 0
            shares[content] = _scaled_to_total(scaled, 1 / (1 + ratio))
            shares[content] |= _scaled_to_total(excited, ratio / (1 + ratio)) if ratio else {}
        return shares

    @cached_property
    def _by_content(self) -> dict[Content, tuple[list[Hadron], dict[str, float]]]:
        """For each content, the rows of its ground states and the weights of its excited states."""
        groups: dict[Content, tuple[list[Hadron], dict[str, float]]]
        groups = {content: ([], {}) for content in CONTENTS}
        for row in self.rows:
            if row.multiplet != EXCITED:
                groups[row.content][0].append(row)
            elif row.weight:
                groups[row.content][1][row.name] = row.weight
        return groups


def _scaled_to_total(weights: dict[str, float], total: float) -> dict[str, float]:
    """Return the weights, scaled so that they add up to `total`."""
    whole = sum(weights.values())
    return {name: weight / whole * total for name, weight in weights.items()}


def _check_identities(table: HadronTable) -> None:
    """Refuse a table in which a name or code is ambiguous, or an antiparticle does not match."""
    by_name = defaultdict(list)
    for row in table.rows:
        by_name[row.name].append(row)
    for name, rows in by_name.items():
        if len({row.content for row in rows}) < len(rows):
            raise InputError(f"{name} is listed twice")
        if len({(row.particle, row.multiplet) for row in rows}) > 1:
            raise InputError(f"the rows of {name} differ in code, multiplet or quantum numbers")
        anti = by_name.get(rows[0].particle.antiparticle, [])
        if _makeup(anti) != _makeup(row.conjugate() for row in rows):
            raise InputError(
                f"{rows[0].particle.antiparticle} is the antiparticle of {name}, but does not have "
                "its multiplet and the opposite quarks"
            )
    for particle in table.particles.values():
        for spelling in filter(None, (particle.name, particle.code)):
            other = table.names.find(str(spelling))
            if other != particle.name:
                raise InputError(
                    f"the name or PDG code {spelling} is given to both {particle.name} and "
                    f"{other}; change one of them"
                )


def _makeup(rows: Iterable[Hadron]) -> set[tuple[Content, str]]:
    """Return the (content, multiplet) pairs of these rows."""
    return {(row.content, row.multiplet) for row in rows}
