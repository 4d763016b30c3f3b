"""Running the generator in batches, on any number of cores or shards."""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from qcm.base.events import Events
from qcm.base.numerics.precision import Array
from qcm.base.progress import progress_bar
from qcm.physics.observables.weights import observable_weights
from qcm.physics.point import Point
from qcm.simulation.collisions.batches import Collisions
from qcm.simulation.compiling import one_at_a_time
from qcm.simulation.windows import Windows

_Batch = tuple[Array, Events]  # each event's value of the observable, and what a file holds


def fill_histogram(
    point: Point,
    observable: str,
    events: int,
    seed: int | Sequence[int],
    *,
    shard: tuple[int, int] = (0, 1),
    cores: int = 1,
    record: Callable[[Events], None] | None = None,
    progress: bool = False,
) -> Counter[int]:
    """The observable's histogram in shard i of n. The shards add up to the whole run."""
    kind = Collisions if point.has_rapidities else Windows
    batches = kind(point, observable_weights(observable, point.spectrum), record is not None)
    with one_at_a_time(kind.__name__):
        # This only compiles or loads the code.
        batches.draw(1, np.random.default_rng(0))

    def run_batch(start: int) -> _Batch:
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=[start // batches.size]))
        return batches.draw(min(batches.size, events - start), rng)

    histogram: Counter[int] = Counter()
    starts = range(shard[0] * batches.size, events, shard[1] * batches.size)
    total = min(events, len(starts) * batches.size)
    with progress_bar(progress, "events", total, unit_scale=True) as bar:
        for observed, batch in _in_order(run_batch, starts, cores):
            values, frequencies = np.unique(observed, return_counts=True)
            histogram.update(dict(zip(values.tolist(), frequencies.tolist(), strict=True)))
            if record:
                record(batch)
            bar.update(len(observed))
    return histogram


def _in_order(run: Callable[[int], _Batch], starts: range, cores: int) -> Iterator[_Batch]:
    """`map` on threads, with only a few batches in memory at a time."""
    with ThreadPoolExecutor(cores) as pool:
        running: deque[Future[_Batch]] = deque()
        for start in starts:
            running.append(pool.submit(run, start))
            if len(running) > cores:
                yield running.popleft().result()
        yield from (future.result() for future in running)
