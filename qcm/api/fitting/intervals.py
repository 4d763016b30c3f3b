"""The intervals of MINOS, which end where χ² has risen by 1 with the other settings refitted."""

import math
from functools import cache
from itertools import product

import numpy as np

from qcm.api.fitting.free_settings import FreeSettings
from qcm.api.fitting.likelihood import Likelihood
from qcm.api.fitting.minimum import Minimum, bounds
from qcm.base.numerics import least_squares
from qcm.base.numerics.precision import Array
from qcm.base.progress import progress_bar

_ACCURACY = 0.003  # of an end, in standard errors
_REFUSED = 100.0  # stands for the rise of χ² where the model refuses the settings


def intervals(
    likelihood: FreeSettings, minimum: Minimum, progress: bool
) -> dict[str, tuple[float, float]]:
    """Return the low and the high end of each parameter's interval, by name.

    An interval stops early at the end of the setting's range, or where the model is refused.
    """
    ends = []
    with progress_bar(progress, "ends", 2 * len(minimum.values), desc="intervals") as bar:
        # One end can take many steps, and the clock should go on meanwhile.
        likelihood.on_step = lambda: bar.update(0)
        for place, side in product(range(len(minimum.values)), (-1, 1)):
            ends.append(_interval_end(likelihood, minimum, place, side))
            bar.update()
    pairs = zip(ends[::2], ends[1::2], strict=True)
    return dict(zip(map(str, likelihood.parameters), pairs, strict=True))


def _interval_end(likelihood: Likelihood, minimum: Minimum, place: int, side: int) -> float:
    """Return the low (`side` = −1) or high (+1) end of the interval of parameter number `place`."""
    from scipy.optimize import brentq

    low, high = likelihood.parameters[place].limits
    centre, error = float(minimum.values[place]), float(minimum.errors[place])
    room = high - centre if side > 0 else centre - low
    if not math.isfinite(error):
        error = max(abs(centre), 0.1)

    @cache
    def excess(distance: float) -> float:
        """Return √Δχ² − 1, which is nearly linear in the distance from the minimum."""
        if not distance:
            return -1.0
        value = min(max(centre + side * distance, low), high)
        rise = _profile_chi2(likelihood, minimum, place, value) - minimum.chi2
        miss = math.sqrt(max(rise, 0)) - 1 if math.isfinite(rise) else _REFUSED
        return 0.0 if abs(miss) < _ACCURACY else miss

    inner, outer = 0.0, min(error, room)
    while excess(outer) < 0 and outer < room:
        inner, outer = outer, min(2 * outer, room)
    if excess(outer) > 0:
        outer = brentq(excess, inner, outer, xtol=_ACCURACY * min(error, outer))
    return min(max(centre + side * outer, low), high)


def _profile_chi2(likelihood: Likelihood, minimum: Minimum, place: int, value: float) -> float:
    """Return the least χ² with parameter number `place` held at `value` and the others free."""
    others = np.arange(len(minimum.values)) != place

    def whole(rest: Array) -> Array:
        return np.insert(rest, place, value)

    # The others start where the covariance expects them, or else where they are.
    with np.errstate(invalid="ignore"):
        slopes = np.nan_to_num(minimum.covariance[place] / minimum.covariance[place, place])
    ranges = bounds(likelihood)[:, others]
    expected = np.clip((minimum.values + slopes * (value - minimum.values[place]))[others], *ranges)
    for start in (expected, minimum.values[others]):
        if math.isfinite(chi2 := likelihood.chi2(whole(start))):
            break
    if not (others.any() and math.isfinite(chi2)):
        return chi2
    best = least_squares.minimum(
        lambda rest: likelihood.residuals(whole(rest)),
        lambda rest: likelihood.jacobian(whole(rest))[:, others],
        start,
        ranges,
        tolerance=1e-3 / (1 + minimum.chi2),
    )
    return least_squares.chi2(best.fun)
