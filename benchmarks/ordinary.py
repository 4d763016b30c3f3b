"""Times of the default calculation to order 8, at settings that a physicist might ask for."""

import statistics
from collections import defaultdict
from collections.abc import Iterator

from benchmarks.timing import Row, duration, seconds
from tests.sweep.ordinary import KINDS, ordinary_case
from tests.sweep.verdicts import attempt


def rows() -> Iterator[Row]:
    yield "points", "median", "slowest of 50"
    times = defaultdict(list)
    for seed in range(10_000, 10_300):
        times[list(KINDS)[seed % len(KINDS)]].append(seconds(attempt, *ordinary_case(seed)))
    for kind, of_kind in times.items():
        yield kind, duration(statistics.median(of_kind)), duration(max(of_kind))
