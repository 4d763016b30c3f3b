"""The fit of z to a measured p̄/p (Sec. 8 of the paper)."""

import math
from dataclasses import replace
from typing import NamedTuple

from qcm.base.errors import InputError, number_within
from qcm.base.limits import MAX_ORDER
from qcm.physics.point import Point
from qcm.physics.questions import means

# With fewer antiquarks the smooth continuation of the mean N_B̄ oscillates about zero.
_SPARE_ANTIQUARKS = 3 * MAX_ORDER + 1


class ZFit(NamedTuple):
    """The fitted asymmetry. `z_error` is None if the ratio had no error."""

    z: float
    z_error: float | None


def fit_point(point: Point, ratio: float, error: float | None) -> ZFit:
    from scipy.optimize import brentq

    ratio = check_reachable(point, ratio)
    limit, target = largest_z(point), -abs(math.log(ratio))
    z = brentq(lambda z: _log_ratio(point, z) - target, 0, limit, xtol=1e-13) if target else 0.0
    if error is not None:
        low, high = z - 1e-5, z + 1e-5
        error /= ratio * abs(_log_ratio(point, high) - _log_ratio(point, low)) / (high - low)
    return ZFit(z if ratio <= 1 else -z, error)


def largest_z(point: Point) -> float:
    """The |z| beyond which too few antiquarks are left for the fit and the F-table."""
    fewest = _SPARE_ANTIQUARKS + 2 * point.depth
    if point.x < 2.5 * fewest:
        raise InputError(f"x must be at least {2.5 * fewest:g} for a fit to p̄/p, not {point.x:g}")
    return 1 - 2 * fewest / point.x


def check_reachable(point: Point, ratio: float) -> float:
    """Refuse a p̄/p that no z gives."""
    ratio = number_within("p̄/p", ratio, -1e300, 1e300)
    smallest = math.exp(_log_ratio(point, largest_z(point)))
    if not smallest <= ratio <= 1 / smallest:
        raise InputError(
            f"no z gives the ratio p̄/p = {ratio:g}; at x = {point.x:g} the model reaches "
            f"{smallest:.2g} to {1 / smallest:.2g}"
        )
    return ratio


def _log_ratio(point: Point, z: float) -> float:
    # Means need Taylor order 4 only for terms of relative size 1/x².
    measured = replace(point.fully_counted("all"), z=z, expansion=4)
    protons, antiprotons = means(measured, ("p", "pbar"))
    if min(protons, antiprotons) <= 0:
        raise InputError(f"with these settings the model has no antiprotons at z = {z:.3g}")
    return math.log(antiprotons / protons)
