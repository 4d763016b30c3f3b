"""The cumulants of one observable, and the names of the ways to calculate them."""

import math
from dataclasses import dataclass

from qcm.base.html_table import html_table
from qcm.base.numerics.moments import to_factorial

CONVERGED, SADDLE = "converged", "saddle"
QUICKEST = "quickest"  # the saddle point wherever it is within the tolerance, else `converged`
_ROUNDING = 1e-14  # relative to the sum of the sizes of a factorial cumulant's terms
_RATIOS = ((1, 2), (2, 1), (3, 1), (3, 2), (4, 2), (5, 1), (6, 2))

Expansion = int | str  # a Taylor order, or one of the names above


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
        """Return C_numerator/C_denominator, or NaN if the denominator is zero."""
        return quotient(self[numerator], self[denominator])

    @property
    def factorial(self) -> tuple[float, ...]:
        """The factorial cumulants κ_1 … κ_n: the derivatives of log⟨s^X⟩ at s = 1.

        A factorial cumulant that is lost in the rounding of the cumulants is returned as zero.
        """
        # With alternating signs, all terms of a factorial cumulant add up.
        sizes = to_factorial([(-1) ** n * abs(value) for n, value in enumerate(self.values)])
        pairs = zip(to_factorial(self.values), sizes, strict=True)
        return tuple(0.0 if abs(value) < _ROUNDING * abs(size) else value for value, size in pairs)

    def as_dict(self) -> dict[str, float]:
        """Return the cumulants by name: ``{"C1": …, "C2": …}``."""
        return {f"C{n}": value for n, value in enumerate(self.values, start=1)}

    def _repr_html_(self) -> str:
        rows = [
            (name, value, f"{error:.2g}" if error >= 0 else None)
            for (name, value), error in zip(self.as_dict().items(), self.errors, strict=True)
        ]
        ratios = usual_ratios(len(self.values))
        rows += [(f"C{n}/C{m}", self.ratio(n, m), self._ratio_error_text(n, m)) for n, m in ratios]
        return html_table(("", "value", "error"), rows)

    def _ratio_error_text(self, numerator: int, denominator: int) -> str | None:
        """Return a ratio's error for the HTML table. Only a simulation's result has one."""
        return None


def usual_ratios(order: int) -> list[tuple[int, int]]:
    """Return (n, m) for each commonly quoted ratio C_n/C_m that needs no more than C_order."""
    return [pair for pair in _RATIOS if max(pair) <= order]


def quotient(numerator: float, denominator: float) -> float:
    """Return numerator/denominator, or NaN if the denominator is zero. It is never −0."""
    return numerator / denominator + 0.0 if denominator else math.nan
