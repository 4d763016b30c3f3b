"""The fit of z to a measured p̄/p (Sec. 8 of the paper)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qcm.base.errors import InputError, number_within
from qcm.base.limits import MAX_ORDER
from qcm.physics.cumulants import CONVERGED, SADDLE, Expansion
from qcm.physics.decays.response import response
from qcm.physics.point import Point
from qcm.physics.questions import means
from qcm.physics.saddle import route as saddle
from qcm.physics.taylor import QuarkSystem, partial_sums
from qcm.physics.truncation import PUBLISHED_ORDER

_GOOD_ENOUGH = 1e-3  # of p̄/p, whose measured errors are several per cent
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
    return min(1 - 2 * fewest / point.x, point.largest_z - _NUDGE)


def check_reachable(point: Point, ratio: float) -> None:
    """Refuse a p̄/p that no z gives."""
    smallest = math.exp(_log_ratio(point.fully_counted("all"), largest_z(point)))
    if not smallest <= ratio <= 1 / smallest:
        raise InputError(
            f"no z gives the ratio p̄/p = {ratio:g}; at x = {point.x:g} the model reaches "
            f"{smallest:.2g} to {1 / smallest:.2g}"
            + ", before it runs out of participants"
            * (point.largest_z < largest_z(point) + 0.001)
        )


def _positive(point: Point, ratio: float) -> float:
    ratio = number_within("p̄/p", ratio, -1e300, 1e300)
    if ratio <= 0:
        check_reachable(point, ratio)
    return ratio


def _by_taylor(point: Point, ratio: float) -> tuple[float, float]:
    """|z|, and the slope of log(p̄/p) there."""
    check_reachable(point, ratio)
    z, slope = _solved(point, ratio, PUBLISHED_ORDER)
    # Order 4 misses terms of relative size 1/x², which a deep rule makes large.
    if abs(_log_ratio(point, z, CONVERGED) + abs(math.log(ratio))) > _GOOD_ENOUGH:
        return _solved(point, ratio, CONVERGED, near=z)
    return z, slope


def _solved(
    point: Point, ratio: float, expansion: Expansion, near: float | None = None
) -> tuple[float, float]:
    from scipy.optimize import brentq, newton

    def miss(z: float) -> float:
        return _log_ratio(point, z, expansion) + abs(math.log(ratio))

    if ratio == 1:
        z = 0.0
    elif near is None:
        z = brentq(miss, 0, largest_z(point), xtol=1e-13)
    else:
        z = float(newton(miss, near, tol=1e-7))
    low, high = z - _NUDGE, z + _NUDGE
    return z, (_log_ratio(point, high, expansion) - _log_ratio(point, low, expansion)) / (
        high - low
    )


def _log_ratio(point: Point, z: float, expansion: Expansion = PUBLISHED_ORDER) -> float:
    protons, antiprotons = _taylor_means(replace(point, z=z, expansion=expansion), _NUCLEONS)
    if min(protons, antiprotons) <= 0:
        raise InputError(f"with these settings the model has no antiprotons at z = {z:.3g}")
    return math.log(antiprotons / protons)


def _taylor_means(point: Point, species: Sequence[str]) -> list[float]:
    """At a chosen order these go unchecked, since the search passes far from its result."""
    if point.expansion == CONVERGED:
        return means(point, species)
    system = QuarkSystem.at(point)
    (cut,) = cuts = system.cuts(point.expansion, 2)
    responses = (response(point.spectrum, {name: 1}, 2) for name in species)
    return [partial_sums(system, counted, cuts).by_cut[cut][0] for counted in responses]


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
                batch.checked(int(batch.relative_errors.argmax()), point.x)
            elif batch.relative_errors.max() > tolerance:
                return None
            return z, slope
    return None


def _nucleons(point: Point, values: Sequence[float]) -> saddle.Batch:
    """p and p̄ in turn, at each of these values of z."""
    points = [replace(point, z=z) for z in values for _ in _NUCLEONS]
    responses = [response(point.spectrum, {name: 1}, 2) for name in _NUCLEONS]
    return saddle.calculate(points, responses * len(values))
