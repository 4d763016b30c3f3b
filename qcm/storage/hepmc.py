"""Whole events as HepMC3: two beams that meet in one vertex, from which all particles come."""

import io
import json
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, BinaryIO

import numpy as np

from qcm import __version__
from qcm.base.errors import InputError
from qcm.base.events import CAVEAT, Beams, Events, Record
from qcm.base.numerics.precision import Array

_FINAL, _BEAM = 1, 4
_PB_PER_MB = 1e9


@contextmanager
def hepmc_writer(file: BinaryIO, parameters: Mapping[str, Any]) -> Iterator[Record]:
    """The listing gets its last line only if the block succeeds."""
    try:
        import pyhepmc
    except ImportError:
        raise InputError("HepMC3 files need pyhepmc: pip install pyhepmc") from None
    run, beams = pyhepmc.GenRunInfo(), Beams(**parameters["beams"])
    run.tools = [("qcm", __version__, CAVEAT)]
    run.weight_names = ["Default"]
    run.attributes["settings"] = json.dumps(parameters, sort_keys=True)
    run.attributes["beams"] = beams.meaning
    masses, number = {int(code): mass for code, mass in parameters["masses"].items()}, 0
    # HepMC3's stream swallows whatever a write raises, Ctrl-C included. So it writes to memory.
    text = io.BytesIO()

    def pass_on() -> None:
        file.write(text.getvalue())
        text.seek(0)
        text.truncate()

    def append(batch: Events) -> None:
        nonlocal number
        for event in _events(batch, masses, beams):
            event.event_number, event.run_info, event.weights = number, run, [1.0]
            if beams.cross_section:
                event.cross_section = pyhepmc.GenCrossSection()
                event.cross_section.set_cross_section(beams.cross_section * _PB_PER_MB, 0.0)
            writer.write(event)
            pass_on()
            number += 1

    with pyhepmc.open(text, "w") as writer:
        yield append
    pass_on()


def _events(batch: Events, masses: Mapping[int, float], beams: Beams) -> Iterator[Any]:
    import pyhepmc

    assert batch.ends is not None
    columns, of_beams = _four_momenta(batch.per_particle, masses), _beam_columns(beams)
    for place, (start, end) in enumerate(pairwise(batch.ends)):
        own = [np.append(a, b[start:end]) for a, b in zip(of_beams, columns, strict=True)]
        parents = np.tile([1, 2], (len(own[0]), 1))
        parents[:2] = 0
        event = pyhepmc.GenEvent()
        event.from_hepevt(0, *own, parents)
        particles = event.particles
        for fed in np.flatnonzero(batch.per_particle["from_weak_decay"][start:end]).tolist():
            particles[fed + 2].attributes["from_weak_decay"] = 1
        for name, values in batch.per_event.items():
            event.attributes[name] = int(values[place])
        # The model does not know to which nucleus a participant belongs.
        ion, n_part = pyhepmc.GenHeavyIon(), int(batch.per_event["n_part"][place])
        ion.Npart_proj, ion.Npart_targ = n_part - n_part // 2, n_part // 2
        event.heavy_ion = ion
        yield event


def _beam_columns(beams: Beams) -> list[list[float]]:
    along = math.sqrt(beams.energy**2 - beams.mass**2)
    rows = [(0, 0, side * along, beams.energy, beams.mass, beams.pdg, _BEAM) for side in (1, -1)]
    return list(map(list, zip(*rows, strict=True)))


def _four_momenta(particles: Mapping[str, Array], masses: Mapping[int, float]) -> tuple[Array, ...]:
    """HEPEVT's columns: px, py, pz, E, m, the code and the status."""
    codes, pt, y, phi = (particles[name] for name in ("pdg", "pt", "y", "phi"))
    distinct, which = np.unique(codes, return_inverse=True)
    mass = np.array([masses[code] for code in distinct.tolist()])[which]
    transverse = np.hypot(pt, mass)
    momentum = pt * np.cos(phi), pt * np.sin(phi), transverse * np.sinh(y), transverse * np.cosh(y)
    return *momentum, mass, codes, np.full_like(codes, _FINAL)
