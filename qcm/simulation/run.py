"""Running the generator in batches, on any number of cores or shards."""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np

from qcm.base.events import Events
from qcm.base.numerics.precision import Array
from qcm.base.progress import progress_bar
from qcm.physics.observables.weights import observable_weights
from qcm.physics.resolved_model import ResolvedModel
from qcm.simulation.classes import Sorting
from qcm.simulation.collisions.batches import Collisions, reach_of
from qcm.simulation.compiling import one_at_a_time
from qcm.simulation.windows import Windows

_Batch = tuple[Array, Events]  # each event's value of the observable, and what a file holds


def fill_histogram(
    resolved: ResolvedModel,
    observable: str,
    events: int,
    seed: int | Sequence[int],
    *,
    shard: tuple[int, int] = (0, 1),
    cores: int = 1,
    record: Callable[[Events], None] | None = None,
    progress: bool = False,
    kinematics: bool = False,
) -> Counter[Any]:
    """Generate events, and return how many have each value X of the observable.

    With `shard` = (i, n), only every n-th batch from batch i on is generated. The shards'
    histograms add up to that of the whole run. `record` is called with each batch of events.

    For a model that selects a centrality class, the keys are pairs (M, X) with the multiplicity M.
    The histogram then has all collisions that it takes to get `events` in the class, and `sorting`
    picks the class from it.
    """
    weights = observable_weights(observable, resolved.spectrum)
    generate = partial(_generate_batches, seed=seed, shard=shard, cores=cores, progress=progress)
    # Which events are in a class is known only at the end, so a file needs them a second time.
    batches = _compiled_generator(
        resolved, weights, bool(record) and not resolved.selection, kinematics
    )
    drawn = reach_of(resolved, kinematics).needed_for(events) if resolved.selection else events
    histogram: Counter[Any] = Counter()
    for values, batch in generate(batches, drawn):
        if resolved.selection:
            multiplicities = batch.per_event["multiplicity"].tolist()
            histogram.update(zip(multiplicities, values.tolist(), strict=True))
        else:
            distinct, frequencies = np.unique(values, return_counts=True)
            histogram.update(dict(zip(distinct.tolist(), frequencies.tolist(), strict=True)))
            if record:
                record(batch)
    if record and resolved.selection:
        class_filter = sorting(resolved, events, kinematics).class_filter(
            histogram, resolved.selection.shares
        )
        for values, batch in generate(
            _compiled_generator(resolved, weights, True, kinematics), drawn
        ):
            if (kept := class_filter(values, batch)).size:
                record(kept)
    return histogram


def sorting(resolved: ResolvedModel, events: int, kinematics: bool = False) -> Sorting:
    """Return the rule that picks so many `events` of the class from all generated ones."""
    assert resolved.selection
    # `reach_of` generates trial events, so compile the loop under its lock first.
    _compiled_generator(resolved, {}, False, kinematics)
    return Sorting(
        reach_of(resolved, kinematics).shares[0], events, resolved.selection.is_corrected
    )


def _compiled_generator(
    resolved: ResolvedModel, weights: Mapping[str, int], is_written: bool, kinematics: bool
) -> Collisions | Windows:
    """Return the model's generator, with its loop compiled or loaded from the cache."""
    batches = (
        Collisions(resolved, weights, is_written, kinematics)
        if resolved.has_rapidities
        else Windows(resolved, weights, is_written)
    )
    with one_at_a_time(type(batches).__name__):
        # This only compiles or loads the code.
        batches.draw(1, np.random.default_rng(0))
    return batches


def _generate_batches(
    batches: Collisions | Windows,
    events: int,
    *,
    seed: int | Sequence[int],
    shard: tuple[int, int],
    cores: int,
    progress: bool,
) -> Iterator[_Batch]:
    """Yield a shard's batches in order. Each is seeded by `seed` and its place in the whole run."""

    def run_batch(start: int) -> _Batch:
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=[start // batches.size]))
        return batches.draw(min(batches.size, events - start), rng)

    starts = range(shard[0] * batches.size, events, shard[1] * batches.size)
    total = min(events, len(starts) * batches.size)
    with progress_bar(progress, "events", total, unit_scale=True) as bar:
        for values, batch in _map_in_order(run_batch, starts, cores):
            yield values, batch
            bar.update(len(values))


def _map_in_order(run: Callable[[int], _Batch], starts: range, cores: int) -> Iterator[_Batch]:
    """Yield `run(start)` for each start, computed on threads with few batches in memory at once."""
    with ThreadPoolExecutor(cores) as pool:
        running: deque[Future[_Batch]] = deque()
        for start in starts:
            running.append(pool.submit(run, start))
            if len(running) > cores:
                yield running.popleft().result()
        yield from (future.result() for future in running)
