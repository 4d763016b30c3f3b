"""F as an exact integer from a finite sum, for any depth.

The coefficient of y^B z^A in the reciprocal of the generating function's denominator is

    Σ_l C(B, l) C(A, l) U_(2L−3)^(B+A−2l) (x^(L−3) U_3)^(2l) / U_2L^(B+A+1).

For QCR this is Eq. (23). The I_1 … I_4 of Eq. (39) expand the same coefficient for gQCR into
alternating terms.
"""

from collections import defaultdict
from math import comb

from flint import fmpz_poly

from qcm.base.errors import InputError, integer_within
from qcm.base.limits import MAX_EXACT_PARTONS
from qcm.physics.counting.generating import generating_function, strip_polynomials
from qcm.physics.rule import Outcome, rule_depth


def count_queues(
    mesons: int,
    baryons: int,
    antibaryons: int,
    leftover_quarks: int = 0,
    leftover_antiquarks: int = 0,
    *,
    rule: str = "gqcr",
) -> int:
    """Return the number of queues with this outcome, as an exact integer.

    This is F(N_M, N_B, N_B̄, N_r, N_r̄) of Eqs. (23) and (39). An impossible outcome gives 0.
    """
    given = (mesons, baryons, antibaryons, leftover_quarks, leftover_antiquarks)
    outcome = Outcome._make(
        integer_within(name, value, -MAX_EXACT_PARTONS, MAX_EXACT_PARTONS)
        for name, value in zip(Outcome._fields, given, strict=True)
    )
    if 2 * outcome.mesons + 3 * (outcome.baryons + outcome.antibaryons) > MAX_EXACT_PARTONS:
        raise InputError(f"exact counts are limited to {MAX_EXACT_PARTONS:,} partons")
    return count_in_closed_form(outcome, rule_depth(rule))


def count_in_closed_form(outcome: Outcome, depth: int) -> int:
    """Return the number F of queues that have this outcome. The arguments are not checked."""
    mesons, baryons, antibaryons, quarks, antiquarks = outcome
    if min(outcome) < 0 or min(quarks, antiquarks) > 0 or quarks + antiquarks > 2:
        return 0
    x = fmpz_poly([0, 1])
    numerator, _ = generating_function(depth, quarks - antiquarks)
    by_baryons: dict[tuple[int, int], fmpz_poly] = defaultdict(fmpz_poly)
    for (m, b, a), coefficient in numerator.to_dict().items():
        by_baryons[int(b), int(a)] += coefficient * x ** int(m)
    return sum(
        int((factor * _reciprocal_series(baryons - b, antibaryons - a, depth, mesons + 1))[mesons])
        for (b, a), factor in by_baryons.items()
        if b <= baryons and a <= antibaryons
    )


def _reciprocal_series(baryons: int, antibaryons: int, depth: int, length: int) -> fmpz_poly:
    """Return the sum in the module's docstring, as a series in x with `length` terms."""
    x = fmpz_poly([0, 1])
    u = strip_polynomials(x, depth)
    repeat, switch = u[2 * depth - 3], x ** (depth - 3) * u[3]
    total, switches = fmpz_poly(), fmpz_poly([1])
    for pairs in range(min(baryons, antibaryons) + 1):
        weight = comb(baryons, pairs) * comb(antibaryons, pairs)
        total = total.mul_low(repeat**2, length) + weight * switches
        switches = switches.mul_low(switch**2, length)
    total = total.mul_low(repeat.pow_trunc(abs(baryons - antibaryons), length), length)
    width = inverse_series(u[2 * depth], length).pow_trunc(baryons + antibaryons + 1, length)
    return total.mul_low(width, length)


def inverse_series(series: fmpz_poly, length: int) -> fmpz_poly:
    """Return 1/`series` to `length` terms, by Newton's method. The constant term must be 1."""
    inverse, known = fmpz_poly([1]), 1
    while known < length:
        known = min(2 * known, length)
        inverse = inverse.mul_low(2 - series.mul_low(inverse, known), known)
    return inverse
