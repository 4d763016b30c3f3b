"""The model's settings in resolved form: checked, typed, and with every table read."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from qcm.base.cuts import Cuts
from qcm.base.errors import InputError
from qcm.physics.cumulants import Expansion
from qcm.physics.decays.spectrum import Efficiency, Spectrum
from qcm.physics.fluctuations.models import Closed, Fluctuations
from qcm.physics.fluctuations.rapidity import Rapidity
from qcm.physics.fluctuations.selection import Selection
from qcm.physics.quarks import QuarkNumbers, quark_numbers, simplest_fraction


@dataclass(frozen=True)
class ResolvedModel:
    """What the routes, the stages and the simulation take. `Model` builds it."""

    x: float
    z: float
    strangeness: float
    charge_fraction: float
    depth: int
    fluctuations: Fluctuations
    expansion: Expansion
    spectrum: Spectrum

    @property
    def has_rapidities(self) -> bool:
        return isinstance(self.fluctuations, Rapidity)

    @property
    def cuts(self) -> Cuts:
        return self.fluctuations.cuts if isinstance(self.fluctuations, Rapidity) else Cuts()

    def with_cuts(self, cuts: Cuts) -> "ResolvedModel":
        """A closed window stays as it is."""
        if not isinstance(self.fluctuations, Rapidity):
            return self
        cuts.check_not_empty()
        return replace(self, fluctuations=replace(self.fluctuations, cuts=cuts.plain))

    @property
    def selection(self) -> Selection | None:
        return self.fluctuations.selection if isinstance(self.fluctuations, Rapidity) else None

    def with_selection(self, selection: Selection | None) -> "ResolvedModel":
        """None gives the events with exactly `n_part` participants."""
        if not isinstance(self.fluctuations, Rapidity) or selection is self.selection:
            return self
        return replace(self, fluctuations=replace(self.fluctuations, selection=selection))

    @property
    def closed(self) -> Closed:
        """The fluctuations, for the routes that take the window as one queue."""
        if isinstance(self.fluctuations, Rapidity):
            raise InputError("this needs a closed window, which the 'rapidity' model does not have")
        return self.fluctuations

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

    def fully_counted(self, stage: str) -> "ResolvedModel":
        """This point at a decay stage, with efficiency 1. The feed-down stays."""
        return replace(self, spectrum=self.spectrum.changed(stage=stage, efficiency=Efficiency()))


def grouped(
    resolved_models: Sequence[ResolvedModel], key: Callable[[ResolvedModel], Hashable]
) -> list[list[int]]:
    """The places of the points that share a key."""
    groups = defaultdict(list)
    for row, resolved in enumerate(resolved_models):
        groups[key(resolved)].append(row)
    return list(groups.values())
