"""The quark combination rules, applied to a literal queue (Secs. 2.1 and 3.1 of the paper).

A rule is named by its depth L, the number of like partons that it sees before it makes a baryon
of the first three. QCR is L = 3 and gQCR is L = 4.
"""

import math
import re
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from qcm.base.errors import InputError, integer_within, quoted, unknown_name
from qcm.base.limits import MAX_DEPTH
from qcm.base.numerics.precision import Array

QUARK, ANTIQUARK = 1, -1
LEAST_RESOLUTION = 5  # with a smaller `bend_resolution`, neither route has a small parameter
_NAMED_DEPTHS = {"qcr": 3, "gqcr": 4}
_Size = TypeVar("_Size", float, Array)


class Outcome(NamedTuple):
    """What a queue turns into: the (N_M, N_B, N_B̄, N_r, N_r̄) of Eq. (2)."""

    mesons: int
    baryons: int
    antibaryons: int
    leftover_quarks: int = 0
    leftover_antiquarks: int = 0


def rule_depth(rule: str) -> int:
    """Return the depth L of the rule named ``qcr``, ``gqcr``, ``depth5``, ``depth6``, …"""
    name = str(rule).strip().lower()
    if name in _NAMED_DEPTHS:
        return _NAMED_DEPTHS[name]
    if match := re.fullmatch(r"depth([0-9]+)", name):
        return integer_within("the rule's depth", match[1], 3, MAX_DEPTH)
    raise unknown_name("rule", rule, [*_NAMED_DEPTHS, "depth5", "depth6"])


def bend_resolution(x: _Size, z: _Size, depth: int) -> _Size:
    """Return R, for which exp(−R) is about the chance that an event comes near z = 0.

    Near z = 0 the moments bend from their form for z > 0 to that for z < 0, within a width of
    2π/(2L − 3), and neither route describes such events. R is the squared distance from that bend,
    over twice a Poisson variance of N_q − N_q̄. It is also x times the gap between the first two
    roots of the generating function's denominator.
    """
    return x * ((2 * math.pi / (2 * depth - 3)) ** 2 + 4 * z**2) / 8


def combine(queue: Iterable[int], rule: str = "gqcr") -> Outcome:
    """Apply a rule to one queue, step by step as the paper words it. Eq. (1) is an example.

    Parameters
    ----------
    queue
        The partons in order: +1 for a quark and −1 for an antiquark.
    rule
        ``qcr``, ``gqcr``, ``depth5``, …
    """
    depth = rule_depth(rule)
    partons = deque(queue)
    if invalid := set(partons) - {QUARK, ANTIQUARK}:
        raise InputError(
            f"a queue holds only +1 for a quark and -1 for an antiquark, "
            f"not {quoted(invalid.pop())}"
        )
    mesons = 0
    baryons = {QUARK: 0, ANTIQUARK: 0}
    while partons:
        first = partons[0]
        in_view = range(1, min(depth, len(partons)))
        partner = next((place for place in in_view if partons[place] != first), None)
        if partner is not None:
            del partons[partner], partons[0]
            mesons += 1
        elif len(partons) >= 3:
            for _ in range(3):
                partons.popleft()
            baryons[first] += 1
        else:
            break
    return Outcome(
        mesons, baryons[QUARK], baryons[ANTIQUARK], partons.count(QUARK), partons.count(ANTIQUARK)
    )
