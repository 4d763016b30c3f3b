"""A closed window's rule, spins, decays and efficiency, as the integer tables of `kernel`."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from qcm.base.numerics.precision import Array
from qcm.physics.decays.spectrum import Spectrum
from qcm.physics.hadrons.particles import Content
from qcm.simulation.kernel import FIELD_BITS

_MESON, _BARYON, _ANTIBARYON = (1 << n * FIELD_BITS for n in range(3))
_GROUND_SLOTS = 92  # the contents and the ground-state species
ContentOrSpecies = Content | str  # a flavour content before its spin is chosen, or a species
Branch = tuple[float, tuple[str, ...]]  # a spin state or decay channel: its share and its products


class Plan(NamedTuple):
    """The tables that turn an event's quark contents into counted particles.

    Each quark content and each species has a slot in the event's array of counts. A split takes a
    binomial part of one slot's count, and adds it to the slots of its daughters. The chances and
    efficiencies are probabilities times 2^64.
    """

    baryon_slots: Array  # [quarks or antiquarks, n_u, n_s]
    meson_slots: Array  # [quark flavour, antiquark flavour]; empty if no meson matters
    splits: Array  # rows of (source slot, random stream, first daughter, end of daughters)
    chances: Array  # for each split, given that none of the source's earlier ones was taken
    daughters: Array  # the daughters' slots, for all splits in a row
    reported: Array  # rows of (slot, random stream)
    efficiencies: Array  # for each reported species
    size: int  # the number of slots


@cache
def step_tables(depth: int) -> tuple[Array, ...]:
    """Return the combination rule of this depth as look-up tables for `kernel.combine_bits`.

    A state is the number of waiting quarks or antiquarks, and a gain is the new hadrons, packed
    into one integer. The tables are the next state and the gain after eight partons, the same two
    after one parton, and the gain at the end of the queue.
    """

    def add(waiting: int, is_quark: int) -> tuple[int, int]:
        parton = 1 if is_quark else -1
        if waiting * parton < 0:
            return waiting + parton, _MESON
        if abs(waiting) + 1 == depth:
            return waiting - 2 * parton, _BARYON if is_quark else _ANTIBARYON
        return waiting + parton, 0

    states = range(1 - depth, depth)
    bit_state, bit_gain = np.array([add(state, bit) for state in states for bit in (0, 1)]).T
    bit_state = bit_state + depth - 1
    byte_state, octets = np.divmod(np.arange(256 * len(states)), 256)
    byte_gain = np.zeros_like(byte_state)
    for place in range(8):
        step = 2 * byte_state + (octets >> place & 1)
        byte_state, byte_gain = bit_state[step], byte_gain + bit_gain[step]
    final_gain = np.array([abs(s) // 3 * (_BARYON if s > 0 else _ANTIBARYON) for s in states])
    return (256 * byte_state).astype(np.uint16), byte_gain, bit_state, bit_gain.copy(), final_gain


def branches_of(spectrum: Spectrum) -> dict[ContentOrSpecies, list[Branch]]:
    """Return each content's spin states and each species' decay channels, parents first."""
    branches: dict[ContentOrSpecies, list[Branch]] = {
        content: [(share, (name,)) for name, share in members.items()]
        for content, members in spectrum.shares.items()
    }
    for parent, channels in spectrum.cascade.items():
        branches[parent] = [(channel.fraction, channel.daughters) for channel in channels]
    return branches


def leading_to(
    wanted: Iterable[str], branches: dict[ContentOrSpecies, list[Branch]]
) -> set[ContentOrSpecies]:
    """Return the `wanted` species, and all contents and species that can lead to them."""
    needed: set[ContentOrSpecies] = set(wanted)
    for source, choices in reversed(branches.items()):
        if any(needed.intersection(products) for _, products in choices):
            needed.add(source)
    return needed


def make_plan(spectrum: Spectrum, reported: Sequence[str]) -> Plan:
    """Return the plan that counts the `reported` species, without the branches that it can skip."""
    branches = branches_of(spectrum)
    sources: list[ContentOrSpecies] = [*spectrum.shares, *spectrum.efficiencies]
    slots = {source: slot for slot, source in enumerate(sources)}
    needed = leading_to(reported, branches)

    splits, chances, daughters = [], [], list[int]()
    for source, choices in branches.items():
        choices = sorted((choice for choice in choices if choice[0] > 0), reverse=True)
        useful = [n for n, (_, products) in enumerate(choices) if needed.intersection(products)]
        for n, (share, products) in enumerate(choices[: max(useful, default=-1) + 1]):
            stream = _stream(slots[source], n + 1)
            splits.append((slots[source], stream, len(daughters), len(daughters) + len(products)))
            chances.append(share / sum(later for later, _ in choices[n:]))
            daughters += [slots[name] for name in products]

    baryon_slots, meson_slots = np.zeros((2, 4, 4), np.int64), np.zeros((3, 3), np.int64)
    mesons_matter = False
    for content in spectrum.shares:
        quarks, antiquarks = content[:3], content[3:]
        if sum(quarks) == 1:
            meson_slots[quarks.index(1), antiquarks.index(1)] = slots[content]
            mesons_matter |= content in needed
        else:
            side = quarks if any(quarks) else antiquarks
            baryon_slots[int(any(antiquarks)), side[0], side[2]] = slots[content]
    return Plan(
        baryon_slots,
        meson_slots if mesons_matter else meson_slots[:0],
        np.array(splits, np.int64).reshape(-1, 4),
        _fixed_point(chances),
        np.array(daughters, np.int64),
        np.array([(slots[name], _stream(slots[name], 0)) for name in reported], np.int64).reshape(
            -1, 2
        ),
        _fixed_point([spectrum.efficiencies[name] for name in reported]),
        len(slots),
    )


def _stream(slot: int, choice: int) -> int:
    """Return the number of the random stream for one choice about a slot.

    A change to these numbers would change the events that a seed gives.
    """
    if slot < _GROUND_SLOTS:
        return choice * _GROUND_SLOTS + slot + 3
    return (slot << 32) + choice


def _fixed_point(chances: Sequence[float]) -> Array:
    return np.array([min(int(chance * 2**64), 2**64 - 1) for chance in chances], np.uint64)
