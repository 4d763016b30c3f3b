"""F by recursion: add one parton at a time to the end of every queue.

The partons that wait to combine are all alike, so a signed count describes them. This is the
paper's `eq:add-rule` and `eq:gqcr-all`, for any depth.
"""

from collections import Counter

from qcm.physics.rule import ANTIQUARK, QUARK, Outcome


def count_by_recursion(partons: int, depth: int) -> Counter[Outcome]:
    """F for every outcome of the queues of this length."""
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
