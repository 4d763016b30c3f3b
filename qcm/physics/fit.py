"""The fit of z to a measured p̄/p (Sec. 8 of the paper)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qcm.base.errors import InputError, number_within
from qcm.base.html_table import html_table
from qcm.base.limits import MAX_ORDER
from qcm.physics.cumulants import CONVERGED, SADDLE, Expansion
from qcm.physics.decays.response import response
from qcm.physics.observables.statistics import means
from qcm.physics.point import Point
from qcm.physics.saddle import route as saddle
from qcm.physics.taylor.quark_system import QuarkSystem
from qcm.physics.taylor.route import partial_sums
from qcm.physics.taylor.truncation import PUBLISHED_ORDER

_GOOD_ENOUGH = 1e-3  # of p̄/p, whose measured errors are several per cent
# With fewer antiquarks the smooth continuation of the mean N_B̄ oscillates about zero.
_SPARE_ANTIQUARKS = 3 * MAX_ORDER + 1
_NUDGE = 1e-5  # of z, for the slope
_NUCLEONS = ("p", "pbar")


class ZFit(NamedTuple):
    """The fitted asymmetry. `z_error` is None if the ratio had no error."""

    z: float
    z_error: float | None

    def _repr_html_(self) -> str:
        return html_table(self._fields, [self])


def fit_point(point: Point, ratio: float, error: float | None, tolerance: float = 0.0) -> ZFit:
    """Through the saddle point if the point asks for it, or if it gives p and p̄ within `tolerance`.

    Otherwise through the Taylor series, as in the paper.
    """
    return fit_points([(point, ratio, error)], tolerance)[0]


def fit_points(cases: Sequence[tuple[Point, float, float | None]], tolerance: float) -> list[ZFit]:
    """Several at once. The points may differ only in their quark numbers."""
    ratios = [_positive(point, ratio) for point, ratio, _ in cases]
    points = [point.fully_counted("all") for point, _, _ in cases]
    by_saddle = tolerance or points[0].expansion == SADDLE
    found, fits = _by_saddle(points, ratios, tolerance) if by_saddle else {}, []
    for n, (point, ratio) in enumerate(zip(points, ratios, strict=True)):
        (z, slope), error = found.get(n) or _by_taylor(point, ratio), cases[n][2]
        z_error = None if error is None else error / (ratio * abs(slope))
        fits.append(ZFit(z if ratio <= 1 else -z, z_error))
    return fits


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
            + ", before it runs out of participants; lower x"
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


def _by_saddle(
    points: Sequence[Point], ratios: Sequence[float], tolerance: float
) -> dict[int, tuple[float, float]]:
    """|z| and the slope, for the points at which the saddle point serves.

    Newton's method in atanh z, in which log(p̄/p) is nearly a line of slope −2(2L − 3).
    """
    targets, found = [-abs(math.log(ratio)) for ratio in ratios], {}
    guesses = [math.tanh(-target / (4 * points[0].depth - 6)) for target in targets]
    # A point that has a z brings it from an earlier fit.
    trials = {n: abs(point.z) or guesses[n] for n, point in enumerate(points)}
    for _ in range(20):
        if not trials:
            break
        current, trials = {n: min(z, largest_z(points[n]) - _NUDGE) for n, z in trials.items()}, {}
        batches = _nucleons_around([(points[n], z) for n, z in current.items()])
        for (n, z), batch in zip(current.items(), batches, strict=True):
            if not batch.values[:, 0].min() > 0:
                continue
            protons, antiprotons = batch.values[:, 0].reshape(-1, 2).T
            low, middle, high = np.log(antiprotons / protons).tolist()
            slope = (high - low) / (2 * _NUDGE)
            step = (targets[n] - middle) / slope
            z = math.tanh(math.atanh(z) + step / (1 - z**2)) if targets[n] else 0.0
            if not abs(step) < 1e-6:
                trials[n] = z
            elif _is_accurate(points[n], batch, tolerance):
                found[n] = z, slope
    return found


def _is_accurate(point: Point, batch: saddle.Batch, tolerance: float) -> bool:
    if point.expansion == SADDLE:
        batch.checked(int(batch.relative_errors.argmax()), point.x)
        return True
    return bool(batch.relative_errors.max() <= tolerance)


def _nucleons_around(places: Sequence[tuple[Point, float]]) -> list[saddle.Batch]:
    """For each point and z: p and p̄ in turn, just below z, at z, and just above."""
    nudged = [replace(point, z=z + side * _NUDGE) for point, z in places for side in (-1, 0, 1)]
    responses = [response(nudged[0].spectrum, {name: 1}, 2) for name in _NUCLEONS]
    batch = saddle.calculate([each for each in nudged for _ in _NUCLEONS], responses * len(nudged))
    parts = (array.reshape(len(places), -1, *array.shape[1:]) for array in batch)
    return [saddle.Batch(*own) for own in zip(*parts, strict=True)]
