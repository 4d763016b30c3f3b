"""Conversions between moments, cumulants and their factorial forms.

Lists start at order 1. They may hold any kind of number.
"""

import operator
from collections.abc import Callable, Sequence
from math import comb
from typing import Any


def cumulants_from_moments(moments: Sequence[Any]) -> list[Any]:
    """Return the cumulants that belong to these raw moments."""
    cumulants: list[Any] = []
    for n, moment in enumerate(moments):
        cumulants.append(
            moment - sum(comb(n, j) * cumulants[j] * moments[n - 1 - j] for j in range(n))
        )
    return cumulants


def moments_from_cumulants(
    cumulants: Sequence[Any], times: Callable[[Any, Any], Any] = operator.mul
) -> list[Any]:
    """Return the raw moments that belong to these cumulants. `times` multiplies two entries."""
    moments: list[Any] = []
    for n, cumulant in enumerate(cumulants):
        moments.append(
            cumulant + sum(comb(n, j) * times(cumulants[j], moments[n - 1 - j]) for j in range(n))
        )
    return moments


def to_factorial(values: Sequence[Any]) -> list[Any]:
    """Return factorial moments from raw moments, or factorial cumulants from cumulants."""
    factorial = []
    stirling = [1]  # the coefficients of N, N², … in N(N − 1)…
    for n in range(1, len(values) + 1):
        factorial.append(sum(s * value for s, value in zip(stirling, values[:n], strict=True)))
        stirling = [a - n * b for a, b in zip([0, *stirling], [*stirling, 0], strict=True)]
    return factorial
