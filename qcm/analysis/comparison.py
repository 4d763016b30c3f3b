"""The one comparison: the model beside each measured point, in that point's collision and cuts."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from qcm.analysis.collision import Settings, as_seen_with, calibrated
from qcm.analysis.survey import Survey
from qcm.analysis.values import values_at, window_of
from qcm.base.errors import InputError, InputWarning, collected_warnings, warn
from qcm.base.measured import PROTON_CUTS, WHOLE_YIELD, YIELD, Measurement, usual_cuts
from qcm.model.model import Model, resolved
from qcm.physics.cumulants import QUICKEST


class Compared(NamedTuple):
    point: Measurement
    model: Model | None
    value: float  # NaN if the model cannot give it
    reason: str = ""  # why not
    doubts: tuple[str, ...] = ()  # in the place of warnings

    @property
    def pull(self) -> float:
        return (self.point.value - self.value) / (self.point.error or math.nan)


def compared(points: Sequence[Measurement], survey: Survey, settings: Settings) -> list[Compared]:
    """A point that is refused leaves the others alone."""
    by_collision, found = defaultdict(list), dict[Measurement, Compared]()
    for point in points:
        by_collision[as_seen_with(settings, point.collision)].append(point)
    for collision, own in by_collision.items():
        try:
            with collected_warnings() as doubts:
                model = calibrated(collision, survey, settings)
        except InputError as cause:
            found |= {point: Compared(point, None, math.nan, str(cause)) for point in own}
            continue
        by_window = defaultdict(list)
        for point in own:
            by_window[point.cuts].append(point)
        for alike in by_window.values():
            for row in compared_at(model, alike, settings):
                found[row.point] = row._replace(doubts=(*doubts, *row.doubts))
    return [found[point] for point in points]


def compared_at(model: Model, points: list[Measurement], settings: Settings) -> list[Compared]:
    """Together, which shares the work, or else one by one."""
    try:
        with collected_warnings() as doubts:
            placed = [_in_reach(point, model, settings) for point in points]
            expansion = None if "expansion" in settings else QUICKEST
            values = values_at([model] * len(points), placed, expansion, searching=False).tolist()
    except InputError as cause:
        if len(points) == 1:
            return [Compared(points[0], model, math.nan, str(cause))]
        return [row for point in points for row in compared_at(model, [point], settings)]
    return [
        Compared(point, model, value, "the ratio is undefined" * math.isnan(value), tuple(doubts))
        for point, value in zip(points, values, strict=True)
    ]


def _in_reach(point: Measurement, model: Model, settings: Settings) -> Measurement:
    """The point with the cuts in which it is calculated. Refuses those that the model lacks."""
    is_yield, usual = point.observable in (YIELD, WHOLE_YIELD), usual_cuts(point.quantity)
    if resolved(model).has_rapidities:
        if is_yield or not window_of(point, model).is_open_along_beam:
            return point
        warn("points that state no cut on rapidity are compared in STAR's cuts", InputWarning)
        return point._replace(cuts=window_of(point, model).over(usual))
    if is_yield:
        is_served = point.observable == YIELD and point.cuts.is_all_at_midrapidity
    else:
        has_its_cuts = point.cuts.plain.stated.items() <= usual.stated.items()
        is_protons = "proton" in point.particle and usual == PROTON_CUTS
        is_served = "efficiency" in settings or (has_its_cuts and is_protons)
    if not is_served:
        raise InputError(
            "without rapidities, the efficiency is known only for protons in STAR's cuts, and "
            "yields only at y = 0"
        )
    return point
