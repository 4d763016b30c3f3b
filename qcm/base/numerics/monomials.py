"""Monomials in several variables, numbered by total degree."""

from functools import cached_property, lru_cache
from math import comb, factorial

import numpy as np

from qcm.base.numerics.precision import Array


class Monomials:
    """All monomials of `variables` variables up to degree `top`, lower degrees first.

    Each has an integer key. The key of a product is the sum of its factors' keys.

    `exponents` has the shape (monomials, variables), and `keys` one entry for each monomial.
    `unit_keys` has the key of each variable by itself.
    """

    def __init__(self, variables: int, top: int) -> None:
        self.variables, self.top = variables, top
        exponents = np.zeros((1, 0), dtype=np.int64)
        for _ in range(variables):
            choices = top + 1 - exponents.sum(axis=1)
            powers = np.arange(choices.sum()) - np.repeat(choices.cumsum() - choices, choices)
            exponents = np.column_stack([np.repeat(exponents, choices, axis=0), powers])
        # The degree is the leading digit, so sorting by key sorts by degree.
        self.unit_keys = (top + 1) ** variables + (top + 1) ** np.arange(variables, dtype=np.int64)
        self.exponents: Array = exponents[np.argsort(exponents @ self.unit_keys)]
        self.keys: Array = self.exponents @ self.unit_keys

    @cached_property
    def factorials(self) -> Array:
        """For each monomial, the product of its exponents' factorials, as an exact integer."""
        table = np.array([factorial(n) for n in range(self.top + 1)], dtype=object)
        return table[self.exponents].prod(axis=1)

    def count(self, degree: int) -> int:
        """Return how many monomials have at most this degree."""
        return comb(degree + self.variables, self.variables) if degree >= 0 else 0

    def of_degree(self, degree: int) -> slice:
        """Return the positions of the monomials that have exactly this degree."""
        return slice(self.count(degree - 1), self.count(degree))

    def index(self, keys: Array) -> Array:
        """Return the positions of the monomials with these keys.

        A key whose degree is above `top` gives the position one past the end.
        """
        return np.searchsorted(self.keys, keys)


@lru_cache(maxsize=64)
def monomials(variables: int, top: int) -> Monomials:
    """Return the `Monomials` of this size from a cache."""
    return Monomials(variables, top)
