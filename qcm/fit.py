"""The fit of z to a measured p̄/p (Sec. 8 of the paper)."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from qcm.errors import InputError, number_within
from qcm.limits import MAX_ORDER
from qcm.model import Model

# With fewer antiquarks the smooth continuation of the mean N_B̄ oscillates about zero.
_SPARE_ANTIQUARKS = 3 * MAX_ORDER + 1


class ZFit(NamedTuple):
    """The fitted asymmetry. `z_error` is None if the ratio had no error."""

    z: float
    z_error: float | None


def fit_z(ratio: float, error: float | None = None, **settings: Any) -> ZFit:
    """The z at which the model's p̄/p, after all decays, equals `ratio`.

    Parameters
    ----------
    ratio, error
        The measured p̄/p, corrected for efficiency but not for feed-down.
    settings
        Any of `Model`'s. The fit sets ``z``, ``decays``, ``efficiency`` and ``expansion`` itself.
    """
    if error is not None:
        error = number_within("the error of p̄/p", error, 0, 1e300)
    return fit_model(Model(**{**settings, "z": 0}), ratio, error)


def fit_model(model: Model, ratio: float, error: float | None) -> ZFit:
    from scipy.optimize import brentq

    ratio = check_reachable(model, ratio)
    limit, target = largest_z(model), -abs(math.log(ratio))
    z = brentq(lambda z: _log_ratio(model, z) - target, 0, limit, xtol=1e-13) if target else 0.0
    if error is not None:
        low, high = z - 1e-5, z + 1e-5
        error /= ratio * abs(_log_ratio(model, high) - _log_ratio(model, low)) / (high - low)
    return ZFit(z if ratio <= 1 else -z, error)


def largest_z(model: Model) -> float:
    """The |z| beyond which too few antiquarks are left for the fit and the F-table."""
    fewest = _SPARE_ANTIQUARKS + 2 * model._system.depth
    if model.x < 2.5 * fewest:
        raise InputError(f"x must be at least {2.5 * fewest:g} for a fit to p̄/p, not {model.x:g}")
    return 1 - 2 * fewest / model.x


def check_reachable(model: Model, ratio: float) -> float:
    """Refuse a p̄/p that no z gives."""
    ratio = number_within("p̄/p", ratio, -1e300, 1e300)
    smallest = math.exp(_log_ratio(model, largest_z(model)))
    if not smallest <= ratio <= 1 / smallest:
        raise InputError(
            f"no z gives the ratio p̄/p = {ratio:g}; at x = {model.x:g} the model reaches "
            f"{smallest:.2g} to {1 / smallest:.2g}"
        )
    return ratio


def _log_ratio(model: Model, z: float) -> float:
    # Means need Taylor order 4 only for terms of relative size 1/x².
    measured = replace(model, z=z, decays="all", efficiency=1.0, expansion=4)
    protons, antiprotons = (measured.cumulants(name, 1)[1] for name in ("p", "pbar"))
    if min(protons, antiprotons) <= 0:
        raise InputError(f"with these settings the model has no antiprotons at z = {z:.3g}")
    return math.log(antiprotons / protons)
