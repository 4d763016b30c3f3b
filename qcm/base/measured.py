"""The types of measured data, which the readers produce and the analysis and studies use."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, InputWarning, quoted, warn
from qcm.base.limits import NARROWEST_CLASS

CENTRAL, GOLD_ON_GOLD = "0-5%", "Au+Au"  # the class and system of the shipped tables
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
        """The statistical and systematic errors added in quadrature, or None if both are None."""
        given = [part for part in (self.stat, self.sys) if part is not None]
        return math.hypot(*given) if given else None


class Ratio(NamedTuple):
    """A measured p̄/p at one energy."""

    sqrt_s_nn_gev: float
    ratio: float
    error: float | None
    origin: str  # the file and line, for messages
    centrality: str | None = None
    system: str = ""
    cuts: Cuts = Cuts()
    n_part: float | None = None


class Collision(NamedTuple):
    """The conditions of a measurement: energy, centrality, nuclei and detector."""

    energy: float  # √s_NN in GeV
    centrality: str = CENTRAL
    system: str = ""  # empty for whichever heavy nuclei were measured at this energy
    dataset: str = ""  # empty for the latest data set at this energy
    estimator: str = ""  # empty for the estimator that the data set uses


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
    system: str = ""  # such as Au+Au; like the centrality, it is empty if not stated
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
        """The part of the systematic error that other points may share."""
        return math.sqrt(max((self.sys or 0) ** 2 - self.uncorrelated_sys**2, 0))

    @property
    def conditions(self) -> tuple[str, str, str, Cuts]:
        """The centrality, system, estimator and cuts, in a form that can be compared."""
        return self.centrality, self.system, self.estimator, self.cuts.plain

    @property
    def quantity(self) -> Quantity:
        return self.particle, self.observable

    @property
    def error(self) -> float | None:
        """The statistical and systematic errors added in quadrature, or None if both are None."""
        return Value(self.value, self.stat, self.sys).error


class PointRow(NamedTuple):
    """A measured point as `qcm check` and `qcm compare` show it. Unstated fields are None."""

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
    """Return a point for 0-5% Au+Au collisions, with `error` as its statistical error."""
    return Measurement("", energy, CENTRAL, *quantity, value, error, None, GOLD_ON_GOLD)


def has_edges(centrality: str) -> bool:
    """Return whether a centrality is a range of percentiles, spelled like ``0-5%``."""
    return bool(_EDGES.fullmatch(centrality))


def percentiles(centrality: str) -> tuple[float, float]:
    """Return the two edges, in per cent, of a centrality class that is spelled like ``0-5%``."""
    if not (edges := _EDGES.fullmatch(centrality)):
        raise InputError(f"the centrality {quoted(centrality)} has no edges; write it like 0-5%")
    low, high = float(edges[1]), float(edges[2])
    if round(high - low, 9) < NARROWEST_CLASS:
        raise InputError(f"a class of centrality must be at least {NARROWEST_CLASS:g}% wide")
    return low, high


def standard_estimator(name: str) -> str:
    """Return the usual spelling of a STAR estimator or of `none`, and other names only stripped."""
    if name.strip().lower() == "none":
        return "none"
    match = re.fullmatch(r"(?i)ref[ _-]?mult[ _-]?([0-9]x?)", name.strip())
    return f"RefMult{match[1].upper()}" if match else name.strip()


def same_energy(first: float, second: float) -> bool:
    """Return whether two energies agree within 1%, as BES-I's 14.5 and BES-II's 14.6 GeV do."""
    return abs(first / second - 1) < 0.01


def mismatched_conditions(point: Measurement, model: Measurement) -> str:
    """Return, as text, the conditions of a measured point that differ from a model curve's.

    `model` is a point of that curve. The centrality, system, estimator and window each count
    only if both points state them.
    """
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
    """Warn if points measure one quantity in overlapping windows, and so are not independent.

    A scan of the window's width, for example, counts the same particles again at each step.
    """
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
            "only a guide. To avoid this, keep only windows that do not overlap",
            InputWarning,
        )
