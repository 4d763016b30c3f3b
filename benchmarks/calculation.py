"""Times of one calculation on one core of a warm process, at values of z that are not cached."""

import statistics
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import qcm
from benchmarks.timing import Row, duration, seconds

# The range of the beam energy scan, and z ≈ 0, which is the slowest.
Z_VALUES = (0.003, 0.027, 0.075, 0.114, 0.165, 0.21, 0.27, 0.33, 0.459)


def _distribution(x: int, z: float) -> Any:
    excess = 3 * round(x * z / 6)
    return qcm.antibaryon_distribution(x // 2 + excess, x // 2 - excess)


WORK: dict[str, Callable[[int, float], Any]] = {
    "net-proton C1-C4": lambda x, z: qcm.Model(x=x, z=z).cumulants(),
    "net-proton C1-C6": lambda x, z: qcm.Model(x=x, z=z).cumulants(order=6),
    "net-charge C1-C4": lambda x, z: qcm.Model(x=x, z=z).cumulants("net-charge"),
    "distribution of N_B̄": _distribution,
}


def rows() -> Iterator[Row]:
    yield "work", "x", "median", "slowest", "peak MB allocated"
    for name, work in WORK.items():
        for x in (5000, 50_000):
            work(x, 0.011)
            # Three new values near each z, so that one hiccup of the machine does not count.
            times = [
                statistics.median(seconds(work, x, z + step) for step in (0, 0.0012, 0.0024))
                for z in Z_VALUES
            ]
            tracemalloc.start()
            work(x, 0.05)
            peak = tracemalloc.get_traced_memory()[1] / 2**20
            tracemalloc.stop()
            yield (
                name,
                f"{x:,}",
                duration(statistics.median(times)),
                duration(max(times)),
                f"{peak:.1f}",
            )
    for x in (5000, 50_000):
        rates = [event_rate(x, z) for z in (0.027, 0.21, 0.459)]
        yield (
            "simulation",
            f"{x:,}",
            *(f"{r:,.0f}/s" for r in (statistics.median(rates), min(rates))),
            "-",
        )


def event_rate(x: int, z: float) -> float:
    """Return the events of a closed window that one core generates in a second."""
    model, events = qcm.Model(x=x, z=z), 10**9 // x
    with warnings.catch_warnings(action="ignore", category=qcm.LatticeWarning):
        qcm.simulate(model, events=100)
        return events / seconds(lambda: qcm.simulate(model, events=events))
