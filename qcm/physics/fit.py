"""The fit of z to a measured p̄/p (Sec. 8 of the paper)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qcm.base.errors import InputError, number_within
from qcm.base.limits import MAX_ORDER
from qcm.physics.cumulants import SADDLE
from qcm.physics.decays.response import response
from qcm.physics.point import Point
from qcm.physics.questions import means
from qcm.physics.saddle import route as saddle

# Means need Taylor order 4 only for terms of relative size 1/x².
PAPER_EXPANSION = 4
# With fewer antiquarks the smooth continuation of the mean N_B̄ oscillates about zero.
_SPARE_ANTIQUARKS = 3 * MAX_ORDER + 1
_NUDGE = 1e-5  # of z, for the slope
_NUCLEONS = ("p", "pbar")


class ZFit(NamedTuple):
    """The fitted asymmetry. `z_error` is None if the ratio had no error."""

    z: float
    z_error: float | None


def fit_point(point: Point, ratio: float, error: float | None, tolerance: float = 0.0) -> ZFit:
    """Through the saddle point if the point asks for it, or if it gives p and p̄ within `tolerance`.

    Otherwise through the Taylor series, as in the paper.
    """
    ratio, measured = _positive(point, ratio), point.fully_counted("all")
    found = None
    if tolerance or point.expansion == SADDLE:
        found = _by_saddle(measured, ratio, tolerance)
    z, slope = found or _by_taylor(measured, ratio)
    return ZFit(z if ratio <= 1 else -z, None if error is None else error / (ratio * abs(slope)))


def largest_z(point: Point) -> float:
    """The |z| beyond which too few antiquarks are left for the fit and the F-table."""
    fewest = _SPARE_ANTIQUARKS + 2 * point.depth
    if point.x < 2.5 * fewest:
        raise InputError(f"x must be at least {2.5 * fewest:g} for a fit to p̄/p, not {point.x:g}")
    return 1 - 2 * fewest / point.x


def check_reachable(point: Point, ratio: float) -> None:
    """Refuse a p̄/p that no z gives."""
    smallest = math.exp(_log_ratio(point.fully_counted("all"), largest_z(point)))
    if not smallest <= ratio <= 1 / smallest:
        raise InputError(
            f"no z gives the ratio p̄/p = {ratio:g}; at x = {point.x:g} the model reaches "
            f"{smallest:.2g} to {1 / smallest:.2g}"
        )


def _positive(point: Point, ratio: float) -> float:
    ratio = number_within("p̄/p", ratio, -1e300, 1e300)
    if ratio <= 0:
        check_reachable(point, ratio)
    return ratio


def _by_taylor(point: Point, ratio: float) -> tuple[float, float]:
    """|z|, and the slope of log(p̄/p) there."""
    from scipy.optimize import brentq

    check_reachable(point, ratio)
    limit, target = largest_z(point), -abs(math.log(ratio))
    z = brentq(lambda z: _log_ratio(point, z) - target, 0, limit, xtol=1e-13) if target else 0.0
    low, high = z - _NUDGE, z + _NUDGE
    return z, (_log_ratio(point, high) - _log_ratio(point, low)) / (high - low)


def _log_ratio(point: Point, z: float) -> float:
    protons, antiprotons = means(replace(point, z=z, expansion=PAPER_EXPANSION), _NUCLEONS)
    if min(protons, antiprotons) <= 0:
        raise InputError(f"with these settings the model has no antiprotons at z = {z:.3g}")
    return math.log(antiprotons / protons)


def _by_saddle(point: Point, ratio: float, tolerance: float) -> tuple[float, float] | None:
    """Newton's method in atanh z, in which log(p̄/p) is nearly a line of slope −2(2L − 3)."""
    limit, target = largest_z(point), -abs(math.log(ratio))
    z = math.tanh(-target / (4 * point.depth - 6))
    for _ in range(20):
        z = min(z, limit - _NUDGE)
        batch = _nucleons(point, [z - _NUDGE, z, z + _NUDGE])
        protons, antiprotons = batch.values[:, 0].reshape(-1, 2).T
        if not batch.values[:, 0].min() > 0:
            break
        low, middle, high = np.log(antiprotons / protons).tolist()
        slope = (high - low) / (2 * _NUDGE)
        step = (target - middle) / slope
        z = math.tanh(math.atanh(z) + step / (1 - z**2)) if target else 0.0
        if abs(step) < 1e-6:
            if point.expansion == SADDLE:
                batch.checked(int(batch.relative_errors.argmax()), point.x, 1)
            elif batch.relative_errors.max() > tolerance:
                return None
            return z, slope
    return None


def _nucleons(point: Point, values: Sequence[float]) -> saddle.Batch:
    """p and p̄ in turn, at each of these values of z."""
    points = [replace(point, z=z) for z in values for _ in _NUCLEONS]
    responses = [response(point.spectrum, {name: 1}, 2) for name in _NUCLEONS]
    return saddle.calculate(points, responses * len(values))
