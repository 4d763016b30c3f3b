"""The numbers of participants that can give a collision of a class. No others are generated."""

import math
from typing import NamedTuple

import numpy as np

from qcm.base.errors import InputError
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.selection import Selection

_DEVIATIONS, _COUNTS = 4.5, 3  # how far M can lie from its mean; the second is for small means


class Reach(NamedTuple):
    numbers: Array
    chances: Array  # they add up to 1
    shares: tuple[float, float]  # of these collisions, that lie above the class's two edges

    @classmethod
    def of(cls, selection: Selection, mean: float, variance: float) -> "Reach":
        """`mean` and `variance` are those of M for each participant, and need only be rough."""
        from scipy.special import ndtr

        if not mean * variance:
            raise InputError("the estimator counts no particle with these settings")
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
        """How many collisions give so many in the class."""
        return math.ceil(events / (self.shares[1] - self.shares[0]))
