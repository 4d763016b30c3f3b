"""Measured points, each with where the workflow's tables put it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from qcm.analysis.datasets import proton_cuts
from qcm.base.measured import YIELD, Measurement

CLASSES, RESOLUTION = "classes", "resolution"


class Selected(NamedTuple):
    """A point in a class, and how its analysis differs from the usual one."""

    point: Measurement
    comparison: str = CLASSES
    thinning: float = 1.0  # the share of the estimator's tracks that it kept
    is_corrected: bool = True

    @property
    def is_usual(self) -> bool:
        return self.thinning == 1 and self.is_corrected


class Listed(NamedTuple):
    """A point in another window or experiment."""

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
    """Yield the points of STAR's scans. Both end in the usual window, which is in the fit."""
    usual = proton_cuts()
    for point, cut in product(points, ("y_max", "pt_max")):
        if point.cuts._replace(**{cut: getattr(usual, cut)}) == usual:
            summed_as = "none" if point.cuts == usual else cut
            yield Listed(point, cut, summed_as, getattr(point.cuts, cut))
