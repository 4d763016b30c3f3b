"""The numerical error that arises if a scarce flavour's number should be whole, and is not.

Between whole quark numbers the moments are continued smoothly. Where a flavour is scarce, the
continuation can give impossible values: N(N − 1) is negative at N = 1/2. The error is judged by
comparing with the results at the neighbouring whole numbers.
"""

import math
from itertools import product
from typing import Any

import numpy as np

from qcm.base.numerics.precision import Array
from qcm.physics.quarks import QuarkNumbers

_SCARCE = 8  # a flavour is scarce below this, which is more quarks than two hadrons can need


def whole_neighbours(means: QuarkNumbers, unit: Any) -> list[QuarkNumbers]:
    """Return each way to round the scarce flavours' means up or down to multiples of `unit`.

    The list is empty if `unit` is 0, or if no scarce flavour needs rounding.
    """
    counts = {mean / unit for mean in means} if unit else set()
    scarce = [n for n in counts if n < _SCARCE and abs(n - round(n)) > 1e-12]
    neighbours = []
    for rounded in product(*((math.floor(n), math.ceil(n)) for n in scarce)) if scarce else ():
        whole = dict(zip(scarce, rounded, strict=True))
        moved = (whole.get(mean / unit, mean / unit) * unit for mean in means)
        neighbours.append(QuarkNumbers(*moved))
    return neighbours


def distance_outside(values: Array, at_neighbours: Array) -> Array:
    """Return twice the distance by which each value lies outside the range of its neighbours.

    `at_neighbours` has one row of values for each of the `whole_neighbours`.
    """
    inside = np.clip(values, at_neighbours.min(axis=0), at_neighbours.max(axis=0))
    return 2 * np.abs(values - inside)
