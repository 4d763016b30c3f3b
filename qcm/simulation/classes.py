"""A class of centrality among generated collisions, and its cumulants as an experiment takes them.

The collisions are ranked by their multiplicity M. Those at an edge's M are shared by lot.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from qcm.base.errors import InputError, warn
from qcm.base.events import Events
from qcm.base.numerics.precision import Array
from qcm.simulation.statistics import k_statistics_of_samples

Cells = Mapping[tuple[int, int], int]  # (M, X) → number of events
_RESAMPLES, _MOST_LEFT_OUT = 200, 0.05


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
            own = slice(starts[edge], ends[edge])
            counts[own] = rng.multivariate_hypergeometric(counts[own], kept[edge])
        return self._replace(counts=counts)

    def cumulants(self, order: int, is_corrected: bool) -> tuple[Array, float]:
        """And the share of the events that C_order leaves out, since their M has too few."""
        samples = self.multiplicities * is_corrected
        sizes, each = k_statistics_of_samples(samples, self.values, self.counts, order)
        weights = sizes * (sizes >= np.arange(1, order + 1)[:, None])
        if not weights[-1].any():
            raise InputError(f"no multiplicity has the {order} events that C{order} needs")
        averages = (weights * np.nan_to_num(each)).sum(axis=1) / weights.sum(axis=1)
        return averages, 1 - weights[-1].sum() / sizes.sum()


class Sorting(NamedTuple):
    """How a run takes its class from all that it generated."""

    above: float
    events: int
    is_corrected: bool

    def kept(self, cells: Cells) -> Ranked:
        return Ranked.of(cells).in_class(self.above, self.events, np.random.default_rng(0))

    def estimates(self, cells: Cells, order: int) -> tuple[Array, Array]:
        """C_1 … C_order, and their covariance by the bootstrap, which lets the edges move too."""
        values, left_out = self.kept(cells).cumulants(order, self.is_corrected)
        if left_out > _MOST_LEFT_OUT:
            warn(
                f"C{order} leaves out {left_out:.0%} of the events, since their multiplicity has "
                f"fewer than {order}; generate more"
            )
        every, rng, repeated = Ranked.of(cells), np.random.default_rng(1), []
        total = every.counts.sum()
        for _ in range(_RESAMPLES):
            again = every._replace(counts=rng.multinomial(total, every.counts / total))
            inside = again.in_class(self.above, self.events, rng)
            repeated.append(inside.cumulants(order, self.is_corrected)[0])
        return values, np.cov(np.transpose(repeated)).reshape(order, order)

    def sieve(self, cells: Cells) -> Callable[[Array, Events], Events]:
        """For the same collisions generated again: it lets those of the class through."""
        wanted = self.kept(cells).cells

        def passed(values: Array, batch: Events) -> Events:
            is_kept = []
            for cell in zip(batch.per_event["multiplicity"].tolist(), values.tolist(), strict=True):
                is_kept.append(wanted[cell] > 0)
                wanted[cell] -= 1
            return batch.only(np.array(is_kept))

        return passed
