"""Where a setting came from, and which measurements it was tuned to."""

from typing import NamedTuple

from qcm.base.cuts import Cuts
from qcm.base.measured import Measurement, Quantity
from qcm.physics.observables.table_quantities import species_named


class Origin(NamedTuple):
    """The source of a calibrated setting, and the measurements that it was tuned to."""

    words: str  # the source, as the commands print it after "from"
    # The quantities of this collision that the setting was tuned to, and which so test nothing.
    tuned_to: tuple[Quantity, ...] = ()
    cuts: Cuts | None = None  # of those quantities; None for yields at midrapidity

    def is_tuned_to(self, point: Measurement, calculated_in: Cuts | None = None) -> bool:
        """Return whether the setting was tuned to this point's quantity in this point's cuts.

        `calculated_in` takes the place of the point's cuts. The point's source is not looked at,
        since a table need not name its experiment.
        """
        particle = species_named(point.particle)
        if not {point.quantity, (particle, point.observable)} & set(self.tuned_to):
            return False
        if self.cuts is None:
            return point.cuts.is_all_at_midrapidity
        if calculated_in is not None:
            return calculated_in.plain == self.cuts.plain
        return point.cuts.plain.stated.items() <= self.cuts.stated.items()
