"""The compiled loop over whole collisions, whose decays have no kinematics.

Each hadron and each of its descendants has a separate stream of random numbers. A particle that is
neither counted nor written can therefore be left out, and nothing else in the event changes.

Compiled functions belong in a file called kernel.py, since only an edit to such a file renews the
cached machine code.
"""

import math
from typing import Any

import numpy as np

from qcm.base.numerics.precision import Array
from qcm.simulation.compiling import compiled, compiled_and_cached
from qcm.simulation.kernel import random_word

# A parton is one integer that sorts by η: its η in fixed point, then three bits of flavour.
_PER_UNIT, _FLAVOUR = 2.0**44, 7
# The place in a particle's random stream at which the words for each purpose begin.
CHOICES, AZIMUTH, RING, BLUR, MOMENTUM, DAUGHTERS = 1, 2, 2**19, 2**20, 2**21, 2**22


@compiled
def two_uniforms(seed: Any, index: int) -> tuple[float, float]:
    """Return two uniform numbers in (0, 1), from word number `index` of the stream `seed`."""
    word = random_word(seed, index)
    high, low = np.int64(word >> np.uint64(32)), np.int64(word & np.uint64(2**32 - 1))
    return (high + 0.5) * 2.0**-32, (low + 0.5) * 2.0**-32


@compiled
def in_disc(seed: Any, index: int) -> tuple[float, float, float, int]:
    """Return x, y and x² + y² of a uniform point in the unit disc, and the next unused index."""
    while True:
        a, b = two_uniforms(seed, index)
        a, b, index = 2 * a - 1, 2 * b - 1, index + 1
        if a * a + b * b < 1:
            return a, b, a * a + b * b, index


@compiled
def two_normals(seed: Any, index: int) -> tuple[float, float, int]:
    """Return two independent standard normal numbers, and the stream's next unused index."""
    a, b, square, index = in_disc(seed, index)
    factor = math.sqrt(-2 * math.log(square) / square)
    return a * factor, b * factor, index


@compiled
def _parton(eta: float, flavour: int) -> Any:
    return np.int64(eta * _PER_UNIT) << 3 | flavour


@compiled
def draw_partons(seed: Any, numbers: Array, source: Any, partons: Array) -> int:
    """Fill `partons` with one event's quarks and antiquarks, unsorted, and return their number.

    `numbers` has five entries: the valence u and d quarks, and the pairs uū, dd̄ and ss̄.
    """
    count, index, sides = 0, 0, random_word(seed, -1)
    normal = spare = 0.0
    for flavour in range(2):
        for _ in range(numbers[flavour]):
            if count % 2:
                normal = spare
            else:
                normal, spare, index = two_normals(seed, index)
            side = 2 * np.int64(random_word(sides, count) >> np.uint64(63)) - 1
            eta = side * source.valence_peak + source.source_width * normal
            partons[count] = _parton(eta, source.first_valence + flavour)
            count += 1
    half = source.pair_spread / 2
    centres = math.sqrt(source.source_width**2 - half**2)
    for flavour in range(3):
        for _ in range(numbers[2 + flavour]):
            centre, apart, index = two_normals(seed, index)
            partons[count] = _parton(centres * centre + half * apart, flavour)
            partons[count + 1] = _parton(centres * centre - half * apart, flavour + 3)
            count += 2
    return count


@compiled
def sort_partons(partons: Array, queue: Array, starts: Array) -> None:
    """Write the `partons` into `queue` in the order of their η, in linear time.

    They go into as many buckets as the scratch array `starts` has room for, and an insertion sort
    finishes the work.
    """
    # NumPy's `min` and `max` would add a sixth to the time of compiling.
    low = high = partons[0]
    for place in range(len(partons)):
        low, high = min(low, partons[place]), max(high, partons[place])
    buckets = len(starts) - 1
    scale = (buckets - 1) / (high - low + 1.0)
    starts[:] = 0
    for parton in partons:
        starts[np.uint64((parton - low) * scale + 1)] += 1
    for bucket in range(buckets):
        starts[bucket + 1] += starts[bucket]
    for parton in partons:
        its_bucket = np.uint64((parton - low) * scale + 1) - np.uint64(1)
        queue[np.uint64(starts[its_bucket])] = parton
        starts[its_bucket] += 1
    for end in range(1, len(queue)):
        parton, place = queue[end], end
        while place and queue[place - 1] > parton:
            queue[place] = queue[place - 1]
            place -= 1
        queue[place] = parton


@compiled
def combine_partons(queue: Array, depth: int, contents: Array, places: Array) -> int:
    """Apply the combination rule to a sorted queue, and return the number of hadrons.

    `contents` gets each hadron's quark content as Σ 4^flavour, and `places` the mean η of its
    partons. The partons that wait to combine are all quarks or all antiquarks. They are kept in
    `queue`, which is overwritten.
    """
    first = end = count = 0
    for parton in queue:
        is_opposite = ((queue[first] & _FLAVOUR) < 3) != ((parton & _FLAVOUR) < 3)
        if first < end and is_opposite:
            contents[count] = _content_of(queue[first]) + _content_of(parton)
            places[count] = ((queue[first] >> 3) + (parton >> 3)) / (2 * _PER_UNIT)
            first, count = first + 1, count + 1
        else:
            queue[end] = parton
            end += 1
            if end - first == depth:
                contents[count], places[count] = _baryon_at(queue, first)
                first, count = first + 3, count + 1
    for start in range(first, end - 2, 3):
        contents[count], places[count] = _baryon_at(queue, start)
        count += 1
    return count


@compiled
def _content_of(parton: int) -> int:
    return 1 << 2 * (parton & _FLAVOUR)


@compiled
def _baryon_at(queue: Array, start: int) -> tuple[int, float]:
    """Return the quark content and the mean η of the three partons from `start` on."""
    a, b, c = queue[start], queue[start + 1], queue[start + 2]
    return _content_of(a) + _content_of(b) + _content_of(c), ((a >> 3) + (b >> 3) + (c >> 3)) / (
        3 * _PER_UNIT
    )


@compiled
def _draw_thermal(seed: Any, mass: float, temperature: float) -> tuple[float, float, int]:
    """Return a Boltzmann energy and momentum in GeV, and the stream's next unused index.

    With K = E − m, p² dp = (p/E)(m² + 2mK + K²) dK. So K is drawn from a mixture of three gamma
    distributions, and accepted with the velocity p/E as its chance.
    """
    m, index = mass / temperature, MOMENTUM + 1
    while True:
        choice, trial = two_uniforms(seed, index)
        first, second = two_uniforms(seed, index + 1)
        third, _ = two_uniforms(seed, index + 2)
        choice, index = choice * (m * m + 2 * m + 2), index + 3
        product = first * (second if choice > m * m else 1.0)
        kinetic = -math.log(product * (third if choice > m * m + 2 * m else 1.0))
        square = kinetic * (kinetic + 2 * m)
        if (trial * (kinetic + m)) ** 2 < square:
            return (kinetic + m) * temperature, math.sqrt(square) * temperature, index


@compiled
def _draw_ring(seed: Any, radius: float, surface: float, exponent: float) -> float:
    """Return 1/γ of the blast wave's ring that emits a particle.

    Rings emit in proportion to γ r dr. `radius` is a uniform random number, and `surface` the
    velocity of the outermost ring.
    """
    slowest = math.sqrt(1 - surface * surface)
    if exponent == 1:
        # With a linear velocity profile, 1/γ is distributed uniformly.
        return 1 - radius * (1 - slowest)
    index = RING
    while True:
        area, trial = two_uniforms(seed, index)
        slowing, index = math.sqrt(1 - surface * surface * area**exponent), index + 1
        if trial * slowing < slowest:
            return slowing


@compiled
def draw_blast_wave(seed: Any, mass: float, source: Any) -> tuple[float, float]:
    """Return one particle's pT in GeV, and its rapidity y − η relative to its source."""
    radius, flip = two_uniforms(seed, MOMENTUM)
    slowing = _draw_ring(seed, radius, source.surface_velocity, source.flow_exponent)
    velocity = math.sqrt(1 - slowing * slowing)
    energy, momentum, index = _draw_thermal(seed, mass, source.temperature)
    a, b, square, _ = in_disc(seed, index)
    across = 2 * momentum * math.sqrt(1 - square)
    outward, sideways, along = a * across, b * across, momentum * (1 - 2 * square)
    # In the lab frame, particles that move with the flow are more frequent than those against it.
    outward = -outward if -velocity * outward > flip * energy else outward
    energy, outward = (
        (energy + velocity * outward) / slowing,
        (outward + velocity * energy) / slowing,
    )
    pt_squared = outward * outward + sideways * sideways
    size = math.log((energy + abs(along)) ** 2 / (pt_squared + mass * mass)) / 2
    return math.sqrt(pt_squared), math.copysign(size, along)


@compiled
def passes_cuts(window: Any, mass: float, pt: float, y: float) -> bool:
    """Return whether a particle passes the observable's cuts on y, η, pT and p."""
    inside = (window.y_min < y) & (y < window.y_max) & (window.pt_min < pt) & (pt < window.pt_max)
    if not window.cuts_along_beam or not inside:
        return inside
    along = (pt * pt + mass * mass) * math.sinh(y) ** 2
    in_momentum = window.p_min**2 < pt * pt + along < window.p_max**2
    return in_momentum and along < (pt * window.sinh_eta_max) ** 2


@compiled
def is_in_estimator_range(estimator: Any, mass: float, pt: float, y: float) -> bool:
    sinh_eta = math.sqrt(1 + (mass / pt) ** 2) * abs(math.sinh(y))
    return pt > estimator.pt_min and estimator.sinh_eta_min < sinh_eta < estimator.sinh_eta_max


@compiled_and_cached
def generate(seeds: Array, numbers: Array, plan: Any, values: Array, out: Any) -> None:
    """Generate one event for each seed, from that event's row of `numbers` (see `draw_partons`).

    `values`, of shape (2, events), gets each event's observable and multiplicity. `out` is the
    array `ends` and then the particles' columns, which are filled as far as they have room. `ends`
    also counts the particles that did not fit, so that the caller can try again with enough room.
    """
    source, window, estimator, (by_flavours, nodes, branches, daughters) = plan
    ends, codes, pts, ys, phis, fed = out
    most = 0
    for event_numbers in numbers:
        most = max(most, event_numbers.sum() + event_numbers[2:].sum())
    partons, queue = np.empty(most, np.int64), np.empty(most, np.int64)
    starts = np.empty(4 * most + 2, np.int32)
    contents, places = np.empty(most // 2, np.int32), np.empty(most // 2, np.float64)
    room = len(daughters) + 1
    waiting, streams = np.empty(room, np.int32), np.empty(room, np.uint64)
    after_weak = np.empty(room, np.bool_)

    written = 0
    for event, seed in enumerate(seeds):
        count, value = draw_partons(random_word(seed, 0), numbers[event], source, partons), 0
        multiplicity = 0
        if count:
            sort_partons(partons[:count], queue[:count], starts[: 4 * count + 2])
        for hadron in range(combine_partons(queue[:count], source.depth, contents, places)):
            waiting[0], streams[0] = by_flavours[contents[hadron]], random_word(seed, hadron + 1)
            eta, pending, after_weak[0] = places[hadron], int(waiting[0] >= 0), False
            if pending and source.blur:
                eta += source.blur * two_normals(streams[0], BLUR)[0]
            while pending:
                pending -= 1
                node, stream, is_fed = (
                    nodes[waiting[pending]],
                    streams[pending],
                    after_weak[pending],
                )
                choice, luck = two_uniforms(stream, CHOICES)
                is_counted = node.weight != 0 and luck < node.efficiency
                turn, chance = two_uniforms(stream, AZIMUTH)
                is_tracked = chance < node.in_estimator
                if node.code or is_tracked or (is_counted and window.is_cut):
                    pt, y = draw_blast_wave(stream, node.mass, source)
                    is_counted &= passes_cuts(window, node.mass, pt, eta + y)
                    multiplicity += is_tracked and is_in_estimator_range(
                        estimator, node.mass, pt, eta + y
                    )
                    if node.code and written < len(codes):
                        codes[written], pts[written], ys[written] = node.code, pt, eta + y
                        phis[written], fed[written] = math.pi * (2 * turn - 1), is_fed
                    written += node.code != 0
                value += node.weight * is_counted
                if node.first_branch < node.last_branch:
                    place = node.first_branch
                    while place < node.last_branch - 1 and branches[place].bound < choice:
                        place += 1
                    for link in range(branches[place].first, branches[place].last):
                        waiting[pending] = daughters[link, 0]
                        streams[pending] = random_word(stream, DAUGHTERS + daughters[link, 1])
                        after_weak[pending] = is_fed | branches[place].is_weak
                        pending += 1
        values[0, event], values[1, event], ends[event + 1] = value, multiplicity, written
