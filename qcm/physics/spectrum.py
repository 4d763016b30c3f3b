"""What becomes of a hadron once its quarks are chosen: its spin, its decays, and being counted."""

from dataclasses import dataclass
from functools import cached_property

from qcm.physics.decays.table import Decays, DecayTable
from qcm.physics.particles import PARTICLES, Content, species_shares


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
    def efficiencies(self) -> dict[str, float]:
        return dict.fromkeys(PARTICLES, self.efficiency.default) | dict(self.efficiency.by_species)

    @cached_property
    def final_species(self) -> list[str]:
        return [name for name in PARTICLES if name not in self.decays]
