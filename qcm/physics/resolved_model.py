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
    """The settings as the routes, the workflow's stages and the simulation take them.

    `Model` builds it. `depth` is the rule's L, `charge_fraction` the nuclei's Z/A, and `spectrum`
    holds the hadrons with their decays and efficiencies.
    """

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
        """The acceptance cuts. A model without rapidities has none."""
        return self.fluctuations.cuts if isinstance(self.fluctuations, Rapidity) else Cuts()

    def with_cuts(self, cuts: Cuts) -> "ResolvedModel":
        """Return the model with these cuts. A model without rapidities is returned unchanged."""
        if not isinstance(self.fluctuations, Rapidity):
            return self
        cuts.check_not_empty()
        return replace(self, fluctuations=replace(self.fluctuations, cuts=cuts.plain))

    @property
    def selection(self) -> Selection | None:
        """How an estimator selects the centrality class, or None if no estimator does."""
        return self.fluctuations.selection if isinstance(self.fluctuations, Rapidity) else None

    def with_selection(self, selection: Selection | None) -> "ResolvedModel":
        """Return the model with this centrality selection, or unchanged if it has no rapidities.

        None removes the selection, and gives the events with exactly `n_part` participants.
        """
        if not isinstance(self.fluctuations, Rapidity) or selection is self.selection:
            return self
        return replace(self, fluctuations=replace(self.fluctuations, selection=selection))

    @property
    def closed(self) -> Closed:
        """The fluctuations of a closed window, in which all quarks combine in one queue.

        The model with rapidities has no such window, and is refused.
        """
        if isinstance(self.fluctuations, Rapidity):
            raise InputError(
                "this calculation needs a closed window, in which all quarks combine in one queue, "
                "and the 'rapidity' model has none; choose other fluctuations, such as 'paper'"
            )
        return self.fluctuations

    @cached_property
    def means(self) -> QuarkNumbers:
        """The six mean quark numbers, as exact fractions."""
        return quark_numbers(
            *map(simplest_fraction, (self.x, self.z, self.strangeness, self.charge_fraction))
        )

    @property
    def rounded_means(self) -> QuarkNumbers:
        """The six mean quark numbers, as floats."""
        return quark_numbers(self.x, self.z, self.strangeness, self.charge_fraction)

    @property
    def largest_z(self) -> float:
        """The largest possible |z|: the participants cannot supply more quarks than they have."""
        return min(1.0, self.fluctuations.most_net_quarks / self.x)

    def fully_counted(self, stage: str) -> "ResolvedModel":
        """Return the model at this decay stage and with efficiency 1. `feed_down` is kept."""
        return replace(self, spectrum=self.spectrum.changed(stage=stage, efficiency=Efficiency()))


def indices_by_key(
    resolved_models: Sequence[ResolvedModel], key: Callable[[ResolvedModel], Hashable]
) -> list[list[int]]:
    """Return the models' indices in groups, with one group for each value of `key`."""
    groups = defaultdict(list)
    for row, resolved in enumerate(resolved_models):
        groups[key(resolved)].append(row)
    return list(groups.values())
