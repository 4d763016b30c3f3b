"""Rebuilding resources/decays.csv, the decays of the ground states, from PDG.

Fractions that PDG sums over charges are split by isospin. Four channels above 0.1% are left out: Δ
→ Nγ (0.55-0.65%), Σ⁰ → Λe⁺e⁻ (0.5%), ρ⁰ → π⁺π⁻γ (1.0%) and ω → neutrals other than π⁰γ (0.7%). Only
the first affects the number of protons.
"""

from collections.abc import Iterator
from typing import Any

from qcm.reading.pdg.database import SMALLEST_FRACTION, as_csv, connected, credit

# A parent's channels, each as (PDG identifier, daughters, isospin share).
# The channels are named here because PDG lists totals beside their parts, and gives most
# resonances' fractions only summed over charges. An empty identifier stands for a fraction of 1.
_Channels = list[tuple[str, str, float]]


def _listed(listing: str, channels: dict[int, str]) -> _Channels:
    """Return channels that each have a fraction in PDG, given by their number in its `listing`."""
    return [(f"{listing}.{number}", daughters, 1.0) for number, daughters in channels.items()]


def _isospin(identifier: str, shares: dict[str, float]) -> _Channels:
    """Return channels that divide one of PDG's fractions in the proportions of `shares`."""
    total = sum(shares.values())
    return [(identifier, daughters, share / total) for daughters, share in shares.items()]


_STRONG: dict[str, _Channels] = {
    "Delta++": _isospin("", {"p pi+": 1}),
    "Delta+": _isospin("", {"p pi0": 2, "n pi+": 1}),
    "Delta0": _isospin("", {"n pi0": 2, "p pi-": 1}),
    "Delta-": _isospin("", {"n pi-": 1}),
    "Sigma*+": _listed("B043", {1: "Lambda pi+", 6: "Sigma+ gamma"})
    + _isospin("B043.2", {"Sigma+ pi0": 1, "Sigma0 pi+": 1}),
    "Sigma*0": _listed("B043", {1: "Lambda pi0", 3: "Lambda gamma"})
    + _isospin("B043.2", {"Sigma+ pi-": 1, "Sigma- pi+": 1}),
    "Sigma*-": _listed("B043", {1: "Lambda pi-"})
    + _isospin("B043.2", {"Sigma- pi0": 1, "Sigma0 pi-": 1}),
    "Xi*0": _isospin("", {"Xi- pi+": 2, "Xi0 pi0": 1}),
    "Xi*-": _isospin("", {"Xi0 pi-": 2, "Xi- pi0": 1}),
    "Sigma0": _isospin("", {"Lambda gamma": 1}),
    "rho+": _isospin("", {"pi+ pi0": 1}),
    "rho0": _isospin("", {"pi+ pi-": 1}),
    "K*+": _isospin("M018.11", {"K0 pi+": 2, "K+ pi0": 1}) + _listed("M018", {3: "K+ gamma"}),
    "K*0": _isospin("M018.12", {"K+ pi-": 2, "K0 pi0": 1}) + _listed("M018", {4: "K0 gamma"}),
    "omega": _listed("M001", {1: "pi+ pi- pi0", 3: "pi0 gamma", 2: "pi+ pi-"}),
    "phi": _listed(
        "M004", {1: "K+ K-", 2: "K0L K0S", 24: "pi+ pi- pi0", 4: "eta gamma", 7: "pi0 gamma"}
    ),
    "eta": _listed(
        "S014",
        {1: "gamma gamma", 2: "pi0 pi0 pi0", 3: "pi+ pi- pi0", 4: "pi+ pi- gamma"}
        | {8: "e+ e- gamma"},
    ),
    "eta'": _listed(
        "M002",
        {1: "pi+ pi- eta", 9: "rho0 gamma", 2: "pi0 pi0 eta", 7: "omega gamma", 6: "gamma gamma"}
        | {121: "pi+ pi- pi0", 24: "pi0 gamma gamma", 8: "pi0 pi0 pi0", 10: "pi+ pi- e+ e-"},
    ),
}
_WEAK: dict[str, _Channels] = {
    "Lambda": _listed("S018", {1: "p pi-", 2: "n pi0"}),
    "Sigma+": _listed("S019", {1: "p pi0", 2: "n pi+", 5: "p gamma"}),
    "Sigma-": _listed("S020", {1: "n pi-", 4: "n e- nubar"}),
    "Xi0": _listed("S023", {1: "Lambda pi0", 10: "Sigma0 gamma", 9: "Lambda gamma"}),
    "Xi-": _listed("S022", {1: "Lambda pi-"}),
    "Omega-": _listed("S024", {1: "Lambda K-", 2: "Xi0 pi-", 3: "Xi- pi0", 7: "Xi0 e- nubar"}),
    "K0": _isospin("", {"K0S": 1, "K0L": 1}),
    "K0S": _listed("S012", {1: "pi+ pi-", 2: "pi0 pi0", 5: "pi+ pi- gamma"}),
}


def decay_table_from_pdg() -> str:
    """Return the decay table as CSV text, with each parent's fractions rescaled to sum to one."""
    header = ("parent", "daughters", "fraction", "force", "source")
    with connected() as api:
        return credit(api, "qcm decays FILE") + as_csv([header, *_rows(api)])


def _rows(api: Any) -> Iterator[tuple[str, str, float, str, str]]:
    for force, parents in (("strong", _STRONG), ("weak", _WEAK)):
        for parent, channels in parents.items():
            found = [
                (share * (api.get(identifier).value if identifier else 1), daughters, identifier)
                for identifier, daughters, share in channels
            ]
            kept = [channel for channel in found if channel[0] >= SMALLEST_FRACTION]
            total = sum(channel[0] for channel in kept)
            for fraction, daughters, identifier in sorted(kept, reverse=True):
                source = f"PDG {identifier}" if identifier else "symmetry"
                yield parent, daughters, round(fraction / total, 6), force, source
