"""A checked statement, and the ways in which its verdict is derived."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

HOLDS, APPROXIMATELY, FAILS = "holds", "holds approximately", "does not hold"
AMBIGUOUS = "ambiguous"
EVERY_CASE = "no case differs"  # the criterion for a printed formula


class Claim(NamedTuple):
    """A statement, what qcm computed for it, the criterion, and the resulting verdict."""

    statement: str
    computed: str
    criterion: str
    verdict: str


def graded_claim(
    statement: str, computed: str, measure: str, deviation: float, tight: float, loose: float
) -> Claim:
    """Return a claim that holds if `deviation` ≤ `tight`, and approximately if ≤ `loose`.

    `measure` says in words what the deviation is.
    """
    verdict = HOLDS if deviation <= tight else APPROXIMATELY if deviation <= loose else FAILS
    criterion = f"{measure} ≤ {tight:g}" + (
        f"; approximately: ≤ {loose:g}" if loose > tight else ""
    )
    return Claim(statement, computed, criterion, verdict)


def identity_claim(
    statement: str,
    printed: Callable[..., Any],
    counted: Callable[..., Any],
    cases: Iterable[tuple[int, ...]],
) -> Claim:
    """Return a claim that holds if the `printed` formula equals the `counted` value in all cases.

    Both functions are called with the numbers of each case as their arguments.
    """
    results = [(case, printed(*case), counted(*case)) for case in cases]
    wrong = [result for result in results if abs(result[1] - result[2]) > 1e-6]
    criterion = EVERY_CASE
    if not wrong:
        return Claim(statement, f"agrees in all {len(results)} cases", criterion, HOLDS)
    computed = f"differs in {len(wrong)} of {len(results)} cases; "
    case, formula, count = wrong[0]
    computed += f"at ({', '.join(map(str, case))}) it gives {formula:g} instead of {count:g}"
    return Claim(statement, computed, criterion, FAILS)


def claim_with_readings(statement: str, readings: Mapping[str, Claim]) -> Claim:
    """Return one claim for a statement that can be read in several ways.

    It is ambiguous if the verdicts of the readings differ.
    """
    verdicts = {claim.verdict for claim in readings.values()}
    computed = "; ".join(f"read as {name}, it {claim.computed}" for name, claim in readings.items())
    criterion = "no case differs; ambiguous: that depends on the reading"
    return Claim(statement, computed, criterion, AMBIGUOUS if len(verdicts) > 1 else verdicts.pop())


def monotonic_claim(statement: str, curves: Sequence[pd.Series], sign: int) -> Claim:
    """Return a claim that all curves rise (`sign` = 1) or fall (`sign` = −1) with z.

    The curves are indexed by rising z. They are graded by how far they turn back, as a share of
    their range. A flat curve counts as turning back by all of its range.
    """
    setbacks = [
        ((sign * c).cummax() - sign * c).max() / np.ptp(c) if np.ptp(c) else 1 for c in curves
    ]
    worst = curves[int(np.argmax(setbacks))]
    computed = f"it goes from {worst.iloc[0]:.3f} to {worst.iloc[-1]:.3f}"
    if max(setbacks) > 0:
        computed += f", and turns back by {max(setbacks):.0%} of its range"
        turn = (sign * worst).idxmax()
        computed += f"; its extreme is {worst[turn]:.3f} at z = {turn:.2f}"
    return graded_claim(
        statement, computed, "setback as a share of the range", max(setbacks), 0.001, 0.1
    )
