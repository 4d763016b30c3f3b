"""The minimum of a `Likelihood`, its errors, and which settings it does not determine."""

from typing import NamedTuple

import numpy as np

from qcm.api.fitting.covariance import from_hessian, from_slopes, unit_columns
from qcm.api.fitting.likelihood import Likelihood
from qcm.base.errors import InputError
from qcm.base.numerics import least_squares
from qcm.base.numerics.precision import Array

_FAR = 50  # an upper limit beyond this only guards against mistakes
_ROUNDS = 6


class Minimum(NamedTuple):
    """The parameters' values at a minimum of χ², their covariance, and any problems of the fit."""

    values: Array
    covariance: Array  # an unconstrained parameter has inf on the diagonal, and NaN beside it
    chi2: float
    problems: list[str]
    degrees_of_freedom: int

    @property
    def errors(self) -> Array:
        return np.sqrt(self.covariance.diagonal())

    @property
    def p_value(self) -> float:
        return least_squares.p_value(self.chi2, self.degrees_of_freedom)


def minimise(likelihood: Likelihood, start: Array) -> Minimum:
    """Return the minimum that a search from `start` reaches, with its errors and problems.

    Through the inputs' errors, the points' covariance depends a little on the parameters. So the
    search is repeated until χ² settles.
    """
    values, problems = start, []
    if not np.isfinite(likelihood.predictions(start)).all():
        raise InputError(
            "the model's value of a measured ratio is undefined at the starting values; give the "
            "free settings other values to start from"
        )
    for _ in range(_ROUNDS):
        likelihood.linearise(values)
        before, (values, converged) = values, search(likelihood, values)
        if not likelihood.inputs or likelihood.chi2(before) - likelihood.chi2(values) < 0.01:
            break
    else:
        converged = False
    jacobian = likelihood.jacobian(values)
    covariance = from_slopes(jacobian, values)
    errors = np.sqrt(covariance.diagonal())
    for parameter, value, error in zip(likelihood.parameters, values, errors, strict=True):
        low, high = parameter.limits
        if not error < min(high - low, 10 * max(abs(value), 1)):
            problems.append(f"the data do not constrain {parameter}")
        elif min(value - low, high - value) < 0.05 * error:
            bound = low if value - low < high - value else high
            problems.append(
                f"{parameter} ends on its bound, {bound:g}, so its error is a guide only"
            )
    if not problems and not (
        converged or _remaining_gain(jacobian, likelihood.residuals(values)) < 0.01
    ):
        problems.append("the search did not converge; try other starting values")
    elif not problems and _remaining_gain(jacobian, likelihood.residuals(values)) > 0.1:
        problems.append(
            "the search stopped at the edge of the settings that the model accepts, while χ² was "
            "still falling, so the values and errors are not those of a minimum"
        )
    if not problems:
        if (curved := from_hessian(likelihood, values)) is None:
            problems.append("χ² is not curved like a minimum here, so the errors are a guide only")
        covariance = covariance if curved is None else curved
    freedom = len(likelihood.points) - int(
        np.linalg.matrix_rank(unit_columns(jacobian, values)[0], 1e-4)
    )
    return Minimum(values, covariance, likelihood.chi2(values), problems, freedom)


def _remaining_gain(jacobian: Array, residuals: Array) -> float:
    """Return how much further χ² could fall if the model were linear in the parameters."""
    step = np.linalg.lstsq(jacobian, residuals, rcond=None)[0]
    return least_squares.chi2(jacobian @ step)


def bounds(likelihood: Likelihood) -> Array:
    """Return the lower and upper ends of the parameters' ranges, with shape (2, parameters)."""
    low, high = np.transpose([parameter.limits for parameter in likelihood.parameters])
    return np.array([low, np.where(high < _FAR, high, np.inf)], dtype=float)


def search(likelihood: Likelihood, start: Array, tolerance: float = 1e-7) -> tuple[Array, bool]:
    """Return the values at the nearest minimum, and whether the search converged.

    The covariance of the points stays as it is.
    """
    found = least_squares.minimum(
        likelihood.residuals, likelihood.jacobian, start, bounds(likelihood), tolerance
    )
    return found.x, found.success
