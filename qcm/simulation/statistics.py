"""Unbiased cumulants (k-statistics) and their errors, from a histogram of integers.

Histograms merge exactly and the sums are rational, so the order of the events cannot matter.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from qcm.base.numerics.precision import Array

Histogram = Mapping[int, int]  # value → number of events
_Orders = tuple[int, ...]  # a product of raw moments of these orders


@cache
def _moment_products(order: int) -> dict[_Orders, int]:
    """Return C_order as a polynomial in the raw moments: the factor of each product of moments.

    It is a sum over the partitions of a set.
    """
    partitions: Counter[_Orders] = Counter({(): 1})
    for _ in range(order):
        grown: Counter[_Orders] = Counter()
        for blocks, ways in partitions.items():
            grown[1, *blocks] += ways
            for n, size in enumerate(blocks):
                grown[tuple(sorted((*blocks[:n], size + 1, *blocks[n + 1 :])))] += ways
        partitions = grown
    return {
        blocks: ways * (-1) ** (len(blocks) - 1) * math.factorial(len(blocks) - 1)
        for blocks, ways in partitions.items()
    }


def k_statistics(histogram: Histogram, order: int) -> list[float]:
    """Return the estimates of C_1 … C_order that are unbiased at any number of events."""
    sums = [sum(count * value**n for value, count in histogram.items()) for n in range(order + 1)]
    return list(map(float, _from_power_sums(list(map(Fraction, sums)))))


def k_statistics_of_samples(
    samples: Array, values: Array, counts: Array, order: int
) -> tuple[Array, Array]:
    """Return each sample's number of events, and its k-statistics, of shape (order, samples).

    The three arrays give each histogram cell's sample, value and number of events. C_n is
    meaningless in a sample of fewer than n events.
    """
    is_filled = counts > 0
    values, counts = values[is_filled], counts[is_filled]
    _, which = np.unique(samples[is_filled], return_inverse=True)
    sizes = np.bincount(which, counts)
    means = np.bincount(which, counts * values) / sizes
    sums = [np.bincount(which, counts * (values - means[which]) ** n) for n in range(order + 1)]
    with np.errstate(divide="ignore", invalid="ignore"):
        return sizes, np.array([means, *_from_power_sums(sums)[1:]])


def _from_power_sums(sums: Sequence[Any]) -> list[Any]:
    """Return the k-statistics from order 1 on, where `sums[n]` is the sum of Xⁿ over the events."""

    @cache
    def over_distinct_events(orders: _Orders) -> Any:
        if not orders:
            return 1
        *rest, last = orders
        coinciding = sum(
            over_distinct_events((*rest[:n], size + last, *rest[n + 1 :]))
            for n, size in enumerate(rest)
        )
        return sums[last] * over_distinct_events(tuple(rest)) - coinciding

    def mean_product(orders: _Orders) -> Any:
        return over_distinct_events(orders) / math.prod(sums[0] - n for n in range(len(orders)))

    return [
        sum(factor * mean_product(orders) for orders, factor in _moment_products(n).items())
        for n in range(1, len(sums))
    ]


def covariance(histogram: Histogram, order: int) -> Array:
    """Return the k-statistics' (order, order) covariance, to leading order in 1/events."""
    values, counts = np.array(sorted(histogram.items()), dtype=float).T
    values -= np.average(values, weights=counts)
    moments = [np.average(values**n, weights=counts) for n in range(order + 1)]
    influence = np.zeros((order, len(values)))
    for n in range(1, order + 1):
        for orders, factor in _moment_products(n).items():
            for place, size in enumerate(orders):
                others = math.prod(moments[m] for m in orders[:place] + orders[place + 1 :])
                influence[n - 1] += factor * others * (values**size - moments[size])
    return (influence * counts) @ influence.T / (counts.sum() * (counts.sum() - 1))
