"""A claim, and the two ways in which its verdict is derived."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

HOLDS, APPROXIMATELY, FAILS = "holds", "holds approximately", "does not hold"


class Claim(NamedTuple):
    statement: str
    computed: str
    criterion: str
    verdict: str


def graded(
    statement: str, computed: str, measure: str, deviation: float, tight: float, loose: float
) -> Claim:
    """Holds up to a `deviation` of `tight`, and approximately up to `loose`."""
    verdict = HOLDS if deviation <= tight else APPROXIMATELY if deviation <= loose else FAILS
    criterion = f"{measure} ≤ {tight:g}" + (
        f"; approximately: ≤ {loose:g}" if loose > tight else ""
    )
    return Claim(statement, computed, criterion, verdict)


def identity(
    statement: str,
    printed: Callable[..., Any],
    counted: Callable[..., Any],
    cases: Iterable[tuple[int, ...]],
    is_start: Callable[..., bool] | None = None,
) -> Claim:
    """Compare a printed formula with the count. A recursion may differ at its starting entries."""
    results = [(case, printed(*case), counted(*case)) for case in cases]
    wrong = [result for result in results if abs(result[1] - result[2]) > 1e-6]
    criterion = "no case differs" + (
        "; approximately: only starting entries do" if is_start else ""
    )
    if not wrong:
        return Claim(statement, f"agrees in all {len(results)} cases", criterion, HOLDS)
    computed = f"differs in {len(wrong)} of {len(results)} cases; "
    if is_start and all(is_start(*case) for case, *_ in wrong):
        computed += "they are " + ", ".join(str(case) for case, *_ in wrong)
        return Claim(statement, computed, criterion, APPROXIMATELY)
    case, formula, count = wrong[0]
    computed += f"at ({', '.join(map(str, case))}) it gives {formula:g} instead of {count:g}"
    return Claim(statement, computed, criterion, FAILS)
