"""The error from a scarce flavour whose number should be whole, and is not.

Between whole quark numbers the moments are continued smoothly. Where a flavour is scarce, that can
leave the range of what is possible: N(N − 1) is negative at N = 1/2.
"""

import math
from itertools import product
from typing import Any

import numpy as np

from qcm.base.numerics.precision import Array
from qcm.physics.quarks import QuarkNumbers

_SCARCE = 8  # more of one flavour than two hadrons can need


def whole_neighbours(means: QuarkNumbers, unit: Any) -> list[QuarkNumbers]:
    """The means around these that are multiples of `unit`. None if no scarce flavour needs them."""
    counts = {mean / unit for mean in means} if unit else set()
    scarce = [n for n in counts if n < _SCARCE and abs(n - round(n)) > 1e-12]
    neighbours = []
    for rounded in product(*((math.floor(n), math.ceil(n)) for n in scarce)) if scarce else ():
        whole = dict(zip(scarce, rounded, strict=True))
        moved = (whole.get(mean / unit, mean / unit) * unit for mean in means)
        neighbours.append(QuarkNumbers(*moved))
    return neighbours


def distance_outside(values: Array, at_neighbours: Array) -> Array:
    """Twice the amount by which the values leave the range that their neighbours span."""
    inside = np.clip(values, at_neighbours.min(axis=0), at_neighbours.max(axis=0))
    return 2 * np.abs(values - inside)
