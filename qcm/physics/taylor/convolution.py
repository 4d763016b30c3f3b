"""The raw moments of a counted observable X, from the averaged moments and X's `Response`."""

import math
from functools import lru_cache

import numpy as np
from flint import arb, fmpq_mpoly, fmpq_mpoly_ctx

from qcm.base.numerics.precision import Array, extended, to_rational
from qcm.physics.decays.response import Response
from qcm.physics.hadrons.kernels import HadronSet, content_index, permutations
from qcm.physics.hadrons.particles import FLAVOURS
from qcm.physics.taylor.average import AveragedMoments

_RING = fmpq_mpoly_ctx.get(FLAVOURS, "lex")
_Series = list[fmpq_mpoly]  # a series in t whose coefficients count flavour content


@extended
def raw_moments(averaged: AveragedMoments, counted: Response) -> dict[int, list[arb]]:
    """Return ⟨X^n⟩ for n = 1 … order, with the Taylor series cut after each of the table's bands.

    These moments hold all that Eqs. (50)-(54) give before the decays, and Eqs. (61)-(64) after.
    """
    totals, by_cut = [arb(0)] * counted.order, {}
    for cut, band in averaged.bands.items():
        for key, n, places, exact, rounded in _weights(counted):
            values = band[key][places]
            totals[n - 1] += values @ (exact if values.dtype == object else rounded)
        by_cut[cut] = list(totals)
    return by_cut


def independent_variance(averaged: AveragedMoments, counted: Response) -> float:
    """Return the variance that X would have if each flavour content's number were Poisson.

    It is the scale against which rounding errors are judged.
    """
    leading = next(iter(averaged.bands.values()))
    n = min(2, counted.order)
    return sum(
        float(np.abs(leading[key][places].astype(float) * rounded).sum())
        for key, power, places, _, rounded in _weights(counted)
        if power == n and sum(key) == 1
    )


def rounding_errors(averaged: AveragedMoments, counted: Response) -> list[float]:
    """Return the absolute errors that the bands in float64 may cause in C_1 … C_order."""
    leading, order = next(iter(averaged.bands.values())), counted.order
    sizes, errors = [1.0] + [0.0] * order, [0.0] * (order + 1)
    for key, n, places, _, rounded in _weights(counted):
        size = float(np.abs(leading[key][places].astype(float) * rounded).sum())
        sizes[n] += size
        errors[n] += size * averaged.rounding.get(key, 0)
    # K = log M, so δK = δM/M.
    return [
        sum(math.comb(n, k) * errors[k] * sizes[1] ** (n - k) for k in range(1, n + 1))
        for n in range(1, order + 1)
    ]


@lru_cache(maxsize=16)
@extended
def _weights(counted: Response) -> list[tuple[HadronSet, int, tuple[Array, Array], Array, Array]]:
    """Return how much each total flavour content of each hadron set adds to ⟨X^n⟩.

    Each entry is (hadron set, n, indices into the set's array of moments, weights as Arb numbers,
    weights in float64).
    """
    weights = []
    for key, series in _set_series(counted).items():
        for n, polynomial in enumerate(series):
            if n and not polynomial.is_zero():
                contents = np.array(polynomial.monoms(), dtype=np.int64)
                places = content_index(contents[:, :3]), content_index(contents[:, 3:])
                scaled = (polynomial * math.factorial(n)).coeffs()
                exact = np.fromiter(map(arb, scaled), object, len(scaled))
                weights.append((key, n, places, exact, exact.astype(float)))
    return weights


def _set_series(counted: Response) -> dict[HadronSet, _Series]:
    """Return each hadron set's part of E[exp(tX)], as a series in t.

    It is the product of Φ^k/k! over baryons, antibaryons and mesons, where k is the set's number of
    that kind and Φ is the sum of that kind's responses.
    """
    order, zero = counted.order, _RING.constant(0)
    products = {(0, 0, 0): [zero + 1, *[zero] * order]}
    for kind, quarks in enumerate((3, 0, 1)):
        members = [entry for entry in counted.series if sum(entry[0][:3]) == quarks]
        if not members:
            continue
        phi = [zero] + [
            _RING.from_dict({c: permutations(c) * to_rational(terms[n]) for c, terms in members})
            for n in range(order)
        ]
        for key, series in list(products.items()):
            for k in range(1, order - sum(key) + 1):
                series = [
                    sum((series[j] * phi[n - j] for j in range(n)), zero) / k
                    for n in range(order + 1)
                ]
                counts = list(key)
                counts[kind] = k
                products[counts[0], counts[1], counts[2]] = series
    return {HadronSet(*key): series for key, series in products.items()}
