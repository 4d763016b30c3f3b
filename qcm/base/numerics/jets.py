"""Truncated Taylor series ("jets") in δN_q and δN_q̄.

A jet of order K is a (K + 1, K + 1) array of Arb numbers. Entry [a, b] is the coefficient of
δN_q^a δN_q̄^b, and only entries with a + b ≤ K are meaningful.
"""

import numpy as np
from flint import arb, arb_poly

from qcm.base.numerics.precision import Array


def constant(value: arb | int, order: int) -> Array:
    """Return the jet of this order for a constant."""
    jet = np.full((order + 1, order + 1), arb(0), dtype=object)
    jet[0, 0] = arb(value)
    return jet


def triangle(order: int) -> tuple[Array, Array]:
    """Return the indices of a jet's meaningful entries, a + b ≤ `order`, as two arrays a and b."""
    powers = np.arange(order + 1)
    a, b = np.nonzero(np.add.outer(powers, powers) <= order)
    return a, b


def times_linear(jet: Array, value: arb, per_quark: arb | int, per_antiquark: arb | int) -> Array:
    """Return `jet` × (value + per_quark δN_q + per_antiquark δN_q̄)."""
    result = jet * value
    if per_quark != 0:
        result[1:, :] += jet[:-1, :] * per_quark
    if per_antiquark != 0:
        result[:, 1:] += jet[:, :-1] * per_antiquark
    return result


def multiply(left: Array, right: Array) -> Array:
    """Return the product of two jets, as one product of polynomials (Kronecker substitution)."""
    size = len(left)
    packed = [arb_poly(np.hstack([jet, 0 * jet]).ravel().tolist()) for jet in (left, right)]
    result = packed[0] * packed[1]
    return np.array(
        [[result[2 * size * a + b] for b in range(size)] for a in range(size)], dtype=object
    )
