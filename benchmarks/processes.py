"""Times and memory of whole commands. A cold run has an empty folder and nothing compiled."""

import statistics
from collections.abc import Iterator
from tempfile import TemporaryDirectory

from benchmarks.timing import Row, duration, time_process

_COLD_RUNS = {"one energy": ["--config", "energies=19.6"], "the paper": ["paper"], "everything": []}


def rows() -> Iterator[Row]:
    yield "command", "time", "peak MB of the largest process"
    for command in ("--help", "cumulants --z 0.21", "cumulants --z 0.21 --expansion saddle"):
        times, sizes = zip(
            *(time_process(["-m", "qcm", *command.split()]) for _ in range(5)), strict=True
        )
        yield f"qcm {command}", duration(statistics.median(times)), f"{max(sizes):.0f}"
    for name, arguments in _COLD_RUNS.items():
        with TemporaryDirectory() as folder:
            run = ["-m", "qcm", "run", "-j8", *arguments]
            again = [] if arguments else ["nothing to do"]
            for label in (f"cold, {name}", *again):
                time, size = time_process(run, folder, NUMBA_CACHE_DIR=f"{folder}/.numba")
                yield label, duration(time), f"{size:.0f}"
