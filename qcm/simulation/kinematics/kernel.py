"""The compiled loop over collisions whose decays have kinematics.

A primary hadron's cascade is made in four steps: its channels, its masses, its momenta, and the
count. Momenta are kept in the frame in which the primary has no rapidity, which loses no digits.
"""

import math
from typing import Any

import numpy as np

from qcm.base.numerics.precision import Array
from qcm.simulation.collisions.kernel import (
    AZIMUTH,
    BLUR,
    CHOICES,
    DAUGHTERS,
    combine_partons,
    draw_blast_wave,
    draw_partons,
    in_disc,
    is_in_estimator_range,
    passes_cuts,
    sort_partons,
    two_normals,
    two_uniforms,
)
from qcm.simulation.compiling import compiled, compiled_and_cached
from qcm.simulation.kernel import random_word

# Places in a particle's random stream, beyond the ones that `collisions.kernel` uses.
_FLIGHT, _MASS, _PHASE_SPACE = 3, 2**30, 2**40
_FINAL, _DECAYED = 1, 2
# A Breit-Wigner has no mean, so its upper tail has to end somewhere. This is in GeV above the pole.
LARGEST_EXCESS = 1.0
# One particle of a cascade. Its daughters stand together, from `first` to before `last`.
PARTICLE = np.dtype(
    [
        *((name, np.int32) for name in ("node", "parent", "first", "last")),
        ("stream", np.uint64),
        *((name, np.float64) for name in ("mass", "threshold", "e", "px", "py", "pz")),
        *((name, np.float64) for name in ("t", "x", "y", "z")),  # where it was made, in mm
        ("system_mass", np.float64),  # the invariant mass of it and its earlier sisters
        ("is_fed", np.bool_),  # whether a weak decay is among its ancestors
    ],
    align=True,
)


@compiled
def _choose_branch(node: Any, stream: Any, branches: Array) -> int:
    """Return the index in `branches` of a node's random spin state or decay channel."""
    choice, place = two_uniforms(stream, CHOICES)[0], node.first_branch
    while place < node.last_branch - 1 and branches[place].bound < choice:
        place += 1
    return int(place)


@compiled
def _choose_channels(cascade: Array, nodes: Array, branches: Array, daughters: Array) -> int:
    """Add all descendants of the cascade's first particle, and return the number of particles."""
    size, place = 1, 0
    while place < size:
        parent, node = cascade[place], nodes[cascade[place].node]
        parent.first, parent.mass = size, node.mass
        if node.first_branch < node.last_branch:
            branch = branches[_choose_branch(node, parent.stream, branches)]
            for link in range(branch.first, branch.last):
                daughter = cascade[size]
                daughter.node, daughter.parent = daughters[link, 0], place
                daughter.stream = random_word(parent.stream, DAUGHTERS + daughters[link, 1])
                daughter.is_fed = parent.is_fed | branch.is_weak
                size += 1
        parent.last, place = size, place + 1
    return size


@compiled
def _set_thresholds(cascade: Array, size: int, states: Array) -> None:
    """Give each particle the smallest mass that it can have with its chosen descendants."""
    for place in range(size - 1, -1, -1):
        particle, of_daughters = cascade[place], 0.0
        for daughter in range(particle.first, particle.last):
            of_daughters += cascade[daughter].threshold
        particle.threshold = of_daughters if states[particle.node].half_width else particle.mass


@compiled
def _drawn_masses_fit(cascade: Array, size: int, nodes: Array, states: Array, attempt: int) -> bool:
    """Give each resonance a mass from its Breit-Wigner, and return whether all decays are open."""
    for place in range(size - 1, -1, -1):
        particle = cascade[place]
        pole, half_width = nodes[particle.node].mass, states[particle.node].half_width
        if half_width:
            low = math.atan((particle.threshold - pole) / half_width)
            high = math.atan(LARGEST_EXCESS / half_width)
            share = two_uniforms(particle.stream, _MASS + attempt)[0]
            particle.mass = pole + half_width * math.tan(low + share * (high - low))
        of_daughters = 0.0
        for daughter in range(particle.first, particle.last):
            of_daughters += cascade[daughter].mass
        if of_daughters > particle.mass:
            return False
    return True


@compiled
def _draw_masses(cascade: Array, size: int, nodes: Array, states: Array) -> None:
    """Draw the resonances' masses again and again, until all decays of the cascade are open.

    The channels are not drawn again, so the yields stay those of the calculation.
    """
    _set_thresholds(cascade, size, states)
    attempt = 0
    while not _drawn_masses_fit(cascade, size, nodes, states, attempt):
        attempt += 1


@compiled
def _two_body_momentum(whole: float, first: float, second: float) -> float:
    """Return the momentum of either daughter in the rest frame of a parent of mass `whole`."""
    square = (whole - first - second) * (whole + first + second)
    return math.sqrt(max(square * (whole - first + second) * (whole + first - second), 0)) / (
        2 * whole
    )


@compiled
def _draw_system_masses(cascade: Array, parent: Any) -> int:
    """Draw the invariant masses of the first 2, 3, … daughters, and return the next unused index.

    Phase space is filled uniformly if these masses are drawn uniformly, and accepted in proportion
    to the product of the momenta of the two-body steps (Raubold and Lynch's method).
    """
    first, last, index = parent.first, parent.last - 1, _PHASE_SPACE
    cascade[first].system_mass, cascade[last].system_mass = cascade[first].mass, parent.mass
    if last - first == 1:
        return index
    released = parent.mass
    for place in range(first, last + 1):
        released -= cascade[place].mass
    bound, below = 1.0, cascade[first].mass
    for place in range(first + 1, last + 1):
        mass = cascade[place].mass
        bound, below = (
            bound * _two_body_momentum(below + mass + released, below, mass),
            below + mass,
        )
    while True:
        # The shares of the released energy are sorted uniform numbers, drawn from the top down.
        share, weight, masses = 1.0, 1.0, parent.mass - released
        for place in range(last - 1, first - 1, -1):
            added = cascade[place + 1]
            masses -= added.mass
            if place > first:
                share *= two_uniforms(parent.stream, index)[0] ** (1 / (place - first))
                cascade[place].system_mass, index = masses + share * released, index + 1
            weight *= _two_body_momentum(added.system_mass, cascade[place].system_mass, added.mass)
        index += 1
        if two_uniforms(parent.stream, index - 1)[0] * bound <= weight:
            return index


@compiled
def _decay(cascade: Array, parent: Any) -> None:
    """Give a parent's daughters their momenta. They leave one at a time, the last one first."""
    e, px, py, pz = parent.e, parent.px, parent.py, parent.pz
    index = _draw_system_masses(cascade, parent) if parent.last - parent.first > 1 else 0
    for place in range(parent.last - 1, parent.first, -1):
        daughter = cascade[place]
        whole, mass = daughter.system_mass, daughter.mass
        momentum = _two_body_momentum(whole, cascade[place - 1].system_mass, mass)
        a, b, square, index = in_disc(parent.stream, index)
        across = 2 * momentum * math.sqrt(1 - square)
        qx, qy, qz = a * across, b * across, momentum * (1 - 2 * square)
        at_rest = math.sqrt(momentum * momentum + mass * mass)
        daughter.e = (e * at_rest + px * qx + py * qy + pz * qz) / whole
        boost = (daughter.e + at_rest) / (e + whole)
        daughter.px, daughter.py, daughter.pz = qx + boost * px, qy + boost * py, qz + boost * pz
        e, px, py, pz = e - daughter.e, px - daughter.px, py - daughter.py, pz - daughter.pz
    remaining = cascade[parent.first]
    remaining.e, remaining.px, remaining.py, remaining.pz = e, px, py, pz


@compiled
def _fly(cascade: Array, parent: Any, ctau: float) -> None:
    """Start a parent's daughters at its decay vertex, after a flight with the mean `ctau` in mm."""
    stretch = -ctau * math.log(two_uniforms(parent.stream, _FLIGHT)[0]) / parent.mass if ctau else 0
    for place in range(parent.first, parent.last):
        daughter = cascade[place]
        daughter.t, daughter.x = parent.t + stretch * parent.e, parent.x + stretch * parent.px
        daughter.y, daughter.z = parent.y + stretch * parent.py, parent.z + stretch * parent.pz


@compiled
def _pt_and_rapidity(particle: Any) -> tuple[float, float]:
    square = particle.px**2 + particle.py**2
    size = math.log((particle.e + abs(particle.pz)) ** 2 / (square + particle.mass**2)) / 2
    return math.sqrt(square), math.copysign(size, particle.pz)


@compiled
def _write(
    cascade: Array, size: int, nodes: Array, rapidity: float, out: Any, start: int, event_start: int
) -> None:
    """Copy a cascade to the columns `out` from row `start` on, boosted by the primary's `rapidity`.

    A parent's place is counted from the row `event_start`.
    """
    _, codes, pts, ys, phis, fed, statuses, parents, masses, vx, vy, vz, vt = out
    sinh, cosh = math.sinh(rapidity), math.cosh(rapidity)
    for place in range(size):
        particle, row = cascade[place], start + place
        pt, y = _pt_and_rapidity(particle)
        codes[row], pts[row], ys[row] = nodes[particle.node].code, pt, rapidity + y
        phis[row], fed[row] = math.atan2(particle.py, particle.px), particle.is_fed
        statuses[row] = _DECAYED if particle.first < particle.last else _FINAL
        parents[row] = start - event_start + particle.parent if place else -1
        masses[row], vx[row], vy[row] = particle.mass, particle.x, particle.y
        vz[row] = sinh * particle.t + cosh * particle.z
        vt[row] = cosh * particle.t + sinh * particle.z


@compiled_and_cached
def generate(seeds: Array, numbers: Array, plan: Any, values: Array, out: Any) -> None:
    """Generate events as `collisions.kernel.generate` does, but with kinematics in the decays.

    `plan` has two more entries: the nodes' states, and scratch space for one cascade. `out` has the
    further columns that `_write` fills.
    """
    source, window, estimator, (by_flavours, nodes, branches, daughters), states, cascade = plan
    most = 0
    for event_numbers in numbers:
        most = max(most, event_numbers.sum() + event_numbers[2:].sum())
    partons, queue = np.empty(most, np.int64), np.empty(most, np.int64)
    starts = np.empty(4 * most + 2, np.int32)
    contents, places = np.empty(most // 2, np.int32), np.empty(most // 2, np.float64)
    ends, room, written, primary = out[0], len(out[1]), 0, cascade[0]

    for event, seed in enumerate(seeds):
        count = draw_partons(random_word(seed, 0), numbers[event], source, partons)
        value = multiplicity = 0
        if count:
            sort_partons(partons[:count], queue[:count], starts[: 4 * count + 2])
        for hadron in range(combine_partons(queue[:count], source.depth, contents, places)):
            content, stream = by_flavours[contents[hadron]], random_word(seed, hadron + 1)
            if not states[content].is_needed:
                continue
            primary.node = daughters[
                branches[_choose_branch(nodes[content], stream, branches)].first, 0
            ]
            if not states[primary.node].is_needed:
                continue
            primary.stream = random_word(stream, DAUGHTERS)
            size = _choose_channels(cascade, nodes, branches, daughters)
            if size > 1:
                _draw_masses(cascade, size, nodes, states)

            pt, rapidity = draw_blast_wave(primary.stream, primary.mass, source)
            rapidity += places[hadron]
            if source.blur:
                rapidity += source.blur * two_normals(stream, BLUR)[0]
            azimuth = math.pi * (2 * two_uniforms(primary.stream, AZIMUTH)[0] - 1)
            primary.px, primary.py = pt * math.cos(azimuth), pt * math.sin(azimuth)
            primary.e = math.sqrt(pt * pt + primary.mass**2)

            for place in range(size):
                particle = cascade[place]
                node = nodes[particle.node]
                if particle.first < particle.last:
                    _decay(cascade, particle)
                    if room:
                        _fly(cascade, particle, states[particle.node].ctau)
                luck = two_uniforms(particle.stream, CHOICES)[1]
                is_counted = node.weight != 0 and luck < node.efficiency
                is_tracked = two_uniforms(particle.stream, AZIMUTH)[1] < node.in_estimator
                if is_tracked or (is_counted and window.is_cut):
                    pt, y = _pt_and_rapidity(particle)
                    y += rapidity
                    is_counted &= passes_cuts(window, particle.mass, pt, y)
                    multiplicity += is_tracked and is_in_estimator_range(
                        estimator, particle.mass, pt, y
                    )
                value += node.weight * is_counted
            if nodes[primary.node].code:
                if written + size <= room:
                    _write(cascade, size, nodes, rapidity, out, written, ends[event])
                written += size
        values[0, event], values[1, event], ends[event + 1] = value, multiplicity, written
