"""Where to cut the Taylor series in the quark numbers, and what that leaves out."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from flint import arb

from qcm.base.numerics.moments import cumulants_from_moments
from qcm.base.numerics.precision import extended
from qcm.physics.estimate import LEAST_ERROR, Estimate

PUBLISHED_ORDER = 4
ROUNDING = 1e-10  # relative to the variance that X would have if the hadrons were independent
# A safety factor on the expected size of the next step, and on the error that no step shows.
_MARGIN = 12


class PartialSums(NamedTuple):
    """A Taylor series' partial sums, and what is needed to judge their rounding errors."""

    by_cut: dict[int, list[float]]  # the cumulants with the series cut after each order
    rounding: Sequence[float]  # each cumulant's absolute error from the orders in float64
    independent_variance: float  # the variance that X would have for independent hadrons


@extended
def cumulants_by_cut(
    raw_moments: Mapping[int, Sequence[arb]], independent_variance: float
) -> dict[int, list[float]]:
    """Return the cumulants of Eq. (55) for each Taylor order.

    A cumulant that is zero within its rounding error is returned as exactly zero.
    """
    noise = ROUNDING * independent_variance
    return {
        cut: [float(c) if abs(float(c)) > noise else 0.0 for c in cumulants_from_moments(moments)]
        for cut, moments in raw_moments.items()
    }


def best_cut(
    sums: PartialSums, cuts: Sequence[int], resolution: float, least_resolution: float
) -> Estimate:
    """Return the partial sum with the smallest estimated error, together with that error.

    The error is estimated from the last steps between cuts. `resolution` and `least_resolution` are
    the properties of `QuarkSystem` with these names.
    """
    values = np.array([sums.by_cut[cut] for cut in cuts])
    order, variance = values.shape[1], sums.independent_variance
    floor = np.array(sums.rounding) + ROUNDING * variance
    if len(cuts) == 1:
        return Estimate.of(values[0], floor)

    # An asymptotic series gets no closer than this.
    smallest_term = math.exp(-resolution) * resolution ** (np.arange(1, order + 1) / 2)
    floor += _MARGIN * max(variance, abs(values[0, 0])) * smallest_term
    steps, candidates = np.abs(np.diff(values, axis=0)), []
    # The steps oscillate, so two may be small by accident. Use three wherever there are three.
    for last in range(min(2, len(steps) - 1), len(steps)):
        shrinkage = min((cuts[last + 1] / 2 + 2 * order) / least_resolution, 1)
        latest_first = steps[max(last - 2, 0) : last + 1][::-1]
        envelope = (latest_first * shrinkage ** np.arange(len(latest_first))[:, None]).max(axis=0)
        candidates.append(Estimate.of(values[last + 1], _MARGIN * shrinkage * envelope + floor))
    best = min(reversed(candidates), key=lambda candidate: candidate.worst)
    return best._replace(errors=np.maximum(best.errors, LEAST_ERROR * best.scale))
