"""Measured values, as the readers give them and the studies take them."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, InputWarning, quoted, warn
from qcm.base.limits import NARROWEST_CLASS

CENTRAL, GOLD_ON_GOLD = "0-5%", "Au+Au"  # of the shipped tables
YIELD, WHOLE_YIELD = "dN/dy", "4pi"
COVARIANCE = "C11(p,k)/C2(k)"  # of net protons and net kaons, over the net-kaon variance
RATIO, N_PART = ("pbar/p", "ratio"), ("", "N_part")  # each as a particle and an observable
PROTON_CUTS = Cuts(y_max=0.5, pt_min=0.4, pt_max=2.0)
_OTHER_CUTS = {
    "net-kaon": Cuts(y_max=0.5, pt_min=0.2, pt_max=1.6),
    "net-lambda": Cuts(y_max=0.5, pt_min=0.9, pt_max=2.0),
    COVARIANCE: Cuts(eta_max=0.5, pt_min=0.4, pt_max=1.6),
}
# That STAR selects these with them is presumed, since they must leave out what is measured.
_OTHER_ESTIMATORS = {"net-kaon": "RefMult4", COVARIANCE: "RefMult2"}
_BES1 = re.compile(r"(?i)(?<![a-z])BES[- _]?[I1](?![I0-9])|STAR 20(1[0-9]|2[0-4])|PRC 104")


class Value(NamedTuple):
    """A measured value. An error that was not given is None, never zero."""

    value: float
    stat: float | None = None
    sys: float | None = None
    uncorrelated_sys: float = 0.0  # the part of `sys` that the table says no other point shares

    @property
    def error(self) -> float | None:
        given = [part for part in (self.stat, self.sys) if part is not None]
        return math.hypot(*given) if given else None


class Ratio(NamedTuple):
    """p̄/p at one energy."""

    sqrt_s_nn_gev: float
    ratio: float
    error: float | None
    origin: str  # the file and line, for messages
    centrality: str | None = None
    system: str = ""
    cuts: Cuts = Cuts()


class Collision(NamedTuple):
    energy: float  # √s_NN in GeV
    centrality: str = CENTRAL
    system: str = ""  # empty for whichever heavy nuclei were measured at this energy
    estimator: str = ""  # empty for that of STAR's protons
    is_bes1: bool = False  # whether it is STAR's first energy scan, and not the latest data

    @property
    def plain(self) -> "Collision":
        """As a model without a selection of centrality sees it."""
        return Collision(*self[:3])


class Measurement(NamedTuple):
    """One measured cumulant or ratio, or one point of a published curve."""

    source: str
    sqrt_s_nn_gev: float
    centrality: str
    particle: str
    observable: str
    value: float
    stat: float | None
    sys: float | None
    system: str = ""  # such as Au+Au; empty if it is not stated, as the centrality is
    cuts: Cuts = Cuts()
    uncorrelated_sys: float = 0.0
    estimator: str = ""
    n_part: float | None = None

    @property
    def collision(self) -> Collision:
        usual = _OTHER_ESTIMATORS.get(self.observable) or _OTHER_ESTIMATORS.get(self.particle, "")
        where = self.sqrt_s_nn_gev, self.centrality or CENTRAL, self.system
        return Collision(*where, self.estimator or usual, bool(_BES1.search(self.source)))

    @property
    def correlated_error(self) -> float:
        return math.sqrt(max((self.sys or 0) ** 2 - self.uncorrelated_sys**2, 0))

    @property
    def conditions(self) -> tuple[str, str, str, Cuts]:
        return self.centrality, self.system, self.estimator, self.cuts.plain

    @property
    def quantity(self) -> tuple[str, str]:
        return self.particle, self.observable

    @property
    def error(self) -> float | None:
        return Value(self.value, self.stat, self.sys).error


class PointRow(NamedTuple):
    """A point as `check` and `compare` show it. What it does not state is None."""

    sqrt_s_nn_gev: float
    particle: str | None
    observable: str
    centrality: str | None
    value: float
    error: float | None
    system: str | None
    cuts: Cuts
    estimator: str | None = None
    n_part: float | None = None

    @classmethod
    def of(cls, point: Measurement) -> "PointRow":
        where = point.sqrt_s_nn_gev, *point.quantity, point.centrality or None
        conditions = point.system or None, point.cuts, point.estimator or None, point.n_part
        return cls(*where, point.value, point.error, *conditions)


def central_point(
    energy: float, quantity: tuple[str, str], value: float, error: float | None = None
) -> Measurement:
    return Measurement("", energy, CENTRAL, *quantity, value, error, None, GOLD_ON_GOLD)


def percentiles(centrality: str) -> tuple[float, float]:
    """The edges of a class in its standard spelling, such as ``0-5%``."""
    if not (edges := re.fullmatch(r"([0-9.]+)-([0-9.]+)%", centrality)):
        raise InputError(f"the centrality {quoted(centrality)} has no edges; write it like 0-5%")
    low, high = float(edges[1]), float(edges[2])
    if round(high - low, 9) < NARROWEST_CLASS:
        raise InputError(f"a class of centrality must be at least {NARROWEST_CLASS:g}% wide")
    return low, high


def standard_estimator(name: str) -> str:
    """STAR's in their usual spelling, and any other as it is."""
    found = re.fullmatch(r"(?i)ref[ _-]?mult[ _-]?([0-9]x?)", name.strip())
    return f"RefMult{found[1].upper()}" if found else name.strip()


def same_energy(first: float, second: float) -> bool:
    """BES-I ran at 14.5 GeV and BES-II at 14.6."""
    return abs(first / second - 1) < 0.01


def usual_cuts(quantity: tuple[str, str]) -> Cuts:
    """Those of STAR's measurement of a cumulant."""
    particle, observable = quantity
    return _OTHER_CUTS.get(observable) or _OTHER_CUTS.get(particle) or PROTON_CUTS


def differences(point: Measurement, model: Measurement) -> str:
    """The conditions that a point states, where a curve is for others."""
    named = zip(point.conditions, model.conditions, strict=True)
    found = [own for own, other in named if isinstance(own, str) and own and other and own != other]
    assumed = model.cuts.plain.stated
    if assumed and not point.cuts.plain.stated.items() <= assumed.items():
        found.append(str(point.cuts))
    return ", ".join(found)


def warn_of_shared_events(points: Sequence[Measurement]) -> None:
    """A scan of the window counts the same particles again at each step."""
    windows = defaultdict(list)
    for point in points:
        if point.observable != YIELD:
            sample = point.source, point.sqrt_s_nn_gev, point.centrality, point.system
            windows[sample, point.quantity].append(point.cuts)
    shared = sum(
        any(cuts.overlaps(other) for other in own if other != cuts)
        for own in windows.values()
        for cuts in own
    )
    if shared:
        warn(
            f"{shared} points measure the same quantity as another in an overlapping window. They "
            "probably share their events, but count as independent, so χ² and errors from it are "
            "only a guide",
            InputWarning,
        )
