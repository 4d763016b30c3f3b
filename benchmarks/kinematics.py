"""What decay kinematics cost in time and memory, and how they change the cumulants."""

import resource
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import qcm
from benchmarks.timing import Row, seconds
from qcm.analysis.datasets import usual_cuts

_CUTS = {name: usual_cuts((name, "C1")).stated for name in ("net-proton", "net-kaon")}
_CUTS["net-charge"] = {"eta_max": 0.5, "pt_min": 0.2, "pt_max": 2}
# The ratios hardly depend on the source's size, and the errors of C3 and C4 shrink with it.
_PARTICIPANTS, _RUNS, _EVENTS = 34, 20, 100_000
_LARGEST_EVENTS = ["--x=5000", "--z=0.002", "--n-part=338", "--source-width=5", "--events=300"]


def rows() -> Iterator[Row]:
    yield "decay kinematics", "without", "with", "ratio"
    yield "memory for a Parquet file", *(f"{_peak_mb(on):.0f} MB" for on in (False, True)), "-"
    for observable in ("net-charge", "net-proton"):
        model = _model(19.6, observable)
        without, with_it = (_events_per_second(model, observable, on) for on in (False, True))
        name = f"{observable} events at 19.6 GeV"
        yield name, f"{without:,.0f}/s", f"{with_it:,.0f}/s", f"{with_it / without:.2f}"
    yield "change of", "C1, in %", "C2, in %", "C3/C2", "C4/C2"
    for energy in (7.7, 200):
        for observable in _CUTS:
            yield f"{observable}, {energy:g} GeV", *_changes(energy, observable)


def _model(energy: float, observable: str) -> qcm.Model:
    """Return the fitted model with a fixed number of participants."""
    settings: dict[str, Any] = {"estimator": "none", "n_part_variance": 0, **_CUTS[observable]}
    with warnings.catch_warnings(action="ignore"):
        return qcm.calibrate(energy, observable=observable, fluctuations="rapidity", **settings)


def _peak_mb(kinematics: bool) -> float:
    """Run a simulation into a Parquet file, and return its peak memory in MB.

    The system reports the largest of all child processes so far, so measure the smaller one first.
    """
    command = [sys.executable, "-m", "qcm", "simulate", "--fluctuations=rapidity"]
    with tempfile.TemporaryDirectory() as folder:
        options = [f"--events-file={folder}/e.parquet", *["--decay-kinematics"] * kinematics]
        subprocess.run([*command, *_LARGEST_EVENTS, *options], check=True, capture_output=True)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024


def _events_per_second(model: qcm.Model, observable: str, kinematics: bool) -> float:
    def run(events: int) -> None:
        qcm.simulate(model, observable, events=events, decay_kinematics=kinematics)

    run(10)
    return 20_000 / seconds(run, 20_000)


def _changes(energy: float, observable: str) -> Iterator[str]:
    """Yield how kinematics change C1, C2, C3/C2 and C4/C2, each as text with its error.

    The changes come from pairs of runs that have the same hadrons.
    """
    whole = _model(energy, observable)
    assert whole.n_part
    model = replace(whole, x=whole.x * _PARTICIPANTS / whole.n_part, n_part=_PARTICIPANTS)
    changes = []
    for seed in range(_RUNS):
        before, after = (
            qcm.simulate(model, observable, events=_EVENTS, seed=seed, decay_kinematics=on)
            for on in (False, True)
        )
        in_percent = [100 * (after[n] / before[n] - 1) for n in (1, 2)]
        changes.append([*in_percent, *(after.ratio(n, 2) - before.ratio(n, 2) for n in (3, 4))])
    errors = np.std(changes, axis=0, ddof=1) / np.sqrt(_RUNS)
    for change, error, digits in zip(np.mean(changes, axis=0), errors, (2, 2, 3, 3), strict=True):
        yield f"{change:+.{digits}f} ± {error:.{digits}f}"
