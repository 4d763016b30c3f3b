"""The paper's formulas for the number of queues F, as printed.

`f` looks up F(N_M, N_B, N_B̄, N_r, N_r̄). The arguments `m`, `b` and `a` are the numbers of mesons,
baryons and antibaryons, and `r` and `rbar` those of the leftover quarks and antiquarks.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import product
from math import comb, factorial, sqrt

from flint import fmpz_mpoly

from qcm.physics.counting.generating import RING

Table = Callable[..., float]


def add_one_parton(f: Table, m: int, b: int, a: int) -> float:
    """Return the right side of Eq. (7)."""
    return f(m - 1, b, a, 1, 0) + f(m - 1, b, a, 0, 1) + f(m, b - 1, a, 2, 0) + f(m, b, a - 1, 0, 2)


def qcr_lemma(f: Table, m: int, b: int, a: int, *_: int) -> float:
    """Return the right side of Eq. (5)."""
    return sum(f(i, b, a) for i in range(m + 1))


def qcr_recursion(f: Table, m: int, b: int, a: int) -> float:
    """Return the right side of Eq. (8)."""
    return 3 * f(m - 1, b, a) + f(m, b - 1, a) + f(m, b, a - 1)


def qcr_closed_form(m: int, b: int, a: int) -> int:
    """Return the number F of queues that give these hadrons under QCR, by Eq. (23)."""
    if m == 0:
        return comb(b + a, b)
    numerator = (2 * m + 3 * b + 3 * a) * factorial(m + b + a - 1) * 3 ** (m - 1)
    return numerator // (factorial(m) * factorial(b) * factorial(a))


def gqcr_leftover_recursion(f: Table, m: int, b: int, a: int, r: int, rbar: int) -> float:
    """Return the right side of that line of Eq. (31) which has these leftovers."""
    return {
        (1, 0): f(m, b, a) - f(m, b, a - 1, 0, 2) + f(m - 1, b, a, 2, 0),
        (0, 1): f(m, b, a) - f(m, b - 1, a, 2, 0) + f(m - 1, b, a, 0, 2),
        (2, 0): f(m, b, a, 1, 0) + f(m - 1, b, a, 2, 0),
        (0, 2): f(m, b, a, 0, 1) + f(m - 1, b, a, 0, 2),
    }[r, rbar]


def gqcr_recursion(f: Table, m: int, b: int, a: int) -> float:
    """Return the right side of Eq. (32)."""

    def one_fewer(mesons: int) -> float:
        return f(mesons, b - 1, a) + f(mesons, b, a - 1)

    baryons = one_fewer(m) - f(m, b - 1, a - 1) - 3 * one_fewer(m - 1) + one_fewer(m - 2)
    return baryons + 6 * f(m - 1, b, a) - 10 * f(m - 2, b, a) + 4 * f(m - 3, b, a)


def gqcr_start(m: int, b: int, a: int) -> int:
    """Return a starting entry of Eq. (32), from Sec. 3.2 and Appendix C."""
    return (1, 2, 6, 20)[m] if m else int(b * a == 0)


def auxiliary_equalities(f: Table, m: int, b: int, a: int) -> list[tuple[float, float]]:
    """Return both sides of each of Appendix B's five equalities between F, G and H."""

    def g(fewer: int, b: int = b, a: int = a) -> float:
        return f(m - fewer, b, a, 2, 0) + f(m - fewer, b, a, 0, 2)

    def h(fewer: int) -> float:
        return f(m - fewer, b - 1, a, 2, 0) + f(m - fewer, b, a - 1, 0, 2)

    def from_g(b: int, a: int) -> float:
        return g(0, b, a) - 3 * g(1, b, a) + g(2, b, a)

    return [
        (from_g(b, a), f(m, b, a)),
        (2 * f(m, b, a) + 2 * g(1) - g(0), h(0)),
        (g(0) - 4 * g(1) + 2 * g(2), h(0)),
        (2 * h(1) - g(0, b - 1, a - 1) + from_g(b - 1, a) + from_g(b, a - 1), h(0)),
        (g(0) - 6 * g(1) + 10 * g(2) - 4 * g(3), h(0) - 2 * h(1)),
    ]


def generating_function(rule: str) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    """Return the numerator and the denominator of Eq. (18) or Eq. (38)."""
    x, y, z = RING.gens()
    if rule == "qcr":
        return 1 - x, 1 - 3 * x - y - z
    denominator = 1 - 6 * x + 10 * x**2 - 4 * x**3 - (1 - 3 * x + x**2) * (y + z) + y * z
    return 1 - 4 * x + 4 * x**2 - y * z, denominator


def gqcr_closed_form(m: int, b: int, a: int) -> float:
    """Return I₁ + I₂ + I₃ + I₄ of Eq. (39). I₂ to I₄ are multiples of I₁ at shifted arguments."""
    return _i1(m, b, a) - 4 * _i1(m - 1, b, a) + 4 * _i1(m - 2, b, a) - _i1(m, b - 1, a - 1)


def _i1(mesons: int, b: int, a: int) -> float:
    if min(mesons, b, a) < 0:
        return 0.0
    total = 0.0
    for i in range(max(b, a), b + a + 1):
        outer = (-1) ** (b + a - i) * comb(i, b + a - i) * comb(2 * i - b - a, i - b)
        for j, k, el in product(range(mesons + 1), repeat=3):
            roots = comb(2 * i - b - a, j) * (-(3 + sqrt(5)) / 2) ** j
            roots *= comb(2 * i - b - a, k) * (-(3 - sqrt(5)) / 2) ** k
            rest = mesons - j - k - el
            inner = sum(
                comb(el, rest - n) * (-1) ** (rest - n) * comb(el, n) * (-2 / 3) ** n
                for n in range(rest + 1)
            )
            total += outer * roots * comb(i + el, el) * 6**el * inner
    return total


def gqcr_property(f: Table, m: int, b: int, a: int, r: int, rbar: int) -> float:
    """Return the number of queues with one or two leftovers, by Appendix A's two Properties."""
    total = 0.0
    for n_m, n_b, n_a in product(range(m + 1), range(b + 1), range(a + 1)):
        if n_a - n_b in (0, 1 if r else -1):
            # The nested sums in the coefficients count the ordered choices of j_1 ≤ … ≤ j_(a+b).
            c = (-1) ** (n_b + n_a) * comb(m - n_m + n_b + n_a, n_b + n_a)
            power = m - n_m if r + rbar == 2 or n_m == m else m - 1 - n_m
            total += c * 2**power * f(n_m, b - n_b, a - n_a)
    return total


def cubic(x: int) -> int:
    """Return the left side of Appendix D's second factorisation."""
    return 6 * x + 10 * x**2 - 4 * x**3


def factorised_cubic(x: int) -> float:
    """Return the right side of Appendix D's second factorisation."""
    return float(6 * x * (1 - x) * (1 - Fraction(2, 3) * x))
