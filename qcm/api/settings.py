"""The model's settings, declared once. The options, the config keys and the checks follow.

This module imports no NumPy, so that `qcm --help` can use it.
"""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, NamedTuple

from qcm.base.limits import MAX_SPIN_OR_FLAVOUR_RATIO, MAX_X

# The first step of the chain that a setting enters. The workflow reruns from there.
QUARKS, FLUCTUATIONS, SPECTRUM, QUESTION = "quarks", "fluctuations", "spectrum", "question"
# Snakemake's --config takes no one-letter key.
LONG_KEYS = {"x": "total_quarks", "z": "asymmetry"}
_RATIO, _SHARE = (0, MAX_SPIN_OR_FLAVOUR_RATIO), (0, 1)


class About(NamedTuple):
    step: str
    metavar: str
    help: str
    limits: tuple[float, float] | None = None  # of a numeric setting


def _setting(default: Any, *about: Any) -> Any:
    return field(default=default, metadata={"about": About(*about)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    z: float = _setting(MISSING, QUESTION, "Z", "quark asymmetry, from -1 to 1", (-1, 1))
    x: float = _setting(5000, QUARKS, "X", "total quark number", (2, MAX_X))
    rule: str = _setting("gqcr", QUARKS, "RULE", "qcr, gqcr, depth5, depth6, ...")
    strangeness: float = _setting(0.45, QUARKS, "R", "N_s / N_ubar", _RATIO)
    decuplet_ratio: float = _setting(0.5, SPECTRUM, "R", "R_D/O", _RATIO)
    vector_ratio: float = _setting(0.45, SPECTRUM, "R", "R_V/P", _RATIO)
    fluctuations: Any = _setting(
        "paper", FLUCTUATIONS, "MODEL", "fixed, paper, poisson, window, participants, or a file"
    )
    window_fraction: float | None = _setting(
        None, FLUCTUATIONS, "ALPHA", "the share of all quarks that is in the window", (1e-9, 1)
    )
    tie_strangeness: bool = _setting(True, FLUCTUATIONS, "BOOL", "N_sbar = N_s in every event")
    expansion: int | str = _setting(
        "converged", QUESTION, "ORDER", "converged, saddle, or a Taylor order; the paper's is 4"
    )
    decays: str = _setting("all", QUESTION, "STAGE", "none, strong or all")
    efficiency: float | str | Mapping[str, float] = _setting(
        1.0, QUESTION, "E", "the chance of being counted: 0.8, or p=0.8,pbar=0.7"
    )
    decay_table: Any = _setting(None, SPECTRUM, "FILE", "your own decay channels")
    charge_fraction: float = _setting(0.5, QUARKS, "Z/A", "the nuclei's share of protons", _SHARE)
    n_part: float | None = _setting(
        None, FLUCTUATIONS, "N", "the mean number of participants", (1, MAX_X)
    )
    n_part_variance: float = _setting(
        0.0, FLUCTUATIONS, "OMEGA", "their variance over their mean", _RATIO
    )
    balance: float = _setting(
        0.0, FLUCTUATIONS, "SHARE", "antiquarks whose partner is in the window", _SHARE
    )
    coherence: float = _setting(
        0.0, FLUCTUATIONS, "SHARE", "participants whose quarks arrive together", _SHARE
    )
    pair_variance: float = _setting(
        1.0, FLUCTUATIONS, "V", "variance over mean of the number of new quarks and pairs", _SHARE
    )
    feed_down: float = _setting(
        1.0, QUESTION, "SHARE", "weak decays' daughters that can be counted", _SHARE
    )
    excited_ratio: float = _setting(
        0.0, SPECTRUM, "R", "excited hadrons for each ground-state one", _RATIO
    )
    hadron_table: Any = _setting(None, SPECTRUM, "FILE", "your own list of hadrons")


ABOUT: dict[str, About] = {entry.name: entry.metadata["about"] for entry in fields(Settings)}
DEFAULTS: dict[str, Any] = {e.name: e.default for e in fields(Settings) if e.default is not MISSING}


def names_of(*steps: str) -> tuple[str, ...]:
    return tuple(name for step in steps for name, about in ABOUT.items() if about.step == step)
