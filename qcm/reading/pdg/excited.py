"""Rebuilding resources/hadrons.csv and excited_decays.csv, with the excited states, from PDG.

Σ(1670), Ξ(1690), Ξ(1820), Ω(2012), a₀(980), f₀(980), h₁(1170), b₁(1235) and a₁(1260) are left out
because too little is known of their decays. N(1650), N(1675), N(1680), Λ(1670) and Λ(1690) are left
out only because the list ends below their masses.

A range of a branching fraction counts as its middle, an upper limit as zero, and PDG's σ as two
pions of isospin 0. The 2-3% of K₁ → K f₀(1370) and the radiative modes of a₂ and K₂* are dropped.
"""

import csv
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from qcm.base.errors import InputError
from qcm.base.paths import BUNDLE
from qcm.reading.pdg.database import SMALLEST_FRACTION, as_csv, connected, credit
from qcm.reading.pdg.isospin import Multiplet, coupled, multiplet

_K0, _K0S = 311, 310
_LARGEST_GAP = 0.2  # between 1 and the sum of a state's known fractions

# The quark contents of each member of a multiplet, by the charge in its name, highest first.
_Members = dict[str, tuple[str, ...]]
_LIGHT = ("u ubar", "d dbar")
_NUCLEON: _Members = {"+": ("u u d",), "0": ("u d d",)}
_DELTA: _Members = {"++": ("u u u",), **_NUCLEON, "-": ("d d d",)}
_LAMBDA: _Members = {"": ("u d s",)}
_SIGMA: _Members = {"+": ("u u s",), "0": ("u d s",), "-": ("d d s",)}
_KAON: _Members = {"+": ("u sbar",), "0": ("d sbar",)}


class _Resonance(NamedTuple):
    """An isospin multiplet of excited states, and where PDG lists it and its decays."""

    listing: str  # PDG's identifier
    members: _Members
    # The decays by PDG's number. They are picked here, because PDG lists totals beside their parts.
    modes: dict[int, str]


# "pipi0" and "pipi1" are two pions of that isospin; PDG's σ is the first. A "?" marks our
# assumption where the isospin of a mode's parts is not fixed.
_RESONANCES = {
    "N(1440)": _Resonance("B061", _NUCLEON, {1: "N pi", 5: "Delta pi", 186: "N rho", 8: "N pipi0"}),
    "N(1520)": _Resonance("B062", _NUCLEON, {1: "N pi", 181: "Delta pi", 186: "N rho"}),
    "N(1535)": _Resonance(
        "B063",
        _NUCLEON,
        {1: "N pi", 2: "N eta", 5: "Delta pi", 188: "N rho", 8: "N pipi0", 11: "N(1440) pi"},
    ),
    "Delta(1600)": _Resonance(
        "B019", _DELTA, {1: "N pi", 22: "Delta pi", 26: "N rho", 24: "N(1440) pi"}
    ),
    "Delta(1620)": _Resonance("B082", _DELTA, {1: "N pi", 3: "Delta pi", 182: "N rho"}),
    "Lambda(1405)": _Resonance("B037", _LAMBDA, {1: "Sigma pi"}),
    "Lambda(1520)": _Resonance(
        "B038",
        _LAMBDA,
        {1: "N Kbar", 2: "Sigma pi", 3: "Lambda pipi0", 6: "Sigma pipi1"}
        | {4: "Lambda gamma", 5: "Sigma0 gamma"},
    ),
    "Lambda(1600)": _Resonance(
        "B101", _LAMBDA, {1: "N Kbar", 2: "Sigma pi", 5: "Lambda pipi0", 3: "Sigma* pi"}
    ),
    "Sigma(1660)": _Resonance(
        "B079",
        _SIGMA,
        {1: "N Kbar", 3: "Lambda pi", 2: "Sigma pi", 5: "Sigma pipi0", 6: "Lambda(1405) pi"},
    ),
    "f2(1270)": _Resonance(
        "M005",
        {"": _LIGHT},
        {1: "pi pi", 3: "pi+ pi- pi0 pi0", 4: "K Kbar", 2: "pi+ pi+ pi- pi-", 7: "eta eta"}
        | {9: "pi0 pi0 pi0 pi0"},
    ),
    "f1(1285)": _Resonance(
        "M008",
        {"": _LIGHT},
        {22: "pi+ pi- pi0 pi0", 20: "pi+ pi+ pi- pi-", 3: "eta pipi0", 1: "KKbar1 pi"}
        | {197: "pi+ pi- pi0", 13: "rho0 gamma"},
    ),
    "a2(1320)": _Resonance(
        "M012",
        {"+": ("u dbar",), "0": _LIGHT, "-": ()},
        {1: "rho pi?", 3: "eta pi", 4: "omega pipi1", 2: "K Kbar", 8: "eta' pi"},
    ),
    "f2'(1525)": _Resonance("M013", {"": ("s sbar",)}, {2: "K Kbar", 4: "eta eta", 1: "pi pi"}),
    "K1(1270)": _Resonance(
        "M028", _KAON, {2: "K rho", 7: "K0*(1430) pi", 1: "K* pi", 5: "K omega"}
    ),
    "K1(1400)": _Resonance("M064", _KAON, {1: "K* pi", 2: "K rho", 5: "K omega"}),
    "K0*(1430)": _Resonance("M019", _KAON, {1: "K pi", 2: "K eta"}),
    "K2*(1430)": _Resonance(
        "M022", _KAON, {1: "K pi", 2: "K* pi", 6: "K* pipi1?", 3: "K rho", 4: "K omega"}
    ),
}

_FAMILIES = {
    name: multiplet(members.split())
    for name, members in {
        "N": "p n",
        "Kbar": "Kbar0 K-",
        "Delta": "Delta++ Delta+ Delta0 Delta-",
        **{name: f"{name}+ {name}0" for name in ("K", "K*", "N(1440)", "K0*(1430)")},
        **{name: f"{name}+ {name}0 {name}-" for name in ("pi", "rho", "Sigma", "Sigma*")},
        **{name: name for name in ("eta", "eta'", "omega", "Lambda", "Lambda(1405)")},
    }.items()
}
_FAMILIES |= {f"pipi{i}": coupled(_FAMILIES["pi"], _FAMILIES["pi"], 2 * i + 1) for i in (0, 1)}
_FAMILIES["KKbar1"] = coupled(_FAMILIES["K"], _FAMILIES["Kbar"], 3)


class _Fraction(NamedTuple):
    """A branching fraction, the ends of its range, and in words how it follows from PDG's entry."""

    value: float
    low: float
    high: float
    how: str


def hadron_table_from_pdg() -> str:
    """Return the shipped table of hadrons as CSV text, brought up to date from PDG.

    All masses, widths and lifetimes are rebuilt, and so are the rows of the excited states.
    """
    lines = (BUNDLE / "resources" / "hadrons.csv").read_text(encoding="utf-8").splitlines(True)
    comments = [line for line in lines if line.startswith("#")]
    header, *listed = csv.reader(lines[len(comments) :])
    with connected() as api:
        rows = [*(row[:5] for row in listed if row[3] != "excited"), *_hadron_rows(api)]
        completed = [(*row, *_mass_width_and_lifetime(api, int(row[1]))) for row in rows]
    return "".join(comments) + as_csv([header, *completed])


def _mass_width_and_lifetime(api: Any, code: int) -> tuple[str, str, str]:
    """Return the cells for the mass and width in GeV and the lifetime in s.

    A width or a lifetime that PDG does not list is left empty. For K⁰, these two are those of K⁰_S.
    """
    particle = api.get_particle_by_mcid(_K0S if code == _K0 else code)
    width = f"{_width_of(particle):.4g}" if particle.has_width_entry else ""
    has_lifetime = particle.has_lifetime_entry and particle.lifetime
    return f"{mass_of(api, code):.6g}", width, f"{particle.lifetime:.4g}" if has_lifetime else ""


def _width_of(particle: Any) -> float:
    """Return the width in GeV. For a baryon, PDG gives a range in MeV and then its estimate."""
    if particle.width is not None:
        return float(particle.width)
    text = next(iter(particle.widths())).best_summary().display_value_text
    if not (estimate := re.search(r"\(~([0-9.]+)\)", text)):
        raise InputError(
            f"the installed pdg package gives the width of {particle.name} in a form that qcm "
            "cannot read; qcm's tables were built from the 2026 edition"
        )
    return float(estimate[1]) / 1000


def mass_of(api: Any, code: int) -> float:
    """Return the mass in GeV for a PDG code. A broad state has its estimated Breit-Wigner mass."""
    particle = api.get_particle_by_mcid(code)
    if particle.mass is not None:
        return float(particle.mass)
    estimate = next(iter(particle.masses())).best_summary()
    return float(estimate.get_value("GeV"))


def _hadron_rows(api: Any) -> Iterator[tuple[Any, ...]]:
    """Yield the excited states' rows: name, PDG code, quarks, multiplet and weight."""
    for name, state in _RESONANCES.items():
        by_charge = {
            round(member.charge): member for member in api.get(state.listing) if member.mcid > 0
        }
        for suffix, contents in state.members.items():
            for quarks in contents:
                listed = by_charge[suffix.count("+") - suffix.count("-")]
                weight = float(2 * Fraction(listed.quantum_J) + 1) / len(contents)
                yield name + suffix, listed.mcid, quarks, "excited", f"{weight:g}"


def excited_decays_from_pdg() -> str:
    """Return the decays of the excited states as CSV text.

    The columns `low` and `high` are the ends of PDG's range, rescaled in the same way as
    `fraction`.
    """
    header = ("parent", "daughters", "fraction", "force", "low", "high", "source", "how")
    with connected() as api:
        rows = [row for name in _RESONANCES for row in _decay_rows(api, name)]
        return credit(api, "qcm decays FILE --table excited") + as_csv([header, *rows])


def _decay_rows(api: Any, name: str) -> Iterator[tuple[object, ...]]:
    """Yield a resonance's channels for each charge, with the fractions rescaled to sum to one."""
    listing, members, modes = _RESONANCES[name]
    fractions = {number: _fraction(api.get(f"{listing}.{number}")) for number in modes}
    total = sum(fraction.value for fraction in fractions.values())
    if abs(total - 1) > _LARGEST_GAP or min(fractions.values()).value < SMALLEST_FRACTION:
        raise InputError(
            f"the installed pdg package has other branching fractions of {name} than qcm expects; "
            "qcm's tables were built from the 2026 edition"
        )
    for place, (suffix, contents) in enumerate(members.items()):
        for number, mode in modes.items() if contents else ():
            *numbers, how = fractions[number]
            split = _by_charge(mode.rstrip("?"), len(members))[place]
            for daughters, share in split.items():
                value, low, high = (round(float(share) * n / total, 6) for n in numbers)
                steps = [how, f"times {share} by isospin" if share != 1 else ""]
                steps += [f"taken as {mode[:-1]}"] if mode.endswith("?") else []
                steps += [f"divided by {total:.3f}"]
                source, way = f"PDG {listing}.{number}", "; ".join(filter(None, steps))
                yield name + suffix, " ".join(daughters), value, "strong", low, high, source, way


def _by_charge(mode: str, size: int) -> Multiplet:
    """Split a mode such as ``N pi`` by charge, for a parent multiplet of `size` members.

    A mode that already names its particles' charges is returned whole.
    """
    words = mode.split()
    if all(word in _FAMILIES for word in words):
        return coupled(_FAMILIES[words[0]], _FAMILIES[words[1]], size)
    return [{tuple(words): Fraction(1)}]


def _fraction(entry: Any) -> _Fraction:
    if span := re.match(r"([0-9.]+)(--?| to )([0-9.]+)", entry.display_value_text):
        # PDG writes ranges in percent with a dash, and as fractions with "to".
        low, high = (float(span[n]) / (1 if span[2] == " to " else 100) for n in (1, 3))
        return _Fraction((low + high) / 2, low, high, f"middle of {low:.0%} to {high:.0%}")
    summary = entry.best_summary()
    if entry.value is None and entry.display_value_text == "100":
        return _Fraction(1, 1, 1, "listed as 100%")
    low, high = entry.value - summary.error_negative, entry.value + summary.error_positive
    return _Fraction(entry.value, max(low, 0), min(high, 1), f"listed as {entry.value:.1%}")
