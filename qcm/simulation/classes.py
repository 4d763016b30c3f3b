"""The selection of a centrality class from generated collisions, and its cumulants.

As in an experiment, the collisions are ranked by their reference multiplicity M. Of the collisions
whose M lies on an edge of the class, a random part is kept. X is the observable. A sample is a
group of events with the same or neighbouring M: the bin width correction takes the cumulants in
each sample, and averages them.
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
# A sample for C_n has at least n × _EVENTS_PER_ORDER events, and a class needs _FEWEST_SAMPLES.
_EVENTS_PER_ORDER, _FEWEST_SAMPLES = 5, 4


class Ranked(NamedTuple):
    """A histogram of (M, X) as three arrays with one entry for each cell, largest M first."""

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
        """Return the histogram of the `events` that follow the top share `above` of all events.

        The cells outside the class stay, with a count of 0.
        """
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
        """Return C_1 … C_order of X, with the bin width correction if `is_corrected`.

        Without the correction all events form one sample. C_n is NaN if a sample has fewer than n
        events.
        """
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
        """Return each cell's X minus its linear trend in M, which would widen a mixed sample."""
        centred = self.multiplicities - np.average(self.multiplicities, weights=self.counts)
        spread = self.counts @ centred**2
        return self.values - centred * (self.counts @ (centred * self.values)) / (spread or 1)

    def samples(self, fewest: int) -> Array:
        """Return the number of each cell's sample, for samples of at least `fewest` events.

        A multiplicity with too few events is joined with the next lower ones. Leaving it out would
        bias the average, since the rare multiplicities are the largest.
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
    """The way in which a run selects its centrality class from all generated collisions."""

    above: float  # the share of the generated collisions that are more central than the class
    events: int  # the number of events in the class
    is_corrected: bool  # whether the bin width correction applies

    def kept(self, cells: Cells) -> Ranked:
        """Return the histogram of the events in the class, which is the same in every call."""
        return Ranked.of(cells).in_class(self.above, self.events, np.random.default_rng(0))

    def estimates(self, cells: Cells, order: int) -> tuple[Array, Array]:
        """Return the class's C_1 … C_order, and their covariance of shape (order, order).

        A cumulant that has too few events is NaN, with a warning. The covariance is the scatter
        between random halves of the run, each of which finds the class's edges anew. The
        bootstrap's resamples would hold some events twice, and so narrow the small samples.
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
                f"{names} could not be estimated from {self.events} events, because the bin "
                "width correction takes the cumulants separately in groups of events of similar "
                f"multiplicity; for C{order}, ask for at least {needed[-1]} events",
                InputWarning,
            )
        values[lacks] = covariance[lacks] = covariance[:, lacks] = np.nan
        return values, covariance

    def class_filter(
        self, cells: Cells, shares: tuple[float, float]
    ) -> Callable[[Array, Events], Events]:
        """Return a filter that keeps the class's events when the run is generated a second time.

        The filter takes a batch's values of X and its events. It gives each kept event a
        `centrality`: its percentile by rank in M, between the class's edges `shares`.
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
