"""The model's settings in resolved form: checked, typed, and with every table read."""

from dataclasses import dataclass, replace
from functools import cached_property

from qcm.physics.cumulants import Expansion
from qcm.physics.decays.spectrum import Efficiency, Spectrum
from qcm.physics.fluctuations.models import Fluctuations
from qcm.physics.quarks import QuarkNumbers, quark_numbers, simplest_fraction


@dataclass(frozen=True)
class Point:
    """What the routes, the stages and the simulation take. `Model` builds it."""

    x: float
    z: float
    strangeness: float
    charge_fraction: float
    depth: int
    fluctuations: Fluctuations
    expansion: Expansion
    spectrum: Spectrum

    @cached_property
    def means(self) -> QuarkNumbers:
        return quark_numbers(
            *map(simplest_fraction, (self.x, self.z, self.strangeness, self.charge_fraction))
        )

    @property
    def rounded_means(self) -> QuarkNumbers:
        return quark_numbers(self.x, self.z, self.strangeness, self.charge_fraction)

    @property
    def largest_z(self) -> float:
        """The participants cannot supply more net quarks than they have."""
        return min(1.0, self.fluctuations.most_net_quarks / self.x)

    def fully_counted(self, stage: str) -> "Point":
        """This point at a decay stage, with efficiency 1. The feed-down stays."""
        return replace(self, spectrum=self.spectrum.changed(stage=stage, efficiency=Efficiency()))
