"""Moments of identified hadrons at fixed quark numbers (Sec. 5 of the paper).

By Eq. (46), the joint factorial moment of any set of hadrons is a product of three things:
their spin and permutation factors; the falling factorials Π_f N_f^(n_f) of their total flavour
content; and a kernel that knows only how many baryons, antibaryons and mesons are in the set,

    G = E[N_B^(k_B) N_B̄^(k_B̄) N_M^(k_M)] / (N_q^(k_q) N_q̄^(k_q̄)).

This module computes the kernels, as jets (truncated Taylor series) in δN_q and δN_q̄.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat

from qcm.base.numerics import jets
from qcm.base.numerics.monomials import monomials
from qcm.base.numerics.precision import (
    BITS,
    Array,
    bits_for,
    extended,
    to_arb,
    to_array,
    to_matrix,
    working_precision,
)
from qcm.physics.counting.moments import antibaryon_moment_jets
from qcm.physics.counting.table import FTable, moment_jets_from_table

# At a small whole N_q̄ the kernels are 0/0. Adding this to N_q̄ changes no digit that is kept.
_NUDGE = Fraction(1, 2**BITS)


class HadronSet(NamedTuple):
    """The numbers (k_B, k_B̄, k_M) of Eq. (46)."""

    baryons: int
    antibaryons: int
    mesons: int

    @property
    def quarks(self) -> int:
        return 3 * self.baryons + self.mesons

    @property
    def antiquarks(self) -> int:
        return 3 * self.antibaryons + self.mesons


Kernels = dict[HadronSet, Array]


def flavour_contents(partons: int) -> Array:
    """Return every (n_u, n_d, n_s) that adds up to `partons`, in the shape (contents, 3)."""
    basis = monomials(3, partons)
    return basis.exponents[basis.of_degree(partons)]


def content_index(contents: Array) -> Array:
    """Return the index of each row (n_u, n_d, n_s) in `flavour_contents(n_u + n_d + n_s)`."""
    u, d, s = np.moveaxis(contents, -1, 0)
    return s * (2 * (u + d + s) + 3 - s) // 2 + d


def permutations(content: tuple[int, ...]) -> int:
    """Return S_h of Eq. (47): the orderings of a hadron's quarks, times those of its antiquarks."""
    orderings = math.factorial(sum(content[:3])) * math.factorial(sum(content[3:]))
    return orderings // math.prod(math.factorial(count) for count in content)


@lru_cache(maxsize=8)
def kernels(
    quarks: Fraction,
    antiquarks: Fraction,
    depth: int,
    order: int,
    taylor_order: int,
    mesons: bool,
) -> Kernels:
    """Return the kernel G of Eq. (46) for every set of at most `order` hadrons, in closed form.

    Each kernel is a jet of shape (taylor_order + 1, taylor_order + 1), around these numbers of
    quarks and antiquarks. Sets that hold mesons are included only if `mesons` is true.
    """
    if quarks < antiquarks:
        return _conjugate(kernels(antiquarks, quarks, depth, order, taylor_order, mesons))
    symmetric = quarks == antiquarks
    bits = bits_for(float(quarks + antiquarks), order)
    if antiquarks < 3 * order:
        if antiquarks.denominator == 1:
            antiquarks += _NUDGE
        # Each Taylor order divides once more by the distance to a removable singularity.
        distance = abs(antiquarks - round(antiquarks))
        bits += (taylor_order + 2) * (4 + int(1 / distance).bit_length())
    with working_precision(bits):
        n_q, n_qbar = to_arb(quarks), to_arb(antiquarks)
        moments = antibaryon_moment_jets(n_q, n_qbar, depth, order, taylor_order)
        result = _from_antibaryon_moments(moments, n_q, n_qbar, mesons)
        if symmetric:
            # The continuations from z > 0 and z < 0 differ by terms exponentially small in x.
            return {key: (jet + result[key]) / 2 for key, jet in _conjugate(result).items()}
        return result


@extended
def kernels_from_table(
    table: FTable,
    quarks: Fraction,
    antiquarks: Fraction,
    order: int,
    taylor_order: int,
    mesons: bool,
) -> Kernels:
    """Return the kernels G of Eq. (46) from an F-table, as `kernels` does in closed form.

    The numbers of quarks and of antiquarks must both exceed 3 × `order`.
    """
    n_q, n_qbar = to_arb(quarks), to_arb(antiquarks)
    moments = moment_jets_from_table(table, n_q, n_qbar, order, taylor_order)
    return _from_antibaryon_moments(moments, n_q, n_qbar, mesons)


def _conjugate(original: Kernels) -> Kernels:
    """Return the kernels with the roles of quarks and antiquarks exchanged."""
    return {HadronSet(a, b, m): jet.T for (b, a, m), jet in original.items()}


def _from_antibaryon_moments(
    moments: list[Array], quarks: arb, antiquarks: arb, mesons: bool
) -> Kernels:
    """Return the kernels, from the jets of the factorial moments of N_B̄ of orders 0, 1, 2, …."""
    size, most_partons = len(moments[0]), 3 * (len(moments) - 1)
    over_quarks = _falling_factorial_divisors(quarks, most_partons, size)
    over_antiquarks = _falling_factorial_divisors(antiquarks, most_partons, size)
    return {
        key: to_array(
            over_quarks[key.quarks] * to_matrix(jet) * over_antiquarks[key.antiquarks].transpose()
        )
        for key, jet in _joint_moments(moments, quarks, antiquarks, mesons)
    }


def _joint_moments(
    moments: list[Array], quarks: arb, antiquarks: arb, mesons: bool
) -> Iterator[tuple[HadronSet, Array]]:
    """Yield the joint factorial moments of N_B, N_B̄ and N_M, which Eq. (2) ties to each other."""
    excess, third = (quarks - antiquarks) / 3, arb(1) / 3
    for k_m in range(len(moments) if mesons else 1):
        row = moments
        for k_b in range(len(moments)):
            yield from ((HadronSet(k_b, k, k_m), jet) for k, jet in enumerate(row))
            row = [
                jets.times_linear(row[k], excess + k - k_b, third, -third) + row[k + 1]
                for k in range(len(row) - 1)
            ]
        if mesons:
            moments = [
                jets.times_linear(moments[k], antiquarks - 3 * k - k_m, 0, 1) - 3 * moments[k + 1]
                for k in range(len(moments) - 1)
            ]


def _falling_factorial_divisors(number: arb, most: int, size: int) -> list[arb_mat]:
    """Return, for k = 0 … `most`, the matrix that divides a series in δ by (number + δ)^(k).

    The power (k) is a falling factorial, and the series has `size` coefficients.
    """
    lag = np.subtract.outer(np.arange(size), np.arange(size))
    places = np.where(lag >= 0, lag, size)
    coefficients, divisors = [arb(1), *[arb(0)] * size], []
    for k in range(most + 1):
        divisors.append(to_matrix(np.fromiter(coefficients, object)[places]))
        # A set that needs more quarks than there are does not occur.
        inverse = arb(0) if (number - k).is_zero() else 1 / (number - k)
        # The last coefficient stays zero, and stands in for the one before the first.
        for n in range(size):
            coefficients[n] = (coefficients[n] - coefficients[n - 1]) * inverse
    return divisors
