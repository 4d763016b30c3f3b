"""Where to cut the Taylor series in the quark numbers, and what that leaves out."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from flint import arb

from qcm.base.errors import ConvergenceError, ConvergenceWarning, warn
from qcm.base.numerics.moments import cumulants_from_moments
from qcm.base.numerics.precision import extended
from qcm.physics.cumulants import HOPELESS, TOLERANCE, Cumulants, Expansion, relative_error

PUBLISHED_ORDER = 4
LEAST_RESOLUTION = 5
ROUNDING = 1e-10  # of the variance that X would have if the hadrons were independent
# Set so that the estimate covers the exact value throughout a random sweep (docs/method.md).
_SAFETY, _UNSEEN_SAFETY = 12, 10
_TINY = 1e-300


class PartialSums(NamedTuple):
    by_cut: dict[int, list[float]]  # the cumulants with the series cut after each order
    rounding: Sequence[float]
    independent_variance: float
    minority_variance: float = 0.0  # the part of it from antibaryons, or from baryons if z < 0


def taylor_cuts(
    expansion: Expansion, x: float, order: int, spare: int, lowest: int, highest: int
) -> tuple[int, ...]:
    """The Taylor orders after which partial sums are needed, with `spare` orders in hand.

    Each two orders above `lowest` gain a factor of about x/3.5n. That only picks the first
    attempt; the error is estimated from the sums themselves.
    """
    if isinstance(expansion, int):
        return (expansion,)
    steps = math.ceil(math.log(10 * TOLERANCE) / math.log(min(3.5 * order / x, 0.5)))
    top = min(lowest + 2 * max(steps, 2) + spare, highest)
    return tuple(range(max(lowest, top - 10), top + 1, 2))


@extended
def cumulants_by_cut(
    raw_moments: Mapping[int, Sequence[arb]], independent_variance: float
) -> dict[int, list[float]]:
    """Cumulants for each Taylor order. What is zero up to rounding comes back as zero."""
    noise = ROUNDING * independent_variance
    return {
        cut: [float(c) if abs(float(c)) > noise else 0.0 for c in cumulants_from_moments(moments)]
        for cut, moments in raw_moments.items()
    }


def best_cut(
    sums: PartialSums, cuts: Sequence[int], resolution: float, size_resolution: float = math.inf
) -> Cumulants:
    """The partial sum with the smallest estimated error. The resolutions are `QuarkSystem`'s."""
    values = np.array([sums.by_cut[cut] for cut in cuts])
    order, variance = values.shape[1], sums.independent_variance
    floor = np.array(sums.rounding) + ROUNDING * variance
    if len(cuts) == 1:
        return Cumulants(tuple(values[0].tolist()), tuple(floor.tolist()))
    # No order of the series shows this part.
    unseen = math.exp(-resolution) * resolution ** (np.arange(1, order + 1) / 2)
    floor += _UNSEEN_SAFETY * max(variance, abs(values[0, 0])) * unseen
    steps, candidates = np.abs(np.diff(values, axis=0)), []
    # Two steps may both be small at a turning point, so three are taken wherever there are three.
    for last in range(min(2, len(steps) - 1), len(steps)):
        # The steps oscillate, so one may be small by accident. Their envelope shrinks by this.
        shrinkage = min((cuts[last + 1] / 2 + 2 * order) / min(resolution, size_resolution), 1)
        recent = steps[max(last - 2, 0) : last + 1][::-1]
        envelope = (recent * shrinkage ** np.arange(len(recent))[:, None]).max(axis=0)
        # Steps that shrink more slowly than they should are believed.
        before = np.maximum(recent[1], shrinkage * recent[-1])
        observed = recent[0] / np.maximum(before, recent[0] + _TINY)
        errors = np.maximum(_SAFETY * shrinkage * envelope, 2 * observed * recent[0]) + floor
        candidates.append(Cumulants(tuple(values[last + 1].tolist()), tuple(errors.tolist())))
    return min(reversed(candidates), key=relative_error)


def hopeless(x: float) -> ConvergenceError:
    return ConvergenceError(
        f"no digit can be trusted at x = {x:g}: too few quarks take part, or their numbers vary "
        "too much, for this rule, observable and order. Try a larger x, a lower order, the "
        "expansion 'saddle', or `qcm simulate`"
    )


def check_accuracy(result: Cumulants, x: float) -> None:
    """Warn if the result misses the tolerance, and refuse a hopeless one."""
    error = relative_error(result)
    if not error < HOPELESS:
        raise hopeless(x)
    if error > TOLERANCE:
        warn(
            f"the Taylor series in the quark numbers reaches a relative accuracy of only "
            f"{error:.1g} at x = {x:g} (the tolerance is {TOLERANCE:g}); "
            "use a larger x, a lower order, the expansion 'saddle' or the simulation",
            ConvergenceWarning,
        )


def check_chosen_order(expansion: int, order: int) -> None:
    """C_n needs Taylor order 2n − 2. The published C4 falls short, but is asked for as such."""
    reached = 4 if expansion == PUBLISHED_ORDER else expansion // 2 + 1
    if order > reached:
        warn(
            f"Taylor order {expansion} is too low for C{reached + 1} and above, which can be "
            f"far off. C{order} needs {2 * order - 2}; use 'converged' or 'saddle'",
            ConvergenceWarning,
        )


def check_still_shrinking(expansion: int, resolution: float, x: float) -> None:
    """The series is asymptotic: beyond order 2R its terms grow."""
    if resolution < max(LEAST_RESOLUTION, expansion / 2):
        warn(
            f"the Taylor series does not converge up to order {expansion} at x = {x:g}, so the "
            "result can be far off; use 'converged', 'saddle' or the simulation",
            ConvergenceWarning,
        )
