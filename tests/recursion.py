"""Two more routes to F: a recursion over the partons, and the generating function's series.

The partons that wait to combine are all alike, so a signed count describes them. This is the
paper's Eqs. (3) and (31), for any depth.
"""

from collections import Counter
from itertools import product

from qcm.physics.counting.generating import generating_function
from qcm.physics.rule import ANTIQUARK, QUARK, Outcome


def count_by_recursion(partons: int, depth: int) -> Counter[Outcome]:
    """Return F for every outcome of the queues of this length."""
    queues = Counter({(0, 0, 0, 0): 1})
    for _ in range(partons):
        longer: Counter[tuple[int, int, int, int]] = Counter()
        for (mesons, baryons, antibaryons, waiting), count in queues.items():
            for parton in (QUARK, ANTIQUARK):
                if waiting * parton < 0:
                    longer[mesons + 1, baryons, antibaryons, waiting + parton] += count
                elif waiting + parton == depth:
                    longer[mesons, baryons + 1, antibaryons, depth - 3] += count
                elif waiting + parton == -depth:
                    longer[mesons, baryons, antibaryons + 1, 3 - depth] += count
                else:
                    longer[mesons, baryons, antibaryons, waiting + parton] += count
        queues = longer

    outcomes: Counter[Outcome] = Counter()
    for (mesons, baryons, antibaryons, waiting), count in queues.items():
        triples, quarks = divmod(max(waiting, 0), 3)
        antitriples, antiquarks = divmod(max(-waiting, 0), 3)
        outcome = Outcome(mesons, baryons + triples, antibaryons + antitriples, quarks, antiquarks)
        outcomes[outcome] += count
    return outcomes


def expand_generating_function(partons: int, depth: int) -> dict[Outcome, int]:
    """Return every non-zero F with at most this many partons, as Taylor coefficients of A."""
    outcomes: dict[Outcome, int] = {}
    for leftover in range(-2, 3):
        numerator, denominator = (part.to_dict() for part in generating_function(depth, leftover))
        del denominator[0, 0, 0]
        series: dict[tuple[int, int, int], int] = {}
        for m, b, a in product(*(range(partons // size + 1) for size in (2, 3, 3))):
            if 2 * m + 3 * (b + a) + abs(leftover) <= partons:
                series[m, b, a] = int(numerator.get((m, b, a), 0)) - sum(
                    int(c) * series.get((m - i, b - j, a - k), 0)
                    for (i, j, k), c in denominator.items()
                )
        rest = max(leftover, 0), max(-leftover, 0)
        outcomes |= {Outcome(*key, *rest): count for key, count in series.items() if count}
    return outcomes
