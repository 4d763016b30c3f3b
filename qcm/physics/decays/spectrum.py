"""What becomes of a hadron once its quarks are chosen: its spin, its decays, and being counted."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from qcm.base.errors import InputError
from qcm.physics.decays.table import Channel, Decays, DecayTable
from qcm.physics.hadrons.particles import Content, Particle
from qcm.physics.hadrons.table import HadronTable

# K⁰ → K⁰_S or K⁰_L is no decay: a K⁰_S is there at every stage. Where the table has not yet made
# that step, these stand-ins count what the K⁰ and K̄⁰ will become, while the K⁰ and K̄⁰ still count.
FROM_K0 = {"K0S": "K0S_from_K0", "K0L": "K0L_from_K0"}
# With less than full feed-down, a particle that has a weak decay among its ancestors is counted
# under its name with this ending.
_AFTER_WEAK = "_after_weak"


@dataclass(frozen=True)
class Efficiency:
    """The chance that a particle is counted: `default`, unless `by_species` names its species."""

    default: float = 1.0
    by_species: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class Spectrum:
    """The settings that act on each hadron alone, whatever the quark numbers are.

    They decide which species a flavour content becomes, how that species decays, and which
    particles are counted. The name does not refer to a spectrum in momentum.
    """

    hadrons: HadronTable
    decuplet_ratio: float
    vector_ratio: float
    excited_ratio: float
    decay_table: DecayTable  # of every particle that can appear at this excited_ratio
    stage: str
    efficiency: Efficiency
    feed_down: float = 1.0

    def changed(self, **changes: Any) -> "Spectrum":
        """Return a spectrum with these fields changed, which shares the caches of any equal one."""
        return shared(replace(self, **changes))

    @cached_property
    def shares(self) -> dict[Content, dict[str, float]]:
        """The chance that each flavour content becomes each species: the g_h of Eq. (44)."""
        return self.hadrons.shares(self.decuplet_ratio, self.vector_ratio, self.excited_ratio)

    @cached_property
    def species(self) -> dict[str, Particle]:
        """All particles by name, except the excited states that cannot appear in this model."""
        absent = self.hadrons.excited - {channel.parent for channel in self.decay_table.channels}
        return {name: p for name, p in self.hadrons.particles.items() if name not in absent}

    @cached_property
    def decays(self) -> Decays:
        """The channels of the particles that have decayed by this stage, by parent."""
        return self.decay_table.at_stage(self.stage)

    @cached_property
    def cascade(self) -> Decays:
        """The channels that counting follows, by parent, with parents before their daughters.

        Besides `decays`, an undecayed K⁰ or K̄⁰ has a step to the stand-ins of `FROM_K0`. With less
        than full feed-down, every parent also has a second entry, for when it descends from a weak
        decay.
        """
        # A user's table may have further neutral kaons. They too turn into K⁰_S or K⁰_L.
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
        """The chance of being counted, for every species and every other name in `cascade`."""
        named = dict(self.efficiency.by_species)
        chances = {name: named.get(name, self.efficiency.default) for name in self.species}
        chances |= {stand_in: chances[name] for name, stand_in in FROM_K0.items()}
        if self.feed_down == 1:
            return chances
        return chances | {
            name + _AFTER_WEAK: self.feed_down * chance for name, chance in chances.items()
        }

    def counted_as(self, species: str) -> tuple[str, ...]:
        """Return the names under which a species appears in `cascade`."""
        return (species,) if self.feed_down == 1 else (species, species + _AFTER_WEAK)

    def mass(self, species: str) -> float:
        """Return a species' mass in GeV. Refuse a species for which the hadron table gives none."""
        name = {stand_in: name for name, stand_in in FROM_K0.items()}.get(species, species)
        if name not in self.hadrons.masses:
            raise InputError(
                f"the momentum of {name} needs its mass, which hadron_table lacks; give it in a "
                "column called mass, in GeV"
            )
        return self.hadrons.masses[name]

    @cached_property
    def countable(self) -> list[str]:
        """The names that an observable's weights can have: all species, and the stand-ins of K⁰."""
        return [*self.species, *FROM_K0.values()]

    @cached_property
    def final_species(self) -> list[str]:
        """The species that have not decayed at this stage."""
        return [name for name in self.species if name not in self.decays]


@lru_cache(maxsize=256)
def shared(spectrum: Spectrum) -> Spectrum:
    """Return the cached spectrum that equals this one, so that equal spectra share their work."""
    return spectrum


def _is_mixing(channel: Channel) -> bool:
    """Return whether the channel is K⁰ → K⁰_S or K⁰_L, which does not count as a decay."""
    return len(channel.daughters) == 1 and channel.daughters[0] in FROM_K0


def is_weak_decay(channel: Channel) -> bool:
    return channel.force == "weak" and not _is_mixing(channel)


def _marked_after_weak(channel: Channel) -> Channel:
    """Return the channel with its daughters renamed as descendants of a weak decay."""
    return channel._replace(daughters=tuple(name + _AFTER_WEAK for name in channel.daughters))
