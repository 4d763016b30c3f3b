"""χ² of curves against measurements."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from qcm.base.cuts import Cuts
from qcm.base.measured import Measurement, differences, same_energy
from qcm.base.numerics.least_squares import chi2, p_value

_RANGES = {"7.7-27 GeV": (7.7, 27.0), "all": (0.0, math.inf)}
_Pair = tuple[Measurement, Measurement]  # a curve's point, and the measured one
# For a model, a quantity and a data set: how many settings were fitted to those points.
Fitted = Mapping[tuple[str, tuple[str, str], str], int]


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
    degrees_of_freedom: int | None = None
    p_value: float = math.nan  # of `chi2_with_model_error`
    conditions: str = ""  # the system and the cuts that the data state
    mismatch: str = ""  # the conditions of the data that the model is not for

    @property
    def quantity(self) -> tuple[str, str]:
        return self.particle, self.observable


class CovarianceRow(NamedTuple):
    """Between a model's values at two energies, as its χ² needs it."""

    model: str
    particle: str
    observable: str
    first_gev: float
    second_gev: float
    covariance: float


def chi_squared(
    curves: Sequence[Measurement],
    data: Sequence[Measurement],
    covariances: Sequence[CovarianceRow] = (),
    fitted: Fitted | None = None,
) -> list[ChiSquared]:
    """χ² of each curve against each data set, where they share energies.

    STAR's errors come without correlations, and so count as independent. So do those of a curve
    that has no `covariances`.
    """
    known = {tuple(key): covariance for *key, covariance in covariances}
    rows = []
    for (model, quantity), curve in _curves(curves).items():
        for (source, (centrality, system, estimator, cuts)), points in _data_sets(
            data, quantity
        ).items():
            free = (fitted or {}).get((model, quantity, source), 0)
            about = (
                ", ".join(filter(None, (system, estimator, str(cuts)))),
                differences(points[0], curve[0]),
            )
            for label, (low, high) in _RANGES.items():
                inside = [point for point in points if low <= point.sqrt_s_nn_gev <= high]
                if pairs := list(_paired(curve, inside)):
                    names = *quantity, model, source, centrality, label
                    alone, with_model = _both_chi2(pairs, known)
                    freedom = max(len(pairs) - free, 0)
                    judged = free > 0, freedom, p_value(with_model, freedom)
                    rows.append(ChiSquared(*names, len(pairs), alone, with_model, *judged, *about))
    return sorted(rows, key=lambda row: (row.particle, row.observable, row.energies))


def _curves(points: Sequence[Measurement]) -> dict[tuple[str, tuple[str, str]], list[Measurement]]:
    curves = defaultdict(list)
    for point in points:
        if not math.isnan(point.value):
            curves[point.source, point.quantity].append(point)
    return curves


def _data_sets(
    data: Sequence[Measurement], quantity: tuple[str, str]
) -> dict[tuple[str, tuple[str, str, str, Cuts]], list[Measurement]]:
    sets = defaultdict(list)
    for point in data:
        if point.quantity == quantity and point.error:
            sets[point.source, point.conditions].append(point)
    return sets


def _paired(curve: list[Measurement], points: list[Measurement]) -> Iterator[_Pair]:
    for point in points:
        nearest = min(curve, key=lambda own: abs(own.sqrt_s_nn_gev - point.sqrt_s_nn_gev))
        if same_energy(nearest.sqrt_s_nn_gev, point.sqrt_s_nn_gev):
            yield nearest, point


def _both_chi2(
    pairs: list[_Pair], known: Mapping[tuple[object, ...], float]
) -> tuple[float, float]:
    """With the data's errors alone, and with the curve's covariance added."""

    def covariance(a: Measurement, b: Measurement) -> float:
        key = a.source, *a.quantity, a.sqrt_s_nn_gev, b.sqrt_s_nn_gev
        return known.get(key, (a.error or 0) ** 2 if a is b else 0)

    misses = [own.value - point.value for own, point in pairs]
    errors = np.array([point.error for _, point in pairs], dtype=float)
    of_curve = np.array([[covariance(a, b) for a, _ in pairs] for b, _ in pairs])
    return chi2(misses, errors), chi2(misses, np.diag(errors**2) + of_curve)
