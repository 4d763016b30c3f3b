"""Running the generator in batches, on any number of cores or shards."""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
from tqdm import tqdm

from qcm import limits
from qcm.errors import integer_within
from qcm.files.atomic import PathLike
from qcm.model import Model, plain_settings
from qcm.numerics.precision import Array
from qcm.options import order_option
from qcm.particles import FLAVOURS, PARTICLES
from qcm.simulation.estimate import Simulation, summarise
from qcm.simulation.kernel import generate
from qcm.simulation.plan import make_plan, step_tables
from qcm.simulation.quark_numbers import draw_quark_numbers, on_lattice

# Each batch has its own seed, so this number is part of what a seed means.
_BATCH = 8192


def simulate(
    model: Model,
    observable: str = "net-proton",
    order: int = 4,
    *,
    events: int = 100_000,
    seed: int = 0,
    cores: int = 1,
    events_file: PathLike | None = None,
    progress: bool = False,
) -> Simulation:
    """Generate events, and estimate the observable's cumulants with their errors.

    Parameters
    ----------
    seed
        Fixes the result, whatever the number of `cores`.
    events_file
        A Parquet file for each event's quark numbers and species counts.
    progress
        Show a progress bar on runs of more than a few seconds.
    """
    order = order_option(order)
    events = integer_within("events", events, limits.MIN_EVENTS, limits.MAX_EVENTS)
    seed = integer_within("seed", seed, 0, limits.MAX_SEED)
    cores = integer_within("cores", cores, 1, limits.MAX_CORES)
    model._weights(observable)
    model = on_lattice(model)
    histogram = fill_histogram(
        model, observable, events, seed, cores=cores, events_file=events_file, progress=progress
    )
    return summarise(model, histogram, order)


def fill_histogram(
    model: Model,
    observable: str,
    events: int,
    seed: int | Sequence[int],
    *,
    shard: tuple[int, int] = (0, 1),
    cores: int = 1,
    events_file: PathLike | None = None,
    progress: bool = False,
) -> Counter[int]:
    """The observable's histogram in shard i of n. The shards add up to the whole run."""
    weights = model._weights(observable)
    species = list(PARTICLES if events_file else weights)
    factors = np.array([weights.get(name, 0) for name in species], dtype=np.int64)
    plan, steps = tuple(make_plan(model, species)), step_tables(model._system.depth)

    def run_batch(start: int) -> tuple[Array, Array]:
        size = min(_BATCH, events - start)
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=[start // _BATCH]))
        numbers = draw_quark_numbers(model, size, rng)
        counts = np.empty((size, len(species)), dtype=np.int64)
        generate(rng.integers(2**64, size=size, dtype=np.uint64), numbers, steps, plan, counts)
        return numbers, counts

    histogram: Counter[int] = Counter()
    starts = range(shard[0] * _BATCH, events, shard[1] * _BATCH)
    with ExitStack() as stack:
        total = min(events, len(starts) * _BATCH)
        bar = stack.enter_context(
            tqdm(total=total, unit=" events", unit_scale=True, delay=3, disable=not progress)
        )
        if events_file:
            from qcm.files.store import streaming

            names = [f"N_{flavour}" for flavour in FLAVOURS]
            names += [f"decayed_{name}" if name in model._decays else name for name in species]
            parameters = plain_settings(model) | {"events": events, "seed": seed}
            write = stack.enter_context(streaming(events_file, "events", names, parameters))
        for numbers, counts in _in_order(run_batch, starts, cores):
            values, frequencies = np.unique(counts @ factors, return_counts=True)
            histogram.update(dict(zip(values.tolist(), frequencies.tolist(), strict=True)))
            if events_file:
                write(np.hstack([numbers, counts]))
            bar.update(len(counts))
    return histogram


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
