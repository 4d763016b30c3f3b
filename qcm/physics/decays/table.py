"""Decay channels, checked and completed with those of the antiparticles."""

import graphlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from qcm.base.errors import InputError, unknown_name
from qcm.physics.hadrons.table import HadronTable

STAGES = ("none", "strong", "all")
_FORCES_AT_STAGE = {"none": (), "strong": ("strong",), "all": ("strong", "weak")}
# Fractions typed to a few digits are rescaled to sum to one. A larger gap is a mistake.
_NORMALISATION_TOLERANCE = 1e-3


class Channel(NamedTuple):
    parent: str
    daughters: tuple[str, ...]
    fraction: float
    force: str  # "strong" (electromagnetic included) or "weak"

    def __str__(self) -> str:
        return f"{self.parent} -> {' '.join(self.daughters)}"

    def conjugate(self, hadrons: HadronTable) -> "Channel":
        """Return the channel with every particle replaced by its antiparticle."""
        names = (self.parent, *self.daughters)
        parent, *daughters = (hadrons.particles[name].antiparticle for name in names)
        return self._replace(parent=parent, daughters=tuple(daughters))


Decays = dict[str, list[Channel]]


@lru_cache(maxsize=2048)
def checked_channel(given: Channel, hadrons: HadronTable) -> Channel:
    """Return the channel with standard names. Refuse it if it breaks a conservation law."""
    parent, daughters, fraction, force = given
    if force not in _FORCES_AT_STAGE["all"]:
        raise unknown_name("force", force, _FORCES_AT_STAGE["all"])
    standard, particles = hadrons.names.standard, hadrons.particles
    channel = Channel(standard(parent), tuple(map(standard, daughters)), fraction, force)
    if not 0 <= fraction <= 1:
        raise InputError(f"{channel}: the fraction must be between 0 and 1, not {fraction:g}")
    if not channel.daughters:
        raise InputError(f"{channel.parent} has a channel without daughters")
    conserved = ["charge", "baryon_number"]
    # K⁰_S and K⁰_L have no definite strangeness.
    if force == "strong" and not {"K0S", "K0L"} & set(channel.daughters):
        conserved.append("strangeness")
    for quantity in conserved:
        after = sum(getattr(particles[name], quantity) for name in channel.daughters)
        if after != getattr(particles[channel.parent], quantity):
            raise InputError(f"{channel} does not conserve {quantity.replace('_', ' ')}")
    return channel


@dataclass(frozen=True)
class DecayTable:
    """Channels of particles and antiparticles, normalised, with parents before their daughters."""

    channels: tuple[Channel, ...]

    def __hash__(self) -> int:
        # Caches hash the table in every call, so this is cheap. A collision costs one comparison.
        return hash(self.channels[:1] + self.channels[-1:])

    @classmethod
    def from_channels(cls, listed: Iterable[Channel], hadrons: HadronTable) -> "DecayTable":
        """Return the table of these channels, with each parent's fractions scaled to add up to 1.

        An antiparticle for which no channels are listed gets the conjugates of its particle's.
        """
        by_parent: Decays = defaultdict(list)
        for channel in listed:
            by_parent[channel.parent].append(channel)
        for parent, channels in list(by_parent.items()):
            by_parent[parent] = _normalised(parent, channels)
            if (anti := hadrons.particles[parent].antiparticle) not in by_parent:
                by_parent[anti] = [channel.conjugate(hadrons) for channel in by_parent[parent]]
        return cls.ordered(by_parent)

    @classmethod
    def ordered(cls, by_parent: Decays) -> "DecayTable":
        """Return the table of these channels, with parents sorted before their daughters."""
        order = _parents_first(by_parent)
        return cls(tuple(channel for name in order for channel in by_parent.get(name, [])))

    def at_stage(self, stage: str) -> Decays:
        """Return the channels of each particle that has decayed by this stage, parents first."""
        decays: Decays = {}
        for channel in self.channels:
            if channel.force in _FORCES_AT_STAGE[stage]:
                decays.setdefault(channel.parent, []).append(channel)
        return decays


def _normalised(parent: str, channels: list[Channel]) -> list[Channel]:
    """Return one parent's channels with fractions that add up to 1. Refuse inconsistent ones."""
    total = sum(channel.fraction for channel in channels)
    if abs(total - 1) > _NORMALISATION_TOLERANCE:
        raise InputError(f"the branching fractions of {parent} add up to {total:.6g}, not 1")
    if len({channel.force for channel in channels}) > 1:
        raise InputError(f"{parent} has both strong and weak channels; give them all one force")
    final_states = [sorted(channel.daughters) for channel in channels]
    for channel, final_state in zip(channels, final_states, strict=True):
        if final_states.count(final_state) > 1:
            raise InputError(f"{channel} is listed twice")
    return [channel._replace(fraction=channel.fraction / total) for channel in channels]


def _parents_first(by_parent: Decays) -> list[str]:
    """Return all particles' names, each parent before its daughters. Refuse a loop of decays."""
    daughters = {
        parent: sorted({name for channel in by_parent[parent] for name in channel.daughters})
        for parent in sorted(by_parent)
    }
    try:
        return list(graphlib.TopologicalSorter(daughters).static_order())[::-1]
    except graphlib.CycleError as error:
        loop = " -> ".join(error.args[1][::-1])
        raise InputError(f"the decays form a loop: {loop}") from None
