"""What becomes of a hadron once its quarks are chosen: its spin, its decays, and being counted."""

from dataclasses import dataclass
from functools import cached_property

from qcm.physics.decays.table import Channel, Decays, DecayTable
from qcm.physics.particles import PARTICLES, Content, species_shares

# K⁰ → K⁰_S or K⁰_L is no decay: a K⁰_S is there at every stage. Where the table has not yet made
# that step, these names count what the K⁰ and K̄⁰ will become, without ending them.
FROM_K0 = {"K0S": "K0S_from_K0", "K0L": "K0L_from_K0"}


@dataclass(frozen=True)
class Efficiency:
    """The chance that a particle is counted."""

    default: float = 1.0
    by_species: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class Spectrum:
    """The settings that act on each hadron alone, whatever the quark numbers are."""

    decuplet_ratio: float
    vector_ratio: float
    decay_table: DecayTable
    stage: str
    efficiency: Efficiency

    @cached_property
    def shares(self) -> dict[Content, dict[str, float]]:
        return species_shares(self.decuplet_ratio, self.vector_ratio)

    @cached_property
    def decays(self) -> Decays:
        return self.decay_table.at_stage(self.stage)

    @cached_property
    def cascade(self) -> Decays:
        """Every step that can lead to something counted, parents before their daughters."""
        mixing = {
            kaon: [Channel(kaon, (name,), 0.5, "strong") for name in FROM_K0.values()]
            for kaon in ("K0", "Kbar0")
            if kaon not in self.decays
        }
        return self.decays | mixing

    @cached_property
    def efficiencies(self) -> dict[str, float]:
        """Of everything that can be counted."""
        own = dict.fromkeys(PARTICLES, self.efficiency.default) | dict(self.efficiency.by_species)
        return own | {stand_in: own[name] for name, stand_in in FROM_K0.items()}

    @cached_property
    def final_species(self) -> list[str]:
        return [name for name in PARTICLES if name not in self.decays]
