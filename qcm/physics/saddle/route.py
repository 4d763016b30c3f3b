"""Cumulants from the saddle point, for one point or many, each with its estimated error."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qcm.base.errors import ConvergenceError, ConvergenceWarning, warn
from qcm.base.numerics.precision import Array
from qcm.physics.cumulants import HOPELESS, SMALLEST_SCALE, Cumulants
from qcm.physics.decays.response import Response
from qcm.physics.hadrons.particles import CONTENTS
from qcm.physics.point import Point
from qcm.physics.saddle import accuracy
from qcm.physics.saddle.equations import System
from qcm.physics.saddle.expansion import expand

TOLERANCE = 0.01  # relative to the largest of C_2 … C_n, as high orders pass through 0
_NEEDS = np.array(CONTENTS).T > 0


class Batch(NamedTuple):
    values: Array  # (points, order)
    errors: Array
    relative_errors: Array  # (points,): the largest, and infinite where there is no expansion

    def checked(self, place: int, x: float, tolerance: float = TOLERANCE) -> Cumulants:
        """One point's result. Warns if it misses the tolerance, and refuses a hopeless one."""
        error = self.relative_errors[place]
        if not error < HOPELESS:
            raise ConvergenceError(
                f"the saddle point does not converge at x = {x:g}: too few quarks take part, or "
                "their numbers vary too much, for this rule, observable and order. Use a larger "
                "x, a lower order, the expansion 'converged', or `qcm simulate`"
            )
        if error > tolerance:
            warn(
                f"the saddle point reaches a relative accuracy of only {error:.1g} at x = {x:g} "
                f"(the tolerance is {tolerance:g}); use a larger x, a lower order or events",
                ConvergenceWarning,
            )
        values, errors = self.values[place], self.errors[place]
        return Cumulants(tuple(values.tolist()), tuple(errors.tolist()))


def only_present(system: System, phi: Array) -> Array:
    """φ − 1, or its series, without the contents that need a flavour whose mean is zero."""
    if system.means.all():
        return phi
    return np.where(((system.means == 0) @ _NEEDS)[..., None], 0, phi)


def calculate(points: Sequence[Point], responses: Sequence[Response]) -> Batch:
    """One point with many responses, many with one, or as many of each. Needs order 2 or more.

    The points must share their rule and the form of their law.
    """
    system = System.of(points)
    phi = only_present(system, np.array([counted.coefficients for counted in responses]))
    phi[..., 0] = 1
    terms = expand(system, phi)
    found = accuracy.estimate(system, phi, terms)
    # For a conserved charge the leading term is exact, and the loop term nothing but rounding.
    truncated = np.array([[not counted.is_conserved] for counted in responses])
    values = terms.leading + terms.loop * truncated
    values[np.abs(values) <= found.rounding] = 0
    errors = found.truncation * truncated + 2 * found.rounding
    # The zeros where nothing is counted are exact too.
    errors *= np.any(phi[..., 1:], axis=(1, 2)).reshape(-1, 1)
    scale = np.abs(values)
    scale[:, 1:] = np.maximum.accumulate(scale[:, 1:], axis=1)
    scale[:, 0] = scale[:, :2].max(axis=1)
    relative = errors / (np.maximum(scale, SMALLEST_SCALE * found.independent_variance) + 1e-300)
    impossible = values[:, 1] < -errors[:, 1]
    resolution = found.resolution / np.where(truncated, found.lumps, 1)
    refused = impossible | (resolution[:, 0] < accuracy.least_resolution(values.shape[1]))
    return Batch(values, errors, np.where(refused, np.inf, relative.max(axis=1)))
