"""The Taylor-expanded average over quark numbers, Eq. (59), to any order.

What is averaged is Π_f N_f^(n_f) × G for every total flavour content n: the part of Eq. (46)
that depends on the quark numbers. Spin, decays and efficiency come later, so one table serves
every observable.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from flint import arb

from qcm.base.numerics.monomials import monomials
from qcm.base.numerics.precision import Array, bits_for, product, to_arb, working_precision
from qcm.physics.fluctuations.joint import JointCumulants, central_moments, joint_cumulants
from qcm.physics.fluctuations.models import Closed
from qcm.physics.hadrons.kernels import HadronSet, Kernels, flavour_contents
from qcm.physics.quarks import QuarkNumbers

_EPSILON = 2.0**-52

# For each hadron set, an array of shape (quark contents, antiquark contents).
ContentMoments = dict[HadronSet, Array]


@dataclass(frozen=True)
class AveragedMoments:
    """The averaged moments, with their Taylor series split into bands of consecutive orders.

    `bands[n]` is the sum of the Taylor orders above the previous key, up to n. The low bands hold
    Arb numbers. Every two orders the terms shrink by a factor of about x, so the high bands need
    only float64. `rounding` is the error that float64 causes for each hadron set, relative to the
    set's leading term.
    """

    bands: dict[int, ContentMoments]
    rounding: dict[HadronSet, float] = field(default_factory=dict)


def average(
    kernels: Kernels,
    means: QuarkNumbers,
    fluctuations: Closed,
    cuts: tuple[int, ...],
    more_extended: int = 0,
) -> AveragedMoments:
    """Average the moments by Eq. (59), so that the series can be cut after each order in `cuts`.

    `more_extended` is how many Taylor orders beyond the usual are summed in extended precision.
    """
    cumulants = joint_cumulants(fluctuations.law(means), max(cuts))
    order = max(sum(key) for key in kernels)
    last_extended = min(last_extended_order(float(means.total), order) + more_extended, max(cuts))
    edges = [-1, *sorted({*cuts, last_extended})]
    split = edges.index(last_extended)
    with working_precision(bits_for(float(means.total), order) + 4 * more_extended):
        exact_means = [to_arb(mean) for mean in means]
        bands = _bands(kernels, exact_means, cumulants, edges[: split + 1], arb(1))
    if edges[split + 1 :]:
        rounded = {key: jet.astype(float) for key, jet in kernels.items()}
        bands |= _bands(rounded, [float(mean) for mean in means], cumulants, edges[split:], 1.0)
    growth = term_growth(kernels, means, cumulants)
    return AveragedMoments(bands, rounding_after(growth, last_extended, max(cuts)))


def term_growth(
    kernels: Kernels, means: QuarkNumbers, cumulants: JointCumulants
) -> dict[HadronSet, float]:
    """Return each hadron set's g, for which Taylor order 2j has terms of relative size g^j/j!.

    The terms are far larger than their sum, because the kernel falls where the flavour factors
    rise. Their size therefore decides the rounding error.
    """
    spreads = []
    for side, total in ((slice(0, 3), means.quarks), (slice(3, 6), means.antiquarks)):
        covariances = (abs(value) for c, value in cumulants.items() if sum(c) == sum(c[side]) == 2)
        spreads.append((sum(covariances), float(total)))
    growth = {}
    for key, jet in kernels.items():
        value, growth[key] = abs(float(jet[0, 0])), 0.0
        slopes = (jet[1, 0], jet[0, 1]) if len(jet) > 1 and value else (0, 0)
        for partons, slope, (variance, total) in zip(
            (key.quarks, key.antiquarks), slopes, spreads, strict=True
        ):
            if variance:
                growth[key] += (
                    variance * (partons / total + abs(float(slope)) / (value or 1)) ** 2 / 2
                )
    return growth


def rounding_after(
    growth: Mapping[HadronSet, float], last: int, top: int
) -> dict[HadronSet, float]:
    """Return each set's relative error from float64 in the Taylor orders `last` + 1 … `top`."""
    halves = range(last // 2 + 1, (top + 1) // 2 + 1) if top > last else ()
    return {
        key: _EPSILON * sum(min(g, 1e12) ** j / math.factorial(j) for j in halves)
        for key, g in growth.items()
    }


def last_extended_order(x: float, order: int) -> int:
    """Return the highest Taylor order that needs extended precision for C_order.

    Before the cancellation, Taylor order p enters C_n/C_2 with the size x^(n − 1 − ⌈p/2⌉).
    """
    return 2 * max(0, math.ceil(order - 2 - 4 / math.log10(max(x, 10))))


def _bands(
    kernels: Kernels, means: list[Any], cumulants: JointCumulants, edges: list[int], one: Any
) -> dict[int, ContentMoments]:
    """Return the bands between consecutive Taylor orders `edges`, in the number type of `one`."""
    top = edges[-1]
    basis = monomials(6, top)
    mixed = _moments_with_totals(central_moments(cumulants, top, one), top)
    quark_side = _FlavourFactors(means[:3], {key.quarks for key in kernels}, top, one)
    antiquark_side = _FlavourFactors(means[3:], {key.antiquarks for key in kernels}, top, one)

    # Row n holds each set's coefficients of δN_q^a δN_q̄^(n−a).
    diagonals = [
        np.array([jet[::-1].diagonal(n - len(jet) + 1)[::-1] for jet in kernels.values()])
        for n in range(top + 1)
    ]
    bands: dict[int, ContentMoments] = {}
    for low, high in pairwise(edges):
        # Only the monomials that a set's falling factorials contain are ever needed.
        bands[high] = {}
        for place, key in enumerate(kernels):
            needed, places = _pair_index(high, min(high, key.quarks), min(high, key.antiquarks))
            # ⟨δ^r G⟩ for each monomial δ^r, which is zero for degrees above the band.
            with_kernel = np.zeros(len(needed), dtype=diagonals[0].dtype)
            for n in range(high + 1):
                first, end = np.searchsorted(needed, [basis.count(low - n), basis.count(high - n)])
                with_kernel[first:end] += diagonals[n][place] @ mixed[n][:, needed[first:end]]
            left = quark_side.coefficients[key.quarks][:, : places.shape[0]]
            right = antiquark_side.coefficients[key.antiquarks][:, : places.shape[1]]
            bands[high][key] = product(left, with_kernel[places], right.T)
    return bands


def _moments_with_totals(moments: Array, top: int) -> list[Array]:
    """Return the central moments of the flavours jointly with those of the totals N_q and N_q̄.

    Entry [n][a, r] is ⟨δN_q^a δN_q̄^(n−a) δ^r⟩, for the monomials δ^r of degree ≤ top − n in the
    six δN_f.
    """
    raised = _raised_index(top)
    mixed = [moments[None, :]]
    for n in range(1, top + 1):
        places = raised[:, : monomials(6, top).count(top - n)]
        with_antiquark = mixed[-1][:1, places[3:]].sum(axis=1)
        with_quark = mixed[-1][:, places[:3]].sum(axis=1)
        mixed.append(np.vstack([with_antiquark, with_quark]))
    return mixed


@lru_cache(maxsize=16)
def _raised_index(top: int) -> Array:
    """Return an array whose entry [f, r] is the position of the monomial δN_f δ^r."""
    basis = monomials(6, top)
    return basis.index(np.add.outer(basis.unit_keys, basis.keys[: basis.count(top - 1)]))


@lru_cache(maxsize=512)
def _pair_index(top: int, quark_degree: int, antiquark_degree: int) -> tuple[Array, Array]:
    """Return where the products of a quark monomial r and an antiquark monomial r̄ are.

    The first array has the products' distinct positions in ``monomials(6, top)``. Entry [r, r̄] of
    the second is an index into the first.
    """
    basis = monomials(6, top)
    quark_keys = monomials(3, quark_degree).exponents @ basis.unit_keys[:3]
    antiquark_keys = monomials(3, antiquark_degree).exponents @ basis.unit_keys[3:]
    pairs = basis.index(np.add.outer(quark_keys, antiquark_keys))
    needed, places = np.unique(pairs, return_inverse=True)
    return needed, places.reshape(pairs.shape)


class _FlavourFactors:
    """Taylor coefficients of N_u^(n_u) N_d^(n_d) N_s^(n_s) for one side, quarks or antiquarks.

    N^(n) is the falling factorial N (N − 1) … (N − n + 1).

    `coefficients[k]` has shape (contents with k partons, monomials in δN_u, δN_d, δN_s).
    """

    def __init__(self, means: list[Any], parton_counts: set[int], top: int, one: Any) -> None:
        tables = [self._falling(mean, max(parton_counts), top, one) for mean in means]
        self.coefficients: dict[int, Array] = {}
        for partons in parton_counts:
            contents, powers = flavour_contents(partons), monomials(3, min(top, partons)).exponents
            u, d, s = (
                table[np.ix_(contents[:, f], powers[:, f])] for f, table in enumerate(tables)
            )
            self.coefficients[partons] = u * d * s

    @staticmethod
    def _falling(mean: Any, most: int, top: int, one: Any) -> Array:
        """Return a table whose entry [n, i] is the coefficient of δ^i in (mean + δ)^(n)."""
        table = np.full((most + 1, top + 1), 0 * one)
        table[0, 0] = one
        for n in range(most):
            table[n + 1] = table[n] * (mean - n)
            table[n + 1, 1:] += table[n, :-1]
        return table
