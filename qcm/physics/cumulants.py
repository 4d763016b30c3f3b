"""Cumulants from the averaged moments, and where to cut the Taylor series."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from flint import arb

from qcm.base.errors import ConvergenceWarning
from qcm.base.limits import MAX_TAYLOR_ORDER
from qcm.base.numerics.moments import cumulants_from_moments, to_factorial
from qcm.base.numerics.precision import extended

CONVERGED, SADDLE = "converged", "saddle"
QUICKEST = "quickest"  # for the studies: the saddle point where it is accurate, else `converged`
TOLERANCE = 1e-6  # on each C_n, relative to max(|C_n|, C_2)
HOPELESS = 0.5  # at this relative error no digit can be trusted
# A conserved charge may have no variance. Its errors are then relative to this share of the
# variance that it would have if the hadrons were independent.
SMALLEST_SCALE = 0.01
_ROUNDING = 1e-10  # of the variance that X would have if the hadrons were independent

RATIOS = ((1, 2), (2, 1), (3, 1), (3, 2), (4, 2), (5, 1), (6, 2))  # the usual C_n/C_m

Expansion = int | str


@dataclass(frozen=True)
class Cumulants:
    """The cumulants C_1 … C_n of one observable. ``result[2]`` is C_2.

    Attributes
    ----------
    values
        C_1 … C_n.
    errors
        For `converged` and `saddle`, the estimated numerical errors. For a simulation, the
        standard errors. NaN for a calculation at a chosen Taylor order.
    """

    values: tuple[float, ...]
    errors: tuple[float, ...]

    def __getitem__(self, order: int) -> float:
        if not 1 <= order <= len(self.values):
            raise IndexError(f"this result has C1 to C{len(self.values)}, not C{order}")
        return self.values[order - 1]

    # Without this, iteration would start at the missing C_0 and silently yield nothing.
    __iter__ = None

    def ratio(self, numerator: int, denominator: int) -> float:
        """C_numerator/C_denominator, or NaN where that is undefined."""
        return quotient(self[numerator], self[denominator])

    @property
    def factorial(self) -> tuple[float, ...]:
        """The factorial cumulants κ_1 … κ_n: the derivatives of log⟨s^X⟩ at s = 1."""
        return tuple(to_factorial(self.values))

    def as_dict(self) -> dict[str, float]:
        """``{"C1": …, "C2": …}``"""
        return {f"C{n}": value for n, value in enumerate(self.values, start=1)}


def quotient(numerator: float, denominator: float) -> float:
    return numerator / denominator + 0.0 if denominator else math.nan


def taylor_cuts(expansion: Expansion, x: float, order: int, spare: int = 0) -> tuple[int, ...]:
    """The Taylor orders after which partial sums are needed, with `spare` orders in hand.

    C_n needs order 2n − 2 for its leading term in x. Each two more gain a factor of about x/3.5n.
    That only picks the first attempt; the error is estimated from the sums themselves.
    """
    if isinstance(expansion, int):
        return (expansion,)
    steps = math.ceil(math.log(10 * TOLERANCE) / math.log(min(3.5 * order / x, 0.5)))
    top = min(2 * order - 2 + 2 * max(steps, 2) + spare, MAX_TAYLOR_ORDER)
    return tuple(range(max(2 * order - 2, top - 10), top + 1, 2))


@extended
def cumulants_by_cut(
    raw_moments: Mapping[int, Sequence[arb]], independent_variance: float
) -> dict[int, list[float]]:
    """Cumulants for each Taylor order. What is zero up to rounding comes back as zero."""
    noise = _ROUNDING * independent_variance
    return {
        cut: [float(c) if abs(float(c)) > noise else 0.0 for c in cumulants_from_moments(moments)]
        for cut, moments in raw_moments.items()
    }


def best_cut(by_cut: Mapping[int, Sequence[float]], cuts: Sequence[int]) -> Cumulants:
    """The partial sum with the smallest estimated error."""
    if len(cuts) == 1:
        return Cumulants(tuple(by_cut[cuts[0]]), (math.nan,) * len(by_cut[cuts[0]]))
    steps = [
        Cumulants(
            tuple(by_cut[cut]),
            tuple(abs(a - b) for a, b in zip(by_cut[cut], by_cut[previous], strict=True)),
        )
        for previous, cut in pairwise(cuts)
    ]
    candidates = []
    for previous, step in pairwise(steps):
        # The next step should shrink as the last did. Allow ten times that, and at least 1/10.
        shrinkage = relative_error(step) / (relative_error(previous) or 1.0)
        share = min(max(10 * shrinkage, 0.1), 1.0)
        candidates.append(Cumulants(step.values, tuple(share * size for size in step.errors)))
    return min(reversed(candidates), key=relative_error)


def relative_error(result: Cumulants) -> float:
    variance = abs(result.values[1]) if len(result.values) > 1 else 0.0
    return max(
        error / (max(abs(value), variance) or 1.0)
        for value, error in zip(result.values, result.errors, strict=True)
    )


def difference(first: Cumulants, second: Cumulants) -> float:
    """The largest difference between two results, relative to max(|C_n|, C_2)."""
    gaps = tuple(abs(a - b) for a, b in zip(first.values, second.values, strict=True))
    return relative_error(Cumulants(second.values, gaps))


def warn_unless_converged(result: Cumulants, x: float) -> None:
    if relative_error(result) > TOLERANCE:
        warnings.warn(
            f"the Taylor series in the quark numbers reaches a relative accuracy of only "
            f"{relative_error(result):.1g} at x = {x:g} (the tolerance is {TOLERANCE:g}); "
            "use a larger x, a lower order or the simulation",
            ConvergenceWarning,
            stacklevel=5,
        )
