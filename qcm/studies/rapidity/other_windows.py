"""The fitted model beside measurements that it was not fitted to, whoever made them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from qcm.analysis.collision import hadron_settings
from qcm.analysis.comparison import compared
from qcm.analysis.values import values_at
from qcm.base.measured import PROTON_CUTS, YIELD, Measurement
from qcm.base.numerics import least_squares
from qcm.model.model import Model
from qcm.physics.cumulants import QUICKEST
from qcm.studies.comparison.recipe import Recipe
from qcm.studies.participants.variants import NAME as PARTICIPANTS
from qcm.studies.rapidity.study import NAME


class Listed(NamedTuple):
    """A point, and where the tables put it."""

    point: Measurement
    comparison: str
    summed_as: str  # the name of its χ², or "none"
    width: float  # what the comparison varies

    @classmethod
    def of(cls, point: Measurement, labels: Mapping[str, str]) -> "Listed":
        """Without `labels`, it is listed under its source and at its rapidity."""
        comparison = labels.get("comparison") or point.source
        centre = sum(point.cuts.rapidities) / 2 if point.observable == YIELD else math.nan
        width = float(labels.get("width") or centre)
        return cls(point, comparison, labels.get("summed_as") or comparison, width)


def as_scans(points: Sequence[Measurement]) -> Iterator[Listed]:
    """STAR's scans. Both end in the usual window, whose antiprotons are in the fit."""
    for point, cut in product(points, ("y_max", "pt_max")):
        if point.cuts._replace(**{cut: getattr(PROTON_CUTS, cut)}) == PROTON_CUTS:
            summed_as = "none" if point.cuts == PROTON_CUTS else cut
            yield Listed(point, cut, summed_as, getattr(point.cuts, cut))


class WindowRow(NamedTuple):
    """A model's value beside the measured one."""

    comparison: str
    model: str
    sqrt_s_nn_gev: float
    particle: str
    observable: str
    width: float
    value: float
    measured: float | None = None
    stat: float | None = None
    sys: float | None = None
    source: str = ""
    centrality: str = ""
    conditions: str = ""  # the system and the cuts
    summed_as: str = ""
    notes: str = ""  # why there is no value, or what is in doubt about it


class WindowChi2(NamedTuple):
    comparison: str
    model: str
    particle: str
    points: int
    chi2: float


def window_rows(
    recipe: Recipe, pairs: Mapping[str, float], listed: Sequence[Listed]
) -> list[WindowRow]:
    """`pairs` are the settings of `participants`, which is compared too where z = 0."""
    rows, found = [], compared([each.point for each in listed], recipe.survey, recipe.settings)
    for (point, comparison, summed_as, width), own in zip(listed, found, strict=True):
        values = {NAME: own.value}
        if (
            pairs
            and point.observable == "C2/<p+pbar>"
            and not own.reason
            and own.model
            and not own.model.z
        ):
            values[PARTICIPANTS] = _as_coin_toss(own.model, pairs, point)
        where = point.sqrt_s_nn_gev, *point.quantity, width
        measured = point.value, point.stat, point.sys, point.source, point.centrality
        conditions = ", ".join(filter(None, (point.system, str(point.cuts))))
        about = conditions, summed_as, own.reason or "; ".join(own.doubts)
        for name, value in values.items():
            rows.append(WindowRow._make([comparison, name, *where, value, *measured, *about]))
    return rows


def _as_coin_toss(model: Model, pairs: Mapping[str, float], point: Measurement) -> float:
    """With the efficiency that gives as many protons as the `model` has in the point's cuts."""
    (protons,) = values_at([model], [point._replace(particle="p", observable="C1")])
    own = {name: getattr(model, name) for name in ("z", "x", "n_part", "decays")}
    closed = Model(fluctuations=PARTICIPANTS, **hadron_settings(model) | own | dict(pairs))
    closed = replace(closed, efficiency=min(protons / closed.cumulants("p", 1)[1], 1))
    return float(values_at([closed], [point], QUICKEST)[0])


def pull(row: WindowRow) -> float:
    """NaN without an error or a value."""
    error = math.hypot(row.stat or 0, row.sys or 0) or math.nan
    return math.nan if row.measured is None else (row.measured - row.value) / error


def chi2_rows(rows: Sequence[WindowRow]) -> list[WindowChi2]:
    """With the data's errors as independent, though a scan's windows share their events."""
    pulls = defaultdict(list)
    for row in rows:
        if row.summed_as != "none" and math.isfinite(pull(row)):
            pulls[row.summed_as, row.model, row.particle].append(pull(row))
    return [WindowChi2(*key, len(own), least_squares.chi2(own)) for key, own in pulls.items()]
