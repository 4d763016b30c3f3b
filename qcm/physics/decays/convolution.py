"""From primary hadrons to the moments of a counted observable X.

Spin, decay chains and efficiency act on each primary hadron independently. They fold into one
generating function E[exp(tX)] for each flavour content. That covers parents with several counted
daughters, and reduces to the paper's multinomial formulas where there is at most one.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from flint import arb, fmpq_mpoly, fmpq_mpoly_ctx

from qcm.base.numerics.precision import Array, extended, to_rational
from qcm.physics.fluctuations.average import AveragedMoments
from qcm.physics.hadrons import HadronSet, content_index, permutations
from qcm.physics.particles import FLAVOURS, PARTICLES, Content
from qcm.physics.spectrum import Spectrum

_RING = fmpq_mpoly_ctx.get(FLAVOURS, "lex")
_Series = list[fmpq_mpoly]  # a series in t whose coefficients count flavour content


@dataclass(frozen=True)
class Response:
    """For each flavour content, E[X^n]/n! of what one such hadron adds to X, for n ≥ 1."""

    order: int
    series: tuple[tuple[Content, tuple[float, ...]], ...]

    @property
    def has_mesons(self) -> bool:
        return any(sum(content) == 2 for content, _ in self.series)


def response(spectrum: Spectrum, weights: Mapping[str, int], order: int) -> Response:
    """The response of X = Σ weight × (number counted). A particle counts even if it decays."""
    shares, decays, efficiency = spectrum.shares, spectrum.decays, spectrum.efficiencies
    powers = np.arange(order + 1)
    factorials = np.array([math.factorial(n) for n in powers], dtype=float)
    one = 1.0 * (powers == 0)
    generating = dict.fromkeys(PARTICLES, one)
    for name, weight in weights.items():
        generating[name] = one + efficiency[name] * (float(weight) ** powers / factorials - one)
    for parent, channels in reversed(decays.items()):
        chain = 0 * one
        for channel in channels:
            term = channel.fraction * generating[parent]
            for daughter in channel.daughters:
                if generating[daughter] is not one:
                    term = np.convolve(term, generating[daughter])[: order + 1]
            chain += term
        if chain[1:].any():
            generating[parent] = chain

    series = []
    for content, members in shares.items():
        total = sum((share * generating[name] for name, share in members.items()), 0 * one)
        if total[1:].any():
            series.append((content, tuple(total[1:].tolist())))
    return Response(order, tuple(series))


@extended
def raw_moments(averaged: AveragedMoments, counted: Response) -> dict[int, list[arb]]:
    """⟨X^n⟩ for n = 1 … order, with the Taylor series cut after each of the table's bands."""
    totals, by_cut = [arb(0)] * counted.order, {}
    for cut, band in averaged.bands.items():
        for key, n, places, exact, rounded in _weights(counted):
            values = band[key][places]
            totals[n - 1] += values @ (exact if values.dtype == object else rounded)
        by_cut[cut] = list(totals)
    return by_cut


def independent_variance(averaged: AveragedMoments, counted: Response) -> float:
    """The variance of X if each content's number were Poisson. It is the scale of rounding."""
    leading = next(iter(averaged.bands.values()))
    n = min(2, counted.order)
    return sum(
        float(np.abs(leading[key][places].astype(float) * rounded).sum())
        for key, power, places, _, rounded in _weights(counted)
        if power == n and sum(key) == 1
    )


@lru_cache(maxsize=16)
@extended
def _weights(counted: Response) -> list[tuple[HadronSet, int, tuple[Array, Array], Array, Array]]:
    """How much each total flavour content of each hadron set adds to ⟨X^n⟩.

    The entries are (hadron set, n, places in its table, weights, weights in float64).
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
    """Π Φ^k/k! over baryons, antibaryons and mesons, where Φ sums one kind's responses."""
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
