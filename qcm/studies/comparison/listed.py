"""Measured points, with the labels under which the tables of classes and windows list them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from qcm.analysis.datasets import proton_cuts
from qcm.base.measured import YIELD, Measurement

CLASSES, RESOLUTION = "classes", "resolution"


class ClassPoint(NamedTuple):
    """A measured point in a centrality class, and how its analysis differs from the usual one."""

    point: Measurement
    comparison: str = CLASSES
    thinning: float = 1.0  # the share of the estimator's tracks that the analysis kept
    is_corrected: bool = True  # whether it has the bin width correction

    @property
    def is_usual(self) -> bool:
        return self.thinning == 1 and self.is_corrected


class WindowPoint(NamedTuple):
    """A measured point in another window or experiment, with its labels in the table of windows."""

    point: Measurement
    comparison: str
    summed_as: str  # the name of the χ² that the point counts in, or "none"
    width: float  # the value of what the comparison varies, such as a cut or the rapidity

    @classmethod
    def of(cls, point: Measurement, labels: Mapping[str, str]) -> "WindowPoint":
        """Return the point with the labels from its row of a table.

        Without labels, the point is listed and summed under its source, and a dN/dy has its
        rapidity as `width`.
        """
        comparison = labels.get("comparison") or point.source
        centre = sum(point.cuts.rapidities) / 2 if point.observable == YIELD else math.nan
        width = float(labels.get("width") or centre)
        return cls(point, comparison, labels.get("summed_as") or comparison, width)


def as_scans(points: Sequence[Measurement]) -> Iterator[WindowPoint]:
    """Yield the points of STAR's scans of `y_max` and `pt_max`.

    Both scans end in the usual window. That point is listed in both and summed in neither χ²,
    because the main comparison and the fit already have that window.
    """
    usual = proton_cuts()
    for point, cut in product(points, ("y_max", "pt_max")):
        if point.cuts._replace(**{cut: getattr(usual, cut)}) == usual:
            summed_as = "none" if point.cuts == usual else cut
            yield WindowPoint(point, cut, summed_as, getattr(point.cuts, cut))
