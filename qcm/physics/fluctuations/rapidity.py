"""The settings of the `rapidity` model, which qcm adds to the paper's (docs/rapidity.md).

The calculation is in `qcm.physics.rapidity`.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from qcm.base.cuts import Cuts
from qcm.base.errors import InputError
from qcm.base.limits import MAX_FLOW, MAX_X_IN_CLASS
from qcm.physics.fluctuations.selection import Selection

_FASTEST_SURFACE = MAX_FLOW * 3 / 2
_FEWEST_BETWEEN_PARTNERS = 5  # partons between the quark and the antiquark of a pair
_WIDEST_PAIR = 1.9  # in source widths


class BlastWave(NamedTuple):
    """The thermal source with radial flow from which each particle draws its momentum.

    At the fraction r of the radius, the velocity is `surface` × r^`exponent`.
    """

    temperature: float  # in GeV
    flow: float  # the mean velocity, in units of c
    exponent: float = 1.0

    @property
    def surface(self) -> float:
        """The velocity at the surface, in units of c."""
        return self.flow * (2 + self.exponent) / 2


@dataclass(frozen=True)
class Rapidity:
    """A whole collision, with a rapidity for each quark and a momentum for each hadron."""

    n_part: float
    n_part_variance: float
    source_width: float
    pair_spread: float
    blur: float
    temperature: float
    flow: float
    flow_exponent: float
    cuts: Cuts
    # With a selection, `n_part` is only the size of the event that x and z describe.
    selection: Selection | None = None
    can_be_untied = False

    @property
    def blast_wave(self) -> BlastWave:
        return BlastWave(self.temperature, self.flow, self.flow_exponent)

    @property
    def most_net_quarks(self) -> float:
        """The net quarks per unit of rapidity at η = 0, if all participants are stopped there."""
        return 3 * self.n_part / (math.sqrt(2 * math.pi) * self.source_width)

    def check(self, x: float, z: float) -> None:
        """Refuse settings that contradict each other, or that are impossible at this x and z."""
        self.cuts.check_not_empty()
        if self.selection and self.n_part_variance:
            raise InputError(
                "n_part_variance cannot go with an estimator, because the centrality class already "
                "decides how the number of participants varies; leave one of them out"
            )
        most = len(self.selection.geometry.chances) - 1 if self.selection else 0
        if x * most / self.n_part > MAX_X_IN_CLASS:
            raise InputError(
                f"x = {x:g} for n_part = {self.n_part:g} means x = {x * most / self.n_part:.3g} "
                f"for the geometry's {most} participants, and with an estimator the limit is "
                f"{MAX_X_IN_CLASS:,}; lower x, or raise n_part"
            )
        if abs(z) * x > self.most_net_quarks * (1 + 1e-12):
            raise InputError(
                f"{self.n_part:g} participants give at most {self.most_net_quarks:.4g} net quarks "
                f"per unit of rapidity, fewer than |z| x = {abs(z) * x:.4g}; lower x, z or "
                "source_width, or raise n_part"
            )
        if self.blast_wave.surface > _FASTEST_SURFACE:
            raise InputError(
                f"with flow = {self.flow:g} and flow_exponent = {self.flow_exponent:g} the blast "
                f"wave's surface moves at {self.blast_wave.surface:.3g} c, and the limit is "
                f"{_FASTEST_SURFACE:g} c; lower flow or flow_exponent"
            )
        if x * self.pair_spread < _FEWEST_BETWEEN_PARTNERS:
            raise InputError(
                f"pair_spread = {self.pair_spread:g} is too small for x = {x:g}: the quark and "
                "antiquark of a pair would be neighbours in rapidity, and simply recombine. "
                "pair_spread must be far above 1/x, and at least "
                f"{_FEWEST_BETWEEN_PARTNERS / x:.2g}"
            )
        if self.pair_spread > _WIDEST_PAIR * self.source_width:
            raise InputError(
                f"pair_spread = {self.pair_spread:g} is too large for the source; it can be at "
                f"most {_WIDEST_PAIR} × source_width = {_WIDEST_PAIR * self.source_width:.3g}"
            )
