"""The numbers of participants that can give a collision in a centrality class.

Only these are generated, since a collision with any other would be thrown away.
"""

import math
from typing import NamedTuple

import numpy as np

from qcm.base.errors import InputError
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.selection import COUNTS_NOTHING, Selection

# The multiplicity M is taken to lie within so many standard deviations of its mean, plus so many
# counts, which matter for small means.
_DEVIATIONS, _COUNTS = 4.5, 3


class Reach(NamedTuple):
    """The distribution of participants to draw from, and where the class lies among the draws."""

    numbers: Array  # the numbers of participants that are generated
    chances: Array  # the chance of each number; they add up to 1
    shares: tuple[float, float]  # the shares of the drawn collisions above the class's two edges

    @classmethod
    def of(cls, selection: Selection, mean: float, variance: float) -> "Reach":
        """Return the reach of a class, from the multiplicity's mean and variance per participant.

        Rough values are enough.
        """
        from scipy.special import ndtr

        if not mean * variance:
            raise InputError(COUNTS_NOTHING)
        every = np.array(selection.geometry.chances)
        numbers = np.flatnonzero(every)
        chances, centres, widths = every[numbers], mean * numbers, np.sqrt(variance * numbers)
        margins = _DEVIATIONS * widths + _COUNTS
        values = np.linspace((centres + margins).max(), (centres - margins).min(), 2000)
        from_top = ndtr((centres - values[:, None]) / widths) @ chances
        upper, lower = np.interp(selection.shares, from_top, values)
        is_above = centres - margins > upper
        is_drawn = ~is_above & (centres + margins >= lower)
        above, drawn = chances[is_above].sum(), chances[is_drawn].sum()
        low, high = np.clip((np.array(selection.shares) - above) / drawn, 0, 1).tolist()
        return cls(numbers[is_drawn], chances[is_drawn] / drawn, (low, high))

    def needed_for(self, events: int) -> int:
        """Return how many collisions have to be generated to get `events` in the class."""
        return math.ceil(events / (self.shares[1] - self.shares[0]))
