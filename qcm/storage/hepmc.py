"""Whole events as HepMC3: two beams that meet in one vertex, and a vertex for each real decay."""

import io
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, BinaryIO

import numpy as np

from qcm import __version__
from qcm.base.errors import InputError
from qcm.base.events import Beams, Events, Record, percentiles_within
from qcm.base.numerics.precision import Array

_FINAL, _BEAM = 1, 4
_PB_PER_MB = 1e9


@contextmanager
def hepmc_writer(file: BinaryIO, parameters: Mapping[str, Any]) -> Iterator[Record]:
    """Yield a function that writes a batch of events to `file` as HepMC3.

    The line that ends the listing is written only if the block succeeds, so that a reader can tell
    an interrupted stream from a whole one.
    """
    try:
        import pyhepmc
    except ImportError:
        raise InputError("HepMC3 files need pyhepmc: pip install pyhepmc") from None
    run, beams = pyhepmc.GenRunInfo(), Beams(**parameters["beams"])
    run.tools = [("qcm", __version__, parameters["caveat"])]
    run.weight_names = ["Default"]
    run.attributes["settings"] = json.dumps(parameters, sort_keys=True)
    run.attributes["beams"] = beams.meaning
    masses, number = {int(code): mass for code, mass in parameters["masses"].items()}, 0
    rng = np.random.default_rng(parameters["seed"])
    # HepMC3's stream swallows whatever a write raises, Ctrl-C included. So it writes to memory.
    text = io.BytesIO()

    def pass_on() -> None:
        file.write(text.getvalue())
        text.seek(0)
        text.truncate()

    def append(batch: Events) -> None:
        nonlocal number
        # Without an estimator nothing ranks the events, so each gets a percentile by lot.
        by_lot = {"centrality": percentiles_within(beams.shares, rng.random(batch.size))}
        ranked = batch._replace(per_event=by_lot | dict(batch.per_event))
        for event in _events(ranked, masses, beams):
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
    """Yield each event of a batch as a `pyhepmc.GenEvent`."""
    import pyhepmc

    assert batch.ends is not None
    of_beams = _beam_columns(beams)
    for place, (start, end) in enumerate(pairwise(batch.ends)):
        particles = {name: column[start:end] for name, column in batch.per_particle.items()}
        pairs = zip(of_beams, _four_momenta(particles, masses), strict=True)
        event = pyhepmc.GenEvent()
        event.from_hepevt(0, *(np.append(*pair) for pair in pairs), **_links(particles))
        if "parent" not in particles:
            written = event.particles
            for fed in np.flatnonzero(particles["from_weak_decay"]).tolist():
                written[fed + 2].attributes["from_weak_decay"] = 1
        numbers = {name: values[place] for name, values in batch.per_event.items()}
        event.heavy_ion = _heavy_ion(numbers, beams)
        for name in numbers.keys() - {"centrality"}:
            event.attributes[name] = int(numbers[name])
        yield event


def _heavy_ion(numbers: Mapping[str, Any], beams: Beams) -> Any:
    """Return an event's `GenHeavyIon`. What the model does not know stays at −1."""
    import pyhepmc

    # The model does not know to which nucleus a participant belongs.
    ion, n_part = pyhepmc.GenHeavyIon(), int(numbers["n_part"])
    ion.Npart_proj, ion.Npart_targ = n_part - n_part // 2, n_part // 2
    ion.centrality = numbers["centrality"]
    ion.user_cent_estimate = numbers.get("multiplicity", -1)
    ion.sigma_inel_NN = beams.sigma_nn or -1
    return ion


def _beam_columns(beams: Beams) -> list[list[float]]:
    """Return the beams in HEPEVT's columns. They are massless, since Rivet keeps only their p_z."""
    rows = [(0, 0, side * beams.energy, beams.energy, 0, beams.pdg, _BEAM) for side in (1, -1)]
    return list(map(list, zip(*rows, strict=True)))


def _links(particles: Mapping[str, Array]) -> dict[str, Array]:
    """Return the keywords of `from_hepevt` for the particles' parents, and any vertex positions.

    HEPEVT counts particles from 1, and the two beams come first.
    """
    parents = np.tile([1, 2], (len(particles["pdg"]) + 2, 1))
    parents[:2] = 0
    if "parent" not in particles:
        return {"parents": parents}
    daughters = np.flatnonzero(particles["parent"] >= 0)
    parents[daughters + 2] = particles["parent"][daughters, None] + 3
    places = {name: np.append([0, 0], particles[name]) for name in ("vx", "vy", "vz", "vt")}
    return {"parents": parents, **places}


def _four_momenta(particles: Mapping[str, Array], masses: Mapping[int, float]) -> tuple[Array, ...]:
    """Return HEPEVT's columns: px, py, pz, E, m, the code and the status."""
    codes, pt, y, phi = (particles[name] for name in ("pdg", "pt", "y", "phi"))
    if "mass" in particles:
        mass, status = particles["mass"], particles["status"]
    else:
        distinct, which = np.unique(codes, return_inverse=True)
        mass = np.array([masses[code] for code in distinct.tolist()])[which]
        status = np.full_like(codes, _FINAL)
    transverse = np.hypot(pt, mass)
    momentum = pt * np.cos(phi), pt * np.sin(phi), transverse * np.sinh(y), transverse * np.cosh(y)
    return *momentum, mass, codes, status
