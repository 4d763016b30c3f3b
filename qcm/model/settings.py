"""The model's settings, each declared once.

The command line's options, the config keys and the range checks all follow from `Settings`. This
module imports no NumPy, so that `qcm --help` can use it and still start quickly.
"""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, NamedTuple

from qcm.base.limits import MAX_FLOW, MAX_SPIN_OR_FLAVOUR_RATIO, MAX_X

# The steps of the calculation. The workflow reruns from the first step that a setting enters.
QUARKS, FLUCTUATIONS, SPECTRUM, QUESTION = "quarks", "fluctuations", "spectrum", "question"
# Snakemake's --config takes no one-letter key.
LONG_KEYS = {"x": "total_quarks", "z": "asymmetry"}
_RATIO, _SHARE = (0, MAX_SPIN_OR_FLAVOUR_RATIO), (0, 1)
_RAPIDITY, _LOWER, _UPPER = (-20, 20), (0, 10), (0, 100)


class About(NamedTuple):
    """The description of one setting, from which its option, help text and range check are made."""

    step: str  # the first step of the calculation that the setting enters
    metavar: str  # stands for the value in `--help`
    help: str
    limits: tuple[float, float] | None = None  # the allowed range, if the setting is a number


def _setting(default: Any, *about: Any) -> Any:
    """Return a dataclass field with this default. The other arguments are the fields of `About`."""
    return field(default=default, metadata={"about": About(*about)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The fields of `Model`, unchecked. docs/configuration.md describes them."""

    z: float = _setting(MISSING, QUESTION, "Z", "quark asymmetry, from -1 to 1", (-1, 1))
    x: float = _setting(5000, QUARKS, "X", "total quark number", (2, MAX_X))
    rule: str = _setting("gqcr", QUARKS, "RULE", "combination rule: qcr, gqcr, depth5, ...")
    strangeness: float = _setting(0.45, QUARKS, "R", "strangeness suppression N_s / N_ubar", _RATIO)
    decuplet_ratio: float = _setting(
        0.5, SPECTRUM, "R", "decuplet over octet baryons, R_D/O", _RATIO
    )
    vector_ratio: float = _setting(
        0.45, SPECTRUM, "R", "vector over pseudoscalar mesons, R_V/P", _RATIO
    )
    fluctuations: Any = _setting(
        "paper",
        FLUCTUATIONS,
        "MODEL",
        "fixed, paper, poisson, window, participants, rapidity, or a file",
    )
    window_fraction: float | None = _setting(
        None, FLUCTUATIONS, "ALPHA", "the share of all quarks that is in the window", (1e-9, 1)
    )
    tie_strangeness: bool = _setting(True, FLUCTUATIONS, "BOOL", "N_sbar = N_s in every event")
    expansion: int | str = _setting(
        "converged", QUESTION, "ORDER", "converged, saddle, or a Taylor order; the paper's is 4"
    )
    decays: str = _setting("all", QUESTION, "STAGE", "the decays included: none, strong or all")
    efficiency: float | str | Mapping[str, float] = _setting(
        1.0, QUESTION, "E", "the chance of being counted: 0.8, or p=0.8,pbar=0.7"
    )
    decay_table: Any = _setting(None, SPECTRUM, "FILE", "your own decay channels")
    charge_fraction: float = _setting(0.5, QUARKS, "Z/A", "the nuclei's share of protons", _SHARE)
    n_part: float | None = _setting(
        None, FLUCTUATIONS, "N", "the mean number of participants", (1, MAX_X)
    )
    n_part_variance: float = _setting(
        0.0, FLUCTUATIONS, "OMEGA", "variance over mean of the number of participants", _RATIO
    )
    balance: float = _setting(
        0.0, FLUCTUATIONS, "SHARE", "the share of antiquarks whose partner is in the window", _SHARE
    )
    coherence: float = _setting(
        0.0, FLUCTUATIONS, "SHARE", "the share of participants whose quarks arrive together", _SHARE
    )
    pair_variance: float = _setting(
        1.0, FLUCTUATIONS, "V", "variance over mean of the number of new quarks and pairs", _SHARE
    )
    feed_down: float = _setting(
        1.0, QUESTION, "SHARE", "the share of weak decays' daughters that can be counted", _SHARE
    )
    excited_ratio: float = _setting(
        0.0, SPECTRUM, "R", "excited hadrons for each ground-state one", _RATIO
    )
    hadron_table: Any = _setting(None, SPECTRUM, "FILE", "your own list of hadrons")
    source_width: float | None = _setting(
        None, FLUCTUATIONS, "SIGMA", "the width of the quarks' source in rapidity", (0.1, 5)
    )
    pair_spread: float = _setting(
        0.3, FLUCTUATIONS, "SIGMA", "how far apart in rapidity a pair is made", (0, 10)
    )
    blur: float = _setting(
        0.0, FLUCTUATIONS, "SIGMA", "how far hadrons diffuse in rapidity", (0, 3)
    )
    temperature: float = _setting(
        0.115, FLUCTUATIONS, "GEV", "the blast wave's temperature", (0.03, 0.5)
    )
    flow: float = _setting(
        0.47, FLUCTUATIONS, "BETA", "the blast wave's mean velocity", (0, MAX_FLOW)
    )
    flow_exponent: float = _setting(
        1.0, FLUCTUATIONS, "N", "the flow grows as this power of the radius", (0.01, 5)
    )
    y_max: float | None = _setting(None, FLUCTUATIONS, "Y", "the largest rapidity", _RAPIDITY)
    y_min: float | None = _setting(
        None, FLUCTUATIONS, "Y", "the smallest rapidity, if that is not -y_max", _RAPIDITY
    )
    eta_max: float | None = _setting(
        None, FLUCTUATIONS, "ETA", "the largest size of the pseudorapidity", (0, _RAPIDITY[1])
    )
    pt_min: float | None = _setting(None, FLUCTUATIONS, "GEV", "the smallest pT", _LOWER)
    pt_max: float | None = _setting(None, FLUCTUATIONS, "GEV", "the largest pT", _UPPER)
    p_min: float | None = _setting(None, FLUCTUATIONS, "GEV", "the smallest momentum", _LOWER)
    p_max: float | None = _setting(None, FLUCTUATIONS, "GEV", "the largest momentum", _UPPER)
    estimator: Any = _setting(
        "none",
        FLUCTUATIONS,
        "NAME",
        "centrality estimator: RefMult2, RefMult3, RefMult3X, RefMult4, none, or a file",
    )
    centrality: str = _setting(
        "0-5%", FLUCTUATIONS, "CLASS", "the centrality class; needs an estimator or an energy"
    )
    estimator_efficiency: float = _setting(
        1.0, FLUCTUATIONS, "E", "the chance that a particle counts in the estimator", (0.001, 1)
    )
    bin_width_correction: bool = _setting(
        True, FLUCTUATIONS, "BOOL", "take the cumulants at each multiplicity, and average them"
    )
    geometry: Any = _setting(
        "Au+Au",
        FLUCTUATIONS,
        "SYSTEM",
        "a system such as Au+Au, or a table of n_part and probability",
    )
    sigma_nn: float = _setting(
        31.0, FLUCTUATIONS, "MB", "the nucleons' cross section, for a named geometry", (25, 100)
    )


ABOUT: dict[str, About] = {entry.name: entry.metadata["about"] for entry in fields(Settings)}
DEFAULTS: dict[str, Any] = {e.name: e.default for e in fields(Settings) if e.default is not MISSING}


def names_of(*steps: str) -> tuple[str, ...]:
    """Return the names of the settings that first enter the calculation at one of these steps."""
    return tuple(name for step in steps for name, about in ABOUT.items() if about.step == step)
