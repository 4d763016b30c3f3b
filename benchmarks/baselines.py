"""Times of the straightforward methods, beside those of qcm's fast ones in the same run."""

import math
import random
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

import qcm
from benchmarks.calculation import event_rate
from benchmarks.timing import Row, duration, seconds
from qcm.studies.claims.printed.counting import gqcr_recursion


def printed_recursion(half: int) -> list[float]:
    """Return P(N_B̄) for N_q = N_q̄ = `half`, from the paper's Eq. (32) in exact integers."""
    table: dict[tuple[int, ...], float] = defaultdict(int)
    starts = {(0, 0, 0): 1, (1, 0, 0): 2, (2, 0, 0): 6, (0, 1, 1): 0}
    for b, a in product(range(half // 3 + 1), repeat=2):
        for m in range(half - 3 * max(b, a) + 1):
            table[m, b, a] = starts.get((m, b, a), gqcr_recursion(lambda *key: table[key], m, b, a))
    return [table[half - 3 * b, b, b] / math.comb(2 * half, half) for b in range(half // 3 + 1)]


def literal_events(events: int) -> None:
    """Shuffle and combine `events` queues of 5000 partons, one parton at a time."""
    queue = [1] * 3025 + [-1] * 1975
    for _ in range(events):
        random.shuffle(queue)
        qcm.combine(queue)


def rows() -> Iterator[Row]:
    yield "work", "plain", "qcm", "ratio"
    np.testing.assert_allclose(
        printed_recursion(60), qcm.antibaryon_distribution(60, 60), rtol=1e-10
    )
    plain, fast = seconds(printed_recursion, 300), seconds(qcm.antibaryon_distribution, 300, 300)
    yield "distribution at x = 600", duration(plain), duration(fast), f"{plain / fast:.0f}"
    plain, fast = 200 / seconds(literal_events, 200), event_rate(5000, 0.21)
    yield "events at x = 5000", f"{plain:,.0f}/s", f"{fast:,.0f}/s", f"{fast / plain:.0f}"
