"""Truncated power series in one variable t, as arrays whose last axis holds the coefficients.

`length` is the number of coefficients, from the constant term on. They may be real or complex. A
series of length 1 is a plain number. The other axes hold many series at once, and `batch` in a
shape stands for any number of independent problems.
"""

import math
from functools import cache

import numpy as np

from qcm.base.numerics.precision import Array


@cache
def factorials(length: int) -> Array:
    """Return 0!, 1!, …, (length − 1)! as floats."""
    return np.array([math.factorial(n) for n in range(length)], dtype=float)


@cache
def _shifts(length: int) -> Array:
    """Return the matrices that multiply a series by 1, t, t², …, each flattened to a row."""
    return np.array([np.eye(length, k=lag).ravel() for lag in range(length)])


def multiplier(series: Array) -> Array:
    """Return the matrices M, of shape (…, length, length), that multiply by `series`.

    ``other @ M`` is the product of `other` and `series`.
    """
    length = series.shape[-1]
    return series.reshape(-1, length).dot(_shifts(length)).reshape(*series.shape, length)


def times(left: Array, right: Array) -> Array:
    """Return the products of power series, whose coefficients lie along the last axis.

    The other axes are broadcast.
    """
    if left.shape[-1] == 1:
        return left * right
    if left.ndim > 1 and right.shape[-2:-1] == (1,):
        # One product for a whole row is much quicker than one for each of its entries.
        return left @ multiplier(right[..., 0, :])
    return (left[..., None, :] @ multiplier(right))[..., 0, :]


def contract(rows: Array, multipliers: Array) -> Array:
    """Return Σ_j rows[p, i, j] × s[p, j], of shape (batch, i, length), for some series s.

    `multipliers` is ``multiplier(s)``, of shape (batch, j, length, length).
    """
    batch_size, terms, length, _ = multipliers.shape
    flat = rows.reshape(len(rows), -1, terms * length)
    return flat @ multipliers.reshape(batch_size, terms * length, length)


def matmul(left: Array, right: Array) -> Array:
    """Return the product of two matrices of series, of shape (batch, i, k, length).

    `left` has the shape (batch, i, j, length), and `right` (batch, j, k, length).
    """
    batch_size, inner, columns, length = right.shape
    by_right = (
        multiplier(right).swapaxes(2, 3).reshape(batch_size, inner * length, columns * length)
    )
    return (left.reshape(batch_size, -1, inner * length) @ by_right).reshape(
        batch_size, -1, columns, length
    )


def one(length: int) -> Array:
    """Return the series of the constant 1."""
    return np.eye(1, length)[0]


def identity(size: int, length: int) -> Array:
    """Return the unit matrix of series, of shape (size, size, length)."""
    return np.eye(size)[..., None] * one(length)


def inverse(series: Array) -> Array:
    """Return 1/series, elementwise."""
    length, first = series.shape[-1], 1 / series[..., :1]
    if length == 1:
        return first
    result = _sum_of_powers(series * first, _taylor_coefficients(length)[2]) * first
    result[..., :1] = first
    return result


def divide(top: Array, bottom: Array) -> Array:
    return times(top, inverse(bottom))


def log_ratio(series: Array) -> Array:
    """Return log[series(t)/series(0)]."""
    rest = series / series[..., :1]
    rest[..., 0] = 0
    return log1p(rest)


def _sum_of_powers(series: Array, coefficients: Array) -> Array:
    """Return Σ_k coefficients[k − 1] δ^k for k ≥ 1, where δ is `series` less its constant term."""
    length = series.shape[-1]
    powers = np.empty((length - 1, *series.shape[:-1], 1, length), series.dtype)
    powers[0, ..., 0, :] = series
    powers[0, ..., 0] = 0
    if length > 2:
        step = multiplier(powers[0, ..., 0, :])
        for k in range(1, length - 1):
            np.matmul(powers[k - 1], step, out=powers[k])
    return coefficients.dot(powers.reshape(length - 1, -1)).reshape(series.shape)


@cache
def _taylor_coefficients(length: int) -> tuple[Array, Array, Array]:
    """Return the Taylor coefficients of exp(δ), log(1 + δ) and 1/(1 + δ), from order 1 on."""
    orders = np.arange(1.0, length)
    signs = (-1) ** orders
    return 1 / factorials(length)[1:], -signs / orders, signs


def expm1(series: Array) -> Array:
    length, first = series.shape[-1], np.expm1(series[..., :1])
    if length == 1:
        return first
    result = _sum_of_powers(series, _taylor_coefficients(length)[0]) * (first + 1)
    result[..., :1] = first
    return result


def log1p(series: Array) -> Array:
    length, first = series.shape[-1], series[..., :1]
    if length == 1:
        return _log1p(first)
    result = _sum_of_powers(series / (1 + first), _taylor_coefficients(length)[1])
    result[..., :1] = _log1p(first)
    return result


def inverse1p(series: Array) -> Array:
    """Return 1/(1 + series)."""
    return inverse(series + one(series.shape[-1]))


def _log1p(value: Array) -> Array:
    if value.dtype.kind != "c":
        return np.log1p(value)
    # NumPy's complex log1p loses the digits of a small argument.
    real, imaginary = value.real, value.imag
    return np.log1p(real * (2 + real) + imaginary**2) / 2 + 1j * np.arctan2(imaginary, 1 + real)


def log_determinant(excess: Array) -> Array:
    """Return log det(1 + M), of shape (batch, length), for the matrices M = `excess`.

    M has the shape (batch, n, n, length), and must vanish at t = 0.
    """
    power, total = excess, np.trace(excess, axis1=1, axis2=2)
    for k in range(2, excess.shape[-1]):
        power = matmul(power, excess)
        total -= (-1) ** k * np.trace(power, axis1=1, axis2=2) / k
    return total
