"""Models of the quark-number fluctuations, as joint cumulants of the six flavours."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from qcm.base.errors import InputError
from qcm.base.numerics.moments import cumulants_from_moments
from qcm.base.numerics.monomials import monomials
from qcm.base.numerics.precision import Array
from qcm.physics.particles import FLAVOURS, Content
from qcm.physics.quarks import QuarkNumbers

NAMES = ("fixed", "paper", "poisson", "window")
SCALES = ("1", "x", *FLAVOURS)

JointCumulants = dict[Content, float]


@dataclass(frozen=True)
class NamedFluctuations:
    """Independent flavours, except that N_s̄ = N_s in every event if `tie_strangeness`."""

    name: str
    window_fraction: float = 0.0
    tie_strangeness: bool = True

    def joint_cumulants(self, means: QuarkNumbers, top: int) -> JointCumulants:
        """The non-zero cumulants of orders 2 … `top`."""
        cumulants: JointCumulants = {}
        for order, per_mean in enumerate(self._per_mean(top), start=2):
            for flavour, mean in enumerate(means):
                content = tuple(order * (other == flavour) for other in range(6))
                cumulants[content] = float(per_mean * mean)
            if self.tie_strangeness:
                for strange in range(1, order):
                    cumulants[0, 0, strange, 0, 0, order - strange] = float(per_mean * means.s)
        return {content: value for content, value in cumulants.items() if value}

    def _per_mean(self, top: int) -> list[Fraction]:
        """κ_n/⟨N_f⟩ for n = 2 … `top`."""
        if self.name == "window":
            chance = Fraction(self.window_fraction)
            return [value / chance for value in cumulants_from_moments([chance] * top)[1:]]
        first, growth = {"fixed": (0, 0), "paper": (1, 3), "poisson": (1, 1)}[self.name]
        return [Fraction(first * growth**n) for n in range(top - 1)]


@dataclass(frozen=True)
class TabulatedFluctuations:
    """A user's joint cumulants. Each entry is (content, value, one of `SCALES`); the rest are 0."""

    entries: tuple[tuple[Content, float, str], ...]

    def joint_cumulants(self, means: QuarkNumbers, top: int) -> JointCumulants:
        scales = dict(zip(SCALES, map(float, (Fraction(1), means.total, *means)), strict=True))
        return {
            content: value * scales[scale]
            for content, value, scale in self.entries
            if sum(content) <= top and value * scales[scale]
        }

    def check(self, means: QuarkNumbers) -> None:
        """Refuse cumulants that no distribution of quark numbers has."""
        cumulants = self.joint_cumulants(means, max(sum(entry[0]) for entry in self.entries))
        for index, flavour in enumerate(FLAVOURS):
            variance = cumulants.get(tuple(2 * (other == index) for other in range(6)), 0)
            involved = any(content[index] for content in cumulants)
            if variance < 0:
                raise InputError(f"quark cumulants: the variance of {flavour} is negative")
            if involved and not variance:
                raise InputError(f"quark cumulants: {flavour} has cumulants but no variance")
            if involved and not means[index]:
                raise InputError(f"quark cumulants: {flavour} fluctuates, but its mean is zero")
        if not _has_positive_moment_matrix(cumulants, 1):
            raise InputError(
                "quark cumulants: the covariance matrix is not positive semidefinite; "
                "some covariance is too large for the variances"
            )
        if not _has_positive_moment_matrix(cumulants, 2):
            raise InputError(
                "quark cumulants: no distribution has these third and fourth cumulants together "
                "with this covariance matrix; if two flavours are tied, list all their mixed "
                "cumulants"
            )


Fluctuations = NamedFluctuations | TabulatedFluctuations


def central_moments(cumulants: JointCumulants, top: int, one: object = 1.0) -> Array:
    """The paper's C_f1…fn up to n = `top`, indexed like ``monomials(6, top)``.

    The result has the number type of `one`.
    """
    basis = monomials(6, top)
    dtype = float if isinstance(one, float) else object
    factorials = np.array([math.factorial(n) for n in range(top + 1)], dtype=dtype)
    by_order: dict[int, tuple[Array, Array]] = {}
    for order in sorted({sum(content) for content in cumulants} & set(range(top + 1))):
        contents = np.array([content for content in cumulants if sum(content) == order])
        values = np.array([cumulants[tuple(content)] for content in contents.tolist()], dtype)
        coefficients = values * one * order / factorials[contents].prod(axis=1)
        by_order[order] = contents @ basis.unit_keys, coefficients

    # The series exp(K), degree by degree, from Euler's identity n M_n = Σ_j j K_j M_(n−j).
    series = np.zeros(len(basis.keys), dtype)
    series[0] = one
    for degree in range(2, top + 1):
        for order, (keys, coefficients) in by_order.items():
            lower = basis.of_degree(degree - order)
            (present,) = np.nonzero(series[lower] != 0)
            places = basis.index(np.add.outer(keys, basis.keys[lower][present]))
            terms = np.multiply.outer(coefficients / degree, series[lower][present])
            np.add.at(series, places.ravel(), terms.ravel())
    return series * factorials[basis.exponents].prod(axis=1)


def _has_positive_moment_matrix(cumulants: JointCumulants, degree: int) -> bool:
    """Whether ⟨P(δN)²⟩ ≥ 0 for every polynomial P of this degree."""
    basis = monomials(6, 2 * degree)
    keys = basis.keys[: basis.count(degree)]
    matrix = central_moments(cumulants, 2 * degree)[basis.index(np.add.outer(keys, keys))]
    scale = np.sqrt(np.abs(matrix.diagonal()))
    scale[scale == 0] = 1
    return bool(np.linalg.eigvalsh(matrix / np.outer(scale, scale))[0] > -1e-9)
