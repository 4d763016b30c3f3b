"""The minimum of a `Likelihood`, its errors, and which settings it does not determine."""

from typing import NamedTuple

import numpy as np

from qcm.api.fitting.likelihood import LIMITS, Likelihood
from qcm.base.errors import InputError
from qcm.base.numerics import least_squares
from qcm.base.numerics.precision import Array

_FAR = 50  # an upper limit beyond this only guards against mistakes
_ROUNDS = 6


class Minimum(NamedTuple):
    values: Array
    covariance: Array  # infinite on the diagonal, and NaN beside it, where nothing constrains
    chi2: float
    problems: list[str]


def minimise(likelihood: Likelihood, start: Array) -> Minimum:
    """The covariance depends a little on the values, so the search repeats until they settle."""
    values, problems = start, []
    has_inputs = any(setup.errors for setup in likelihood.setups.values())
    if not np.isfinite(likelihood.predictions(start)).all():
        raise InputError("a measured ratio is undefined at the starting values; start elsewhere")
    for _ in range(_ROUNDS):
        likelihood.linearise(values)
        before, (values, converged) = values, _search(likelihood, values)
        if not has_inputs or likelihood.chi2(before) - likelihood.chi2(values) < 0.01:
            break
    else:
        converged = False
    jacobian = likelihood.jacobian(values)
    covariance = _covariance(jacobian, values)
    errors = np.sqrt(covariance.diagonal())
    for parameter, value, error in zip(likelihood.parameters, values, errors, strict=True):
        low, high = LIMITS[parameter.setting]
        if not error < min(high - low, 10 * max(abs(value), 1)):
            problems.append(f"the data do not constrain {parameter}")
        elif min(value - low, high - value) < 0.05 * error:
            bound = low if value - low < high - value else high
            problems.append(
                f"{parameter} ends on its bound, {bound:g}, so its error is a guide only"
            )
    if not problems and not (converged or _gain(jacobian, likelihood.residuals(values)) < 0.01):
        problems.append("the search did not converge; try other starting values")
    elif not problems and _gain(jacobian, likelihood.residuals(values)) > 0.1:
        problems.append("the search stopped at settings beyond which the model is refused")
    return Minimum(values, covariance, likelihood.chi2(values), problems)


def _gain(jacobian: Array, residuals: Array) -> float:
    """What χ² would still lose if the model were linear."""
    step = np.linalg.lstsq(jacobian, residuals, rcond=None)[0]
    return least_squares.chi2(jacobian @ step)


def _search(likelihood: Likelihood, start: Array) -> tuple[Array, bool]:
    def residuals(values: Array) -> Array:
        try:
            return likelihood.residuals(values)
        except InputError:
            return np.full(len(likelihood.points), np.nan)

    low, high = np.transpose([LIMITS[parameter.setting] for parameter in likelihood.parameters])
    bounds = low, np.where(high < _FAR, high, np.inf)
    found = least_squares.minimum(residuals, likelihood.jacobian, start, bounds, tolerance=1e-7)
    return found.x, found.success


def _covariance(jacobian: Array, values: Array) -> Array:
    """From the first derivatives, which unlike the second ones stay right at a bound."""
    sizes = np.linalg.norm(jacobian, axis=0)
    # A setting whose whole size hardly moves the residuals has a slope that is only rounding.
    idle = sizes * np.maximum(np.abs(values), 1) < 1e-4
    sizes[idle] = 1
    scaled = np.where(idle, 0, jacobian) / sizes
    strengths, directions = np.linalg.eigh(scaled.T @ scaled)
    firm = strengths > 1e-9
    covariance = (directions[:, firm] / strengths[firm]) @ directions[:, firm].T
    covariance /= np.outer(sizes, sizes)
    loose = (directions[:, ~firm] ** 2).sum(axis=1) > 1e-6
    covariance[loose] = covariance[:, loose] = np.nan
    covariance[loose, loose] = np.inf
    return covariance
