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
_EDGES = re.compile(r"([0-9.]+)-([0-9.]+)%")

Quantity = tuple[str, str]  # a particle and an observable, such as ("net-proton", "C4/C2")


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
    n_part: float | None = None


class Collision(NamedTuple):
    energy: float  # √s_NN in GeV
    centrality: str = CENTRAL
    system: str = ""  # empty for whichever heavy nuclei were measured at this energy
    dataset: str = ""  # empty for the latest at this energy
    estimator: str = ""  # empty for the data set's own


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
    dataset: str = ""

    @property
    def collision(self) -> Collision:
        where = self.sqrt_s_nn_gev, self.centrality or CENTRAL, self.system
        return Collision(*where, self.dataset, self.estimator)

    @property
    def correlated_error(self) -> float:
        return math.sqrt(max((self.sys or 0) ** 2 - self.uncorrelated_sys**2, 0))

    @property
    def conditions(self) -> tuple[str, str, str, Cuts]:
        return self.centrality, self.system, self.estimator, self.cuts.plain

    @property
    def quantity(self) -> Quantity:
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


def stated_datasets(points: Sequence[Measurement]) -> dict[str, list[str | None]]:
    """Return the column `dataset`, if any of these points names one."""
    names = [point.dataset or None for point in points]
    return {"dataset": names} if any(names) else {}


def central_point(
    energy: float, quantity: Quantity, value: float, error: float | None = None
) -> Measurement:
    return Measurement("", energy, CENTRAL, *quantity, value, error, None, GOLD_ON_GOLD)


def has_edges(centrality: str) -> bool:
    return bool(_EDGES.fullmatch(centrality))


def percentiles(centrality: str) -> tuple[float, float]:
    """The edges of a class in its standard spelling, such as ``0-5%``."""
    if not (edges := _EDGES.fullmatch(centrality)):
        raise InputError(f"the centrality {quoted(centrality)} has no edges; write it like 0-5%")
    low, high = float(edges[1]), float(edges[2])
    if round(high - low, 9) < NARROWEST_CLASS:
        raise InputError(f"a class of centrality must be at least {NARROWEST_CLASS:g}% wide")
    return low, high


def standard_estimator(name: str) -> str:
    """Return STAR's estimators and `none` in their usual spelling, and any other as it is."""
    if name.strip().lower() == "none":
        return "none"
    match = re.fullmatch(r"(?i)ref[ _-]?mult[ _-]?([0-9]x?)", name.strip())
    return f"RefMult{match[1].upper()}" if match else name.strip()


def same_energy(first: float, second: float) -> bool:
    """BES-I ran at 14.5 GeV and BES-II at 14.6."""
    return abs(first / second - 1) < 0.01


def differences(point: Measurement, model: Measurement) -> str:
    """The conditions that a point states, where a curve is for others."""
    named = zip(point.conditions, model.conditions, strict=True)
    mismatches = [
        of_point
        for of_point, of_curve in named
        if isinstance(of_point, str) and of_point and of_curve and of_point != of_curve
    ]
    assumed = model.cuts.plain.stated
    if assumed and not point.cuts.plain.stated.items() <= assumed.items():
        mismatches.append(str(point.cuts))
    return ", ".join(mismatches)


def warn_of_shared_events(points: Sequence[Measurement]) -> None:
    """A scan of the window counts the same particles again at each step."""
    windows = defaultdict(list)
    for point in points:
        if point.observable != YIELD:
            sample = point.source, point.sqrt_s_nn_gev, point.centrality, point.system
            windows[sample, point.quantity].append(point.cuts)
    shared = sum(
        any(cuts.overlaps(other) for other in windows_of_quantity if other != cuts)
        for windows_of_quantity in windows.values()
        for cuts in windows_of_quantity
    )
    if shared:
        warn(
            f"{shared} points measure the same quantity as another in an overlapping window. They "
            "probably share their events, but count as independent, so χ² and errors from it are "
            "only a guide",
            InputWarning,
        )
