"""Results that no events could have.

Between whole quark numbers the moments are continued smoothly. Where a flavour is scarce, that can
leave the range of what is possible: N(N − 1) is negative at N = 1/2.
"""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import product

import numpy as np

from qcm.base.errors import ConvergenceError
from qcm.physics.cumulants import Cumulants
from qcm.physics.fluctuations.models import Fluctuations
from qcm.physics.quarks import QuarkNumbers

_SCARCE = 8  # more of one flavour than two hadrons can need


def with_lattice_errors(
    result: Cumulants,
    means: QuarkNumbers,
    fluctuations: Fluctuations,
    at_means: Callable[[QuarkNumbers], Cumulants],
) -> Cumulants:
    """Add to the errors how far the result lies outside those of the whole numbers around it."""
    if not (unit := Fraction(fluctuations.unit)):
        return result
    counts = {mean / unit for mean in means}
    scarce = [n for n in counts if n < _SCARCE and abs(n - round(n)) > 1e-12]
    if not scarce:
        return result
    corners = []
    for rounded in product(*((math.floor(n), math.ceil(n)) for n in scarce)):
        whole = dict(zip(scarce, rounded, strict=True))
        moved = QuarkNumbers(*(whole.get(mean / unit, mean / unit) * unit for mean in means))
        corners.append(at_means(moved).values)
    outside = np.abs(result.values - np.clip(result.values, np.min(corners, 0), np.max(corners, 0)))
    return Cumulants(result.values, tuple((result.errors + 2 * outside).tolist()))


def check_possible(result: Cumulants, weights: Mapping[str, int], x: float) -> None:
    """Refuse a negative variance, or a count with a negative mean."""
    signs = {math.copysign(1, weight) for weight in weights.values() if weight}
    wrong_mean = len(signs) == 1 and signs.pop() * result[1] < 0
    if wrong_mean or result[2] < 0:
        raise ConvergenceError(
            f"at x = {x:g} these settings give a negative {'yield' if wrong_mean else 'variance'}, "
            "because a flavour has too few quarks for such fluctuations. Use a larger x or a "
            "smaller |z|, or generate events with `qcm simulate`"
        )
