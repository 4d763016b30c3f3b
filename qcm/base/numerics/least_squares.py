"""χ², its minimiser and its p-value, for every fit and comparison in qcm."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qcm.base.numerics.precision import Array

_MOST_STEPS = 100


def whitened(misses: ArrayLike, errors: ArrayLike) -> Array:
    """Return the residuals `misses` transformed to be independent and of unit variance.

    `errors` has either their standard errors or their covariance matrix.
    """
    spread = np.asarray(errors, dtype=float)
    if spread.ndim < 2:
        return np.asarray(misses) / spread
    return np.linalg.solve(np.linalg.cholesky(spread), np.asarray(misses, dtype=float))


def chi2(misses: ArrayLike, errors: ArrayLike = 1.0) -> float:
    """Return χ² of the residuals `misses`, given their standard errors or covariance matrix."""
    return float((whitened(misses, errors) ** 2).sum())


def minimum(
    residuals: Callable[[Array], Array],
    jacobian: Callable[[Array], Array] | str,
    start: ArrayLike,
    bounds: ArrayLike,
    tolerance: float,
) -> Any:
    """Minimise the sum of the squared `residuals` within `bounds`, and return SciPy's result.

    Where the residuals are NaN, the search steps back.
    """
    # SciPy takes a quarter of a second to import, which most jobs need not spend.
    from scipy.optimize import least_squares

    tolerances = dict.fromkeys(("ftol", "xtol", "gtol"), tolerance)
    return least_squares(
        residuals, start, jacobian, bounds, x_scale="jac", max_nfev=_MOST_STEPS, **tolerances
    )


def p_value(chi2: float, degrees_of_freedom: int) -> float:
    """Return the probability of a larger χ², or NaN if there is no degree of freedom."""
    from scipy.special import chdtrc

    return float(chdtrc(degrees_of_freedom, chi2)) if degrees_of_freedom > 0 else math.nan
