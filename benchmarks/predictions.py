"""Times of `qcm predict` as a user runs it, each in a new process."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial

from benchmarks.timing import Row, duration, seconds
from qcm.studies.comparison.measurements import BEST_MEASURED

CLASSES = "--centrality=0-5%,5-10%,10-20%,20-30%,30-40%,40-50%,50-60%"
RATIO = "net-proton C4/C2", "--no-band"
WORK = {
    "the seven ratios at 11 energies, with bands": [" ".join(each) for each in BEST_MEASURED],
    "one ratio at 11 energies, 7 classes and 5 windows": [
        *(*RATIO, CLASSES),
        "--y-max=0.1,0.2,0.3,0.4,0.5",
    ],
    "one ratio at 11 energies in 1 window": [*RATIO],
    "the same in 10 windows": [*RATIO, "--y-max=0.1,0.2,0.3,0.4,0.5", "--pt-max=1.5,2"],
}


def rows() -> Iterator[Row]:
    yield "qcm predict", "time"
    for name, words in WORK.items():
        command = [sys.executable, "-m", "qcm", "predict", *words]
        run = partial(subprocess.run, command, check=True, capture_output=True)
        yield name, duration(seconds(run))
