"""The generating function A(x, y, z) = Σ F x^N_M y^N_B z^N_B̄ of Eq. (11), for any depth L.

With U_0 = 0, U_1 = 1 and U_(k+1) = U_k − x U_(k−1), queues without leftovers have

    A = (U_L² − U_(L−3)² yz) / (U_2L − U_(2L−3) (y + z) + U_(2L−6) yz).

L = 3 gives Eq. (18) and L = 4 gives Eq. (38). docs/method.md has the derivation. In this module
x, y and z are the function's own variables.
"""

from functools import cache
from typing import Any

from flint import fmpz_mpoly, fmpz_mpoly_ctx

RING = fmpz_mpoly_ctx.get(("x", "y", "z"), "lex")


def strip_polynomials(x: Any, depth: int) -> list[Any]:
    """Return U_0 … U_2L at `x`, which may be a polynomial, a number or an array."""
    u = [0 * x, 0 * x + 1]
    while len(u) <= 2 * depth:
        u.append(u[-1] - x * u[-2])
    return u


@cache
def generating_function(depth: int, leftover: int = 0) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    """Return the numerator and denominator of A, Eqs. (18) and (38), for N_r − N_r̄ = `leftover`."""
    x, y, z = RING.gens()
    u = strip_polynomials(x, depth)
    width, repeat, switch = u[2 * depth], u[2 * depth - 3], x ** (depth - 3) * u[3]
    denominator = width - repeat * (y + z) + u[2 * depth - 6] * y * z

    def endings(start: int) -> fmpz_mpoly:
        """Return U_2L × the generating function of a queue's last stretch.

        In that stretch the signed count of waiting partons begins at `start`, and stays strictly
        between −L and L.
        """
        total = 0 * x
        for end in range(1 - depth, depth):
            triples, rest = divmod(abs(end), 3)
            if (rest if end > 0 else -rest) == leftover:
                mesons = abs(start) if start * end < 0 else max(abs(start) - abs(end), 0)
                walks = u[depth + min(start, end)] * u[depth - max(start, end)]
                total += walks * x**mesons * (y if end > 0 else z) ** triples
        return total

    after_baryon = y * (width - (repeat - switch) * z) * endings(depth - 3)
    after_antibaryon = z * (width - (repeat - switch) * y) * endings(3 - depth)
    numerator = width * denominator * endings(0) + u[depth] * (after_baryon + after_antibaryon)
    return numerator / width**2, denominator
