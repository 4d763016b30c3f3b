"""What becomes of a hadron once its quarks are chosen: its spin, its decays, and being counted."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from qcm.base.errors import InputError
from qcm.physics.decays.table import Channel, Decays, DecayTable
from qcm.physics.hadrons.particles import Content, Particle
from qcm.physics.hadrons.table import HadronTable

# K⁰ → K⁰_S or K⁰_L is no decay: a K⁰_S is there at every stage. Where the table has not yet made
# that step, these names count what the K⁰ and K̄⁰ will become, without ending them.
FROM_K0 = {"K0S": "K0S_from_K0", "K0L": "K0L_from_K0"}
# With less than full feed-down, a particle that has a weak decay among its ancestors is counted
# under its name with this ending.
_AFTER_WEAK = "_after_weak"


@dataclass(frozen=True)
class Efficiency:
    """The chance that a particle is counted."""

    default: float = 1.0
    by_species: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class Spectrum:
    """The settings that act on each hadron alone, whatever the quark numbers are."""

    hadrons: HadronTable
    decuplet_ratio: float
    vector_ratio: float
    excited_ratio: float
    decay_table: DecayTable  # of all that can appear at this excited_ratio
    stage: str
    efficiency: Efficiency
    feed_down: float = 1.0

    def changed(self, **changes: Any) -> "Spectrum":
        return shared(replace(self, **changes))

    @cached_property
    def shares(self) -> dict[Content, dict[str, float]]:
        return self.hadrons.shares(self.decuplet_ratio, self.vector_ratio, self.excited_ratio)

    @cached_property
    def species(self) -> dict[str, Particle]:
        """All particles but the excited states that cannot appear."""
        absent = self.hadrons.excited - {channel.parent for channel in self.decay_table.channels}
        return {name: p for name, p in self.hadrons.particles.items() if name not in absent}

    @cached_property
    def decays(self) -> Decays:
        return self.decay_table.at_stage(self.stage)

    @cached_property
    def cascade(self) -> Decays:
        """Every step that can lead to something counted, parents before their daughters."""
        # A table's own copies of K⁰ are known by what they become.
        kaons: dict[str, None] = {name: None for name in ("K0", "Kbar0") if name in self.species}
        kaons |= {c.parent: None for c in self.decay_table.channels if _is_mixing(c)}
        mixing = {
            kaon: [Channel(kaon, (name,), 0.5, "strong") for name in FROM_K0.values()]
            for kaon in kaons
            if kaon not in self.decays
        }
        steps = self.decays | mixing
        if self.feed_down == 1:
            return steps
        prompt = {
            name: [_marked_after_weak(c) if is_weak_decay(c) else c for c in channels]
            for name, channels in steps.items()
        }
        return prompt | {
            name + _AFTER_WEAK: list(map(_marked_after_weak, channels))
            for name, channels in steps.items()
        }

    @cached_property
    def efficiencies(self) -> dict[str, float]:
        """Of everything that can be counted."""
        named = dict(self.efficiency.by_species)
        chances = {name: named.get(name, self.efficiency.default) for name in self.species}
        chances |= {stand_in: chances[name] for name, stand_in in FROM_K0.items()}
        if self.feed_down == 1:
            return chances
        return chances | {
            name + _AFTER_WEAK: self.feed_down * chance for name, chance in chances.items()
        }

    def counted_as(self, species: str) -> tuple[str, ...]:
        """The names of the cascade under which a species is counted."""
        return (species,) if self.feed_down == 1 else (species, species + _AFTER_WEAK)

    def mass(self, species: str) -> float:
        name = {stand_in: name for name, stand_in in FROM_K0.items()}.get(species, species)
        if name not in self.hadrons.masses:
            raise InputError(
                f"the momentum of {name} needs its mass, which hadron_table lacks; give it in a "
                "column called mass, in GeV"
            )
        return self.hadrons.masses[name]

    @cached_property
    def countable(self) -> list[str]:
        return [*self.species, *FROM_K0.values()]

    @cached_property
    def final_species(self) -> list[str]:
        return [name for name in self.species if name not in self.decays]


@lru_cache(maxsize=256)
def shared(spectrum: Spectrum) -> Spectrum:
    """The first spectrum that was equal to this one, with all that it has worked out."""
    return spectrum


def _is_mixing(channel: Channel) -> bool:
    return len(channel.daughters) == 1 and channel.daughters[0] in FROM_K0


def is_weak_decay(channel: Channel) -> bool:
    return channel.force == "weak" and not _is_mixing(channel)


def _marked_after_weak(channel: Channel) -> Channel:
    return channel._replace(daughters=tuple(name + _AFTER_WEAK for name in channel.daughters))
