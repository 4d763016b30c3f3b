"""A class of centrality among generated collisions, and its cumulants as an experiment takes them.

The collisions are ranked by their multiplicity M. Those at an edge's M are shared by lot.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from qcm.base.errors import InputWarning, warn
from qcm.base.events import Events, percentiles_within
from qcm.base.numerics.precision import Array
from qcm.base.wording import listed
from qcm.simulation.statistics import k_statistics_of_samples

Cells = Mapping[tuple[int, int], int]  # (M, X) → number of events
_RESAMPLES = 200
# C_n is taken in samples of at least n times this many events, and a class needs several of those.
_EVENTS_PER_ORDER, _FEWEST_SAMPLES = 5, 4


class Ranked(NamedTuple):
    """Cells as arrays, from the largest M down."""

    multiplicities: Array
    values: Array
    counts: Array

    @classmethod
    def of(cls, cells: Cells) -> "Ranked":
        rows = sorted(((*cell, count) for cell, count in cells.items()), reverse=True)
        return cls(*np.array(rows, np.int64).T)

    @property
    def cells(self) -> Counter[tuple[int, int]]:
        return Counter({(m, x): count for m, x, count in np.transpose(self).tolist() if count})

    def in_class(self, above: float, events: int, rng: np.random.Generator) -> "Ranked":
        """So many events, below the share `above` of all."""
        total = int(self.counts.sum())
        first = min(round(above * total), total - events)
        starts = np.flatnonzero(np.diff(self.multiplicities, prepend=-1))
        ends, sizes = np.append(starts[1:], len(self.counts)), np.add.reduceat(self.counts, starts)
        kept = np.diff(np.clip(np.append(0, sizes.cumsum()), first, first + events))
        counts = self.counts * np.repeat(kept > 0, ends - starts)
        for edge in np.flatnonzero((kept > 0) & (kept < sizes)):
            at_edge = slice(starts[edge], ends[edge])
            counts[at_edge] = rng.multivariate_hypergeometric(counts[at_edge], kept[edge])
        return self._replace(counts=counts)

    def cumulants(self, order: int, is_corrected: bool) -> Array:
        """Return C_1 … C_order, as the average over the samples of the class."""
        filled = Ranked._make(part[self.counts > 0] for part in self)
        cumulants = [np.average(filled.values, weights=filled.counts)]
        values = filled.without_trend() if is_corrected else filled.values
        for n in range(2, order + 1):
            samples = filled.samples(_EVENTS_PER_ORDER * n) * is_corrected
            sizes, estimates = k_statistics_of_samples(samples, values, filled.counts, n)
            cumulants.append(
                np.average(estimates[-1], weights=sizes) if sizes.min() >= n else np.nan
            )
        return np.array(cumulants)

    def without_trend(self) -> Array:
        """Return X less its linear rise with M, which would widen a sample of several M."""
        centred = self.multiplicities - np.average(self.multiplicities, weights=self.counts)
        spread = self.counts @ centred**2
        return self.values - centred * (self.counts @ (centred * self.values)) / (spread or 1)

    def samples(self, fewest: int) -> Array:
        """Return each cell's sample. An M with too few events is joined with the next ones.

        Leaving such an M out would bias the average, since the rare M are the largest.
        """
        _, which = np.unique(-self.multiplicities, return_inverse=True)
        numbers, number, size = [], 0, 0
        for events in np.bincount(which, self.counts).tolist():
            numbers.append(number)
            size += events
            if size >= fewest:
                number, size = number + 1, 0
        # What is left at the end joins the last full sample.
        return np.minimum(numbers, max(number - 1, 0))[which]


class Sorting(NamedTuple):
    """How a run takes its class from all that it generated."""

    above: float
    events: int
    is_corrected: bool

    def kept(self, cells: Cells) -> Ranked:
        return Ranked.of(cells).in_class(self.above, self.events, np.random.default_rng(0))

    def estimates(self, cells: Cells, order: int) -> tuple[Array, Array]:
        """Return C_1 … C_order and their covariance, with NaN for what has too few events.

        The covariance is that of random halves of the run, in which the edges move too. Unlike the
        bootstrap's resamples they hold no event twice, which would narrow the small samples.
        """
        values = self.kept(cells).cumulants(order, self.is_corrected)
        whole_run, rng, halves = Ranked.of(cells), np.random.default_rng(1), []
        for _ in range(_RESAMPLES):
            drawn = rng.binomial(whole_run.counts, 0.5)
            inside = max(round(self.events * drawn.sum() / whole_run.counts.sum()), 1)
            if drawn.any():
                half = whole_run._replace(counts=drawn).in_class(self.above, inside, rng)
                halves.append(half.cumulants(order, self.is_corrected))
        covariance = np.cov(np.transpose(halves)).reshape(order, order)

        needed = _FEWEST_SAMPLES * _EVENTS_PER_ORDER * np.arange(1, order + 1)
        lacks = (self.events < needed) & (np.arange(order) > 0) & self.is_corrected
        if lacks.any():
            names = listed([f"C{n + 1}" for n in np.flatnonzero(lacks)])
            warn(
                f"{names} could not be estimated from {self.events} events, since the bin width "
                f"correction divides them by their multiplicity; C{order} needs {needed[-1]}",
                InputWarning,
            )
        values[lacks] = covariance[lacks] = covariance[:, lacks] = np.nan
        return values, covariance

    def class_filter(
        self, cells: Cells, shares: tuple[float, float]
    ) -> Callable[[Array, Events], Events]:
        """Return a filter for the same collisions generated again, which keeps those of the class.

        It gives each its percentile: its rank by M within the class, which lies between `shares`.
        """
        kept, rng = self.kept(cells), np.random.default_rng(2)
        wanted, at_each = kept.cells, np.bincount(kept.multiplicities, kept.counts)
        above_each = self.events - at_each.cumsum()

        def keep_class_events(values: Array, batch: Events) -> Events:
            is_kept = []
            for cell in zip(batch.per_event["multiplicity"].tolist(), values.tolist(), strict=True):
                is_kept.append(wanted[cell] > 0)
                wanted[cell] -= 1
            inside = batch.only(np.array(is_kept))
            multiplicities = inside.per_event["multiplicity"]
            # Events with the same M are ranked by lot.
            ranks = above_each[multiplicities] + rng.random(inside.size) * at_each[multiplicities]
            percentiles = percentiles_within(shares, ranks / self.events)
            return inside._replace(per_event={**inside.per_event, "centrality": percentiles})

        return keep_class_events
