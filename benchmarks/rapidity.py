"""Times of the `rapidity` model's calculation and events, on one core of a warm process."""

import statistics
import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

import qcm
from benchmarks.calculation import event_rate
from benchmarks.timing import Row, duration, seconds
from qcm.model.model import resolve
from qcm.simulation.collisions.batches import Collisions

# Thermal-FIST 1.6 made 0.93 million final particles a second, with momenta and decays, in a run in
# which qcm made 200,000 closed windows a second at x = 5000.
_THERMAL_FIST_PER_WINDOW = 0.93e6 / 200_000
_SOURCE = qcm.Model(fluctuations="rapidity", x=1200, z=0.19, n_part=338, source_width=1, blur=0.63)
_STAR = replace(_SOURCE, y_max=0.5, pt_min=0.4, pt_max=2)
_CLASSES = [f"{low}-{high}%" for low, high in pairwise((0, 5, *range(10, 90, 10)))]


def _in_classes(classes: list[str], z: float) -> None:
    model = replace(_STAR, z=z, temperature=0.1 + z / 10, estimator="RefMult3X")
    with warnings.catch_warnings(action="ignore", category=qcm.ConvergenceWarning):
        for name in classes:
            replace(model, centrality=name).cumulants()


def rows() -> Iterator[Row]:
    yield "work", "time", "against Thermal-FIST"
    _STAR.cumulants()
    steps = np.linspace(0.01, 0.1, 30).tolist()
    work = {
        "net-proton C1-C4, all settings new": lambda s: replace(
            _STAR, z=0.1 + s, temperature=0.1 + s / 5
        ),
        "the same at another z": lambda s: replace(_STAR, z=0.1 + s),
        "the same at another y_max": lambda s: replace(_STAR, y_max=0.2 + 3 * s),
    }
    for name, model_at in work.items():
        times = [seconds(lambda s, at=model_at: at(s).cumulants(), step) for step in steps]
        yield name, duration(statistics.median(times)), "-"
    for name, classes in (("one class", _CLASSES[:1]), ("nine classes", _CLASSES)):
        times = [seconds(_in_classes, classes, 0.1 + s + len(classes) / 1e5) for s in steps[:9]]
        yield f"C1-C4 in {name}, all settings new", duration(statistics.median(times)), "-"
    yield "net-proton distribution", duration(seconds(_STAR.distribution)), "-"

    baseline = _THERMAL_FIST_PER_WINDOW * event_rate(5000, 0.21)
    for model in (_STAR, replace(_STAR, x=5000, z=0.002, source_width=4)):
        sample = Collisions(resolve(model), {}, True).draw(20, np.random.default_rng(0))[1]
        particles = len(sample.per_particle["pdg"]) / sample.size
        events = int(3e7 / particles)
        time = seconds(lambda m=model, n=events: qcm.simulate(m, "net-charge", events=n))
        rate = particles * events / time
        name = f"net charge in events of {particles:,.0f} particles"
        yield name, f"{rate / 1e6:.1f} million particles/s", f"{rate / baseline:.1f} times"
