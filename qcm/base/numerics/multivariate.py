"""Truncated power series in several variables, as coefficients numbered like `Monomials`.

Both functions follow from Euler's identity: if M = exp(K), then n M_n = Σ_j j K_j M_(n−j) for the
parts of degree n. They keep the number type of their argument, and skip its zeros.
"""

import numpy as np

from qcm.base.numerics.monomials import Monomials
from qcm.base.numerics.precision import Array


def exp(series: Array, basis: Monomials, one: object = 1.0) -> Array:
    """Return exp(series), for a series whose constant term is 0. `one` is 1 in its number type."""
    result = np.zeros_like(series)
    result[0] = one
    for degree in range(1, basis.top + 1):
        _add_products(result, series, result, basis, degree, range(1, degree + 1), sign=1)
    return result


def log1p(series: Array, basis: Monomials) -> Array:
    """Return log(1 + series), for a series whose constant term is 0."""
    result = series.copy()
    for degree in range(2, basis.top + 1):
        _add_products(result, result, series, basis, degree, range(1, degree), sign=-1)
    return result


def _add_products(
    total: Array, k: Array, m: Array, basis: Monomials, degree: int, orders: range, sign: int
) -> None:
    """Add sign × Σ_j (j/degree) K_j M_(degree − j) to `total`."""
    for order in orders:
        left, right = basis.of_degree(order), basis.of_degree(degree - order)
        (in_left,) = np.nonzero(k[left] != 0)
        if len(in_left):
            (in_right,) = np.nonzero(m[right] != 0)
            keys = np.add.outer(basis.keys[left][in_left], basis.keys[right][in_right])
            terms = np.multiply.outer(
                k[left][in_left] * (sign * order) / degree, m[right][in_right]
            )
            np.add.at(total, basis.index(keys).ravel(), terms.ravel())
