"""Where a setting came from, and which measurements it was tuned to."""

from typing import NamedTuple

from qcm.base.cuts import Cuts
from qcm.base.measured import Measurement, Quantity
from qcm.physics.observables.table_quantities import species_named


class Origin(NamedTuple):
    words: str
    # The quantities of the very collision that the setting was made to fit. They test nothing.
    tuned_to: tuple[Quantity, ...] = ()
    cuts: Cuts | None = None  # of those quantities; None for yields at midrapidity

    def is_tuned_to(self, point: Measurement, calculated_in: Cuts | None = None) -> bool:
        """It goes by the point's conditions, since a table need not say whose it is."""
        particle = species_named(point.particle)
        if not {point.quantity, (particle, point.observable)} & set(self.tuned_to):
            return False
        if self.cuts is None:
            return point.cuts.is_all_at_midrapidity
        if calculated_in is not None:
            return calculated_in.plain == self.cuts.plain
        return point.cuts.plain.stated.items() <= self.cuts.stated.items()
