"""Running the generator in batches, on any number of cores or shards."""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np
from tqdm import tqdm

from qcm.base.numerics.precision import Array
from qcm.physics.hadrons.particles import FLAVOURS
from qcm.physics.observables.weights import observable_weights
from qcm.physics.point import Point
from qcm.simulation.compiling import one_at_a_time
from qcm.simulation.kernel import generate
from qcm.simulation.plan import make_plan, step_tables
from qcm.simulation.quark_numbers import draw_quark_numbers

# Each batch has its own seed, so this number is part of what a seed means.
_BATCH = 8192


def fill_histogram(
    point: Point,
    observable: str,
    events: int,
    seed: int | Sequence[int],
    *,
    shard: tuple[int, int] = (0, 1),
    cores: int = 1,
    record: Callable[[Array], None] | None = None,
    progress: bool = False,
) -> Counter[int]:
    """The observable's histogram in shard i of n. The shards add up to the whole run.

    `record` is given each batch of events, with the columns of `event_columns`.
    """
    weights = observable_weights(observable, point.spectrum)
    species = list(point.spectrum.countable if record else weights)
    factors = np.array([weights.get(name, 0) for name in species], dtype=np.int64)
    names = [name for each in species for name in point.spectrum.counted_as(each)]
    plan, steps = tuple(make_plan(point.spectrum, names)), step_tables(point.depth)

    with one_at_a_time():
        # No events, so this only compiles or loads the code.
        nothing = np.empty((0, 6), np.int64)
        generate(np.empty(0, np.uint64), nothing, steps, plan, nothing)

    def run_batch(start: int) -> tuple[Array, Array]:
        size = min(_BATCH, events - start)
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=[start // _BATCH]))
        numbers = draw_quark_numbers(point, size, rng)
        counts = np.empty((size, len(names)), dtype=np.int64)
        generate(rng.integers(2**64, size=size, dtype=np.uint64), numbers, steps, plan, counts)
        if len(names) > len(species):
            counts = counts.reshape(size, len(species), -1).sum(axis=2)
        return numbers, counts

    histogram: Counter[int] = Counter()
    starts = range(shard[0] * _BATCH, events, shard[1] * _BATCH)
    total = min(events, len(starts) * _BATCH)
    with tqdm(total=total, unit=" events", unit_scale=True, delay=3, disable=not progress) as bar:
        for numbers, counts in _in_order(run_batch, starts, cores):
            values, frequencies = np.unique(counts @ factors, return_counts=True)
            histogram.update(dict(zip(values.tolist(), frequencies.tolist(), strict=True)))
            if record:
                record(np.hstack([numbers, counts]))
            bar.update(len(counts))
    return histogram


def event_columns(point: Point) -> list[str]:
    decayed = point.spectrum.decays
    species = [f"decayed_{name}" if name in decayed else name for name in point.spectrum.countable]
    return [f"N_{flavour}" for flavour in FLAVOURS] + species


def _in_order(
    run: Callable[[int], tuple[Array, Array]], starts: range, cores: int
) -> Iterator[tuple[Array, Array]]:
    """`map` on threads, with only a few batches in memory at a time."""
    with ThreadPoolExecutor(cores) as pool:
        running: deque[Future[tuple[Array, Array]]] = deque()
        for start in starts:
            running.append(pool.submit(run, start))
            if len(running) > cores:
                yield running.popleft().result()
        yield from (future.result() for future in running)
