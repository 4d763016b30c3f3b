"""Times of the saddle point on one core of a warm process, including the making of the `Model`."""

import statistics
import tracemalloc
from collections.abc import Callable, Iterator

import numpy as np

import qcm
from benchmarks.timing import Row, duration, seconds


def _model(z: float, x: float = 5000) -> qcm.Model:
    return qcm.Model(x=x, z=z, expansion="saddle")


WORK: dict[str, Callable[[float], object]] = {
    "net-proton C1-C4": lambda z: _model(z).cumulants(),
    "the same with excited states": lambda z: qcm.Model(
        z=z, excited_ratio=0.3, expansion="saddle"
    ).cumulants(),
    "net-charge C1-C8": lambda z: _model(z).cumulants("net-charge", 8),
    "net-charge C1-C12": lambda z: _model(z).cumulants("net-charge", 12),
    "the same at x = 1,000,000": lambda z: _model(z, 1e6).cumulants("net-charge", 12),
    "fit_z": lambda z: qcm.fit_z(((1 - z) / (1 + z)) ** 5, 0.001),
    "yields()": lambda z: _model(z).yields(),
    "net-proton distribution": lambda z: _model(z).distribution(),
}


def rows() -> Iterator[Row]:
    yield "work", "median", "slowest tenth", "peak MB allocated"
    for name, work in WORK.items():
        work(0.011)
        times = [seconds(work, z) for z in np.linspace(0.003, 0.459, 100).tolist()]
        yield name, duration(statistics.median(times)), duration(sorted(times)[90]), "-"

    def scan() -> None:
        qcm.scan(z=np.linspace(0, 0.5, 10_000), progress=False)

    times = [seconds(scan) for _ in range(3)]
    tracemalloc.start()
    scan()
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    yield "scan of 10,000 points", duration(statistics.median(times)), "-", f"{peak:.1f}"
