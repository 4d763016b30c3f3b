"""The covariance of the fitted settings, from the curvature of χ² at its minimum."""

import numpy as np

from qcm.api.fitting.likelihood import Likelihood
from qcm.base.errors import InputError
from qcm.base.numerics.precision import Array

_STEP = 1e-2  # for second derivatives, relative to the setting or to 0.1


def unit_columns(jacobian: Array, values: Array) -> tuple[Array, Array]:
    """Return the Jacobian with its columns scaled to unit length, and their former lengths.

    The Jacobian has the shape (points, parameters). The column of a parameter that has no effect
    becomes 0, with the length 1.
    """
    sizes = np.linalg.norm(jacobian, axis=0)
    # A setting whose whole size hardly moves the residuals has a slope that is only rounding.
    idle = sizes * np.maximum(np.abs(values), 1) < 1e-4
    sizes[idle] = 1
    return np.where(idle, 0, jacobian) / sizes, sizes


def from_slopes(jacobian: Array, values: Array) -> Array:
    """Return the covariance of the parameters as the inverse of JᵀJ, with the Jacobian J.

    This also works at a bound. A parameter that the data do not constrain gets an infinite
    variance, and NaN for its covariances.
    """
    columns, sizes = unit_columns(jacobian, values)
    strengths, directions = np.linalg.eigh(columns.T @ columns)
    firm = strengths > 1e-9
    covariance = (directions[:, firm] / strengths[firm]) @ directions[:, firm].T
    covariance /= np.outer(sizes, sizes)
    loose = (directions[:, ~firm] ** 2).sum(axis=1) > 1e-6
    covariance[loose] = covariance[:, loose] = np.nan
    covariance[loose, loose] = np.inf
    return covariance


def from_hessian(likelihood: Likelihood, values: Array) -> Array | None:
    """Return the covariance from all second derivatives of χ², as Minuit's HESSE does.

    Return None if χ² is not curved like a minimum, or if the model refuses a step.
    """
    columns, sizes = unit_columns(likelihood.jacobian(values), values)
    units = np.outer(sizes, sizes)
    try:
        hessian = columns.T @ columns + _second_order_term(likelihood, values) / units
    except InputError:
        return None
    return np.linalg.inv(hessian) / units if np.linalg.eigvalsh(hessian)[0] > 0 else None


def _second_order_term(likelihood: Likelihood, values: Array) -> Array:
    """Return the part of the Hessian of χ²/2 that JᵀJ leaves out.

    It is the sum over the points of each weighted miss times the second derivatives of the
    prediction, and has the shape (parameters, parameters).
    """
    misses = likelihood.predictions(values) - likelihood.measured
    weights = np.linalg.solve(likelihood.covariance, misses)
    parameters, bending = likelihood.parameters, np.zeros((len(values), len(values)))
    # One energy's setting moves only that energy's points, so all energies can step at once.
    for setting in dict.fromkeys(parameter.setting for parameter in parameters):
        is_moved = np.array([parameter.setting == setting for parameter in parameters])
        steps = _STEP * np.maximum(np.abs(values), 0.1) * is_moved
        if not np.isfinite(likelihood.chi2(values + steps)):
            steps = -steps
        changes = weights[:, None] * (likelihood.slopes(values + steps) - likelihood.slopes(values))
        for place in np.flatnonzero(is_moved).tolist():
            rows = likelihood.rows_of(parameters[place])
            bending[place] = changes[rows].sum(axis=0) / steps[place]
    return (bending + bending.T) / 2
