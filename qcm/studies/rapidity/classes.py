"""The fitted model in STAR's other classes of centrality, and with other ways to select them."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from qcm.analysis.comparison import Compared, compared, compared_at
from qcm.base.measured import Measurement
from qcm.base.numerics.least_squares import chi2
from qcm.studies.comparison.recipe import Recipe

CLASSES, RESOLUTION = "classes", "resolution"


class Selected(NamedTuple):
    """A point, and how its analysis differs from the usual one."""

    point: Measurement
    comparison: str = CLASSES
    thinning: float = 1.0  # the share of the estimator's tracks that it kept
    is_corrected: bool = True


class ClassRow(NamedTuple):
    comparison: str
    source: str
    sqrt_s_nn_gev: float
    centrality: str
    estimator: str
    thinning: float
    bin_width_correction: bool
    particle: str
    observable: str
    value: float
    measured: float
    stat: float | None
    sys: float | None
    notes: str  # why there is no value, or what is in doubt about it


class ClassSummary(NamedTuple):
    source: str
    particle: str
    observable: str
    points: int
    rms_miss: float
    median_error: float
    chi2: float  # with the data's errors alone, as if the classes shared none


def class_rows(recipe: Recipe, listed: Sequence[Selected]) -> list[ClassRow]:
    rows, usual = [], compared([each.point for each in listed], recipe.survey, recipe.settings)
    for each, found in zip(listed, usual, strict=True):
        point, own = each.point, _as_analysed(found, each)
        where = point.source, point.sqrt_s_nn_gev, point.centrality, point.estimator
        values = own.value, point.value, point.stat, point.sys, own.reason or "; ".join(own.doubts)
        analysis = each.thinning, each.is_corrected, *point.quantity
        rows.append(ClassRow._make([each.comparison, *where, *analysis, *values]))
    return rows


def _as_analysed(usual: Compared, each: Selected) -> Compared:
    if not usual.model or (each.thinning == 1 and each.is_corrected):
        return usual
    efficiency = each.thinning * usual.model.estimator_efficiency
    model = replace(
        usual.model, estimator_efficiency=efficiency, bin_width_correction=each.is_corrected
    )
    return compared_at(model, [each.point], {})[0]


def summaries(rows: Sequence[ClassRow]) -> list[ClassSummary]:
    groups, found = defaultdict(list), []
    for row in rows:
        if row.comparison == CLASSES and math.isfinite(row.value):
            error = math.hypot(row.stat or 0, row.sys or 0)
            groups[row.source, row.particle, row.observable].append(
                (row.value - row.measured, error)
            )
    for names, pairs in groups.items():
        misses, errors = zip(*pairs, strict=True)
        rms = math.hypot(*misses) / math.sqrt(len(misses))
        found.append(ClassSummary(*names, len(pairs), rms, median(errors), chi2(misses, errors)))
    return found
