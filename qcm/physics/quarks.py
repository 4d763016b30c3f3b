"""Mean quark numbers from the paper's x, z and strangeness suppression."""

from fractions import Fraction
from typing import Any, NamedTuple


class QuarkNumbers(NamedTuple):
    """The mean number of each of the six flavours.

    The saddle point takes floats. The Taylor route needs exact fractions, because there the
    flavours must add up to N_q and N_q̄ to every digit.
    """

    u: Any
    d: Any
    s: Any
    ubar: Any
    dbar: Any
    sbar: Any

    @property
    def quarks(self) -> Any:
        return self.u + self.d + self.s

    @property
    def antiquarks(self) -> Any:
        return self.ubar + self.dbar + self.sbar

    @property
    def total(self) -> Any:
        return self.quarks + self.antiquarks


def quark_numbers(total: Any, asymmetry: Any, ratio: Any, charge_fraction: Any) -> QuarkNumbers:
    """Return the six mean quark numbers at the total x and the asymmetry z of Eq. (42).

    N_s = N_s̄ = `ratio` × N_ū and N_ū = N_d̄. The net quarks are u and d as in the nuclei.
    The paper has z ≥ 0 and N_u = N_d. Negative z is the exact charge conjugate.
    """
    strange = total * (1 - abs(asymmetry)) / 2 * ratio / (2 + ratio)
    fewer = (total * (1 - abs(asymmetry)) / 2 - strange) / 2
    net = total * abs(asymmetry)
    more = fewer + net * (1 + charge_fraction) / 3, fewer + net * (2 - charge_fraction) / 3
    if asymmetry < 0:
        return QuarkNumbers(fewer, fewer, strange, *more, strange)
    return QuarkNumbers(*more, strange, fewer, fewer, strange)


def simplest_fraction(value: float) -> Fraction:
    """Return a float as an exact fraction, a simple one if possible: 1/6 for 0.1666….

    Settings that are meant to give whole quark numbers then give them exactly.
    """
    simple = Fraction(value).limit_denominator(10**7)
    return simple if float(simple) == value else Fraction(value)
