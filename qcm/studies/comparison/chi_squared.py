"""χ² of curves against measurements."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from qcm.base.measured import Measurement, differences
from qcm.base.numerics.least_squares import chi2

_RANGES = {"7.7-27 GeV": (7.7, 27.0), "all": (0.0, math.inf)}
# BES-I ran at 14.5 GeV and BES-II at 14.6.
_SAME_ENERGY = 0.01

_Pair = tuple[Measurement, Measurement]  # a curve's point, and the measured one


class ChiSquared(NamedTuple):
    particle: str
    observable: str
    model: str
    data: str
    centrality: str
    energies: str
    points: int
    chi2: float
    chi2_with_model_error: float
    fitted: bool = False  # whether the model was fitted to these points
    conditions: str = ""  # the system and the cuts that the data state
    mismatch: str = ""  # the conditions of the data that the model is not for

    @property
    def quantity(self) -> tuple[str, str]:
        return self.particle, self.observable


def same_energy(first: float, second: float) -> bool:
    return abs(first / second - 1) < _SAME_ENERGY


def chi_squared(curves: Sequence[Measurement], data: Sequence[Measurement]) -> list[ChiSquared]:
    """χ² of each curve against each data set, where they share energies.

    The points count as independent: STAR's systematic errors come without correlations.
    """
    by_curve = defaultdict(list)
    for point in curves:
        if not math.isnan(point.value):
            by_curve[point.particle, point.observable, point.source].append(point)
    rows = []
    for (particle, observable, model), curve in by_curve.items():
        by_source = defaultdict(list)
        for point in data:
            if point.quantity == (particle, observable) and point.error:
                by_source[point.source, point.conditions].append(point)
        for (source, (centrality, system, cuts)), points in by_source.items():
            conditions = ", ".join(filter(None, (system, str(cuts))))
            for label, (low, high) in _RANGES.items():
                inside = [point for point in points if low <= point.sqrt_s_nn_gev <= high]
                if pairs := list(_paired(curve, inside)):
                    sums = _chi2(pairs, with_model_error=False), _chi2(pairs, with_model_error=True)
                    names = particle, observable, model, source, centrality, label
                    mismatch = differences(points[0], curve[0])
                    rows.append(ChiSquared(*names, len(pairs), *sums, False, conditions, mismatch))
    return sorted(rows, key=lambda row: (row.particle, row.observable, row.energies))


def _paired(curve: list[Measurement], points: list[Measurement]) -> Iterator[_Pair]:
    for point in points:
        nearest = min(curve, key=lambda own: abs(own.sqrt_s_nn_gev - point.sqrt_s_nn_gev))
        if same_energy(nearest.sqrt_s_nn_gev, point.sqrt_s_nn_gev):
            yield nearest, point


def _chi2(pairs: list[_Pair], with_model_error: bool) -> float:
    misses = [own.value - point.value for own, point in pairs]
    errors = [point.error or 0 for _, point in pairs]
    if with_model_error:
        return chi2(misses, np.hypot(errors, [own.error or 0 for own, _ in pairs]))
    return chi2(misses, errors)
