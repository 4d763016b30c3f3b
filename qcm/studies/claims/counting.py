"""Verdicts on Secs. 2 and 3 and the appendices, from applying the rules to every short queue."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import product
from math import comb, sqrt

import numpy as np

from qcm.physics.rule import Outcome, combine
from qcm.studies.claims.printed import counting as printed
from qcm.studies.claims.verdict import Claim, identity_claim

PARTONS = 14
_EXAMPLE_QUEUE = [1 if mark == "q" else -1 for mark in "qaqqqaqqaaqaaaaqqqaa"]
_LEFTOVERS = ((1, 0), (0, 1), (2, 0), (0, 2))


def count_outcomes(rule: str) -> Counter[Outcome]:
    """Return F, the number of queues with each outcome, for up to `PARTONS` partons.

    The rule is applied literally to every queue.
    """
    queues = (queue for n in range(PARTONS + 1) for queue in product((1, -1), repeat=n))
    return Counter(combine(queue, rule) for queue in queues)


def _cases(*leftovers: tuple[int, ...]) -> list[tuple[int, ...]]:
    """Return every (N_M, N_B, N_B̄) that takes at most `PARTONS` partons, the smallest first.

    With `leftovers`, each case is extended by each of these pairs (N_r, N_r̄).
    """
    sizes = {
        (m, b, a, *rest): 2 * m + 3 * (b + a) + sum(rest)
        for m, b, a in product(range(PARTONS), repeat=3)
        for rest in leftovers or [()]
    }
    return sorted((case for case in sizes if sizes[case] <= PARTONS), key=sizes.__getitem__)


def _as_function(counts: Counter[Outcome]) -> printed.Table:
    return lambda *numbers: counts[Outcome(*numbers)]


def _generating_claim(rule: str, f: printed.Table, equation: str) -> Claim:
    """Check a printed generating function: its denominator times F must give its numerator."""
    numerator, denominator = (part.to_dict() for part in printed.generating_function(rule))
    return identity_claim(
        f"The generating function of F is the rational function in {equation}.",
        lambda *case: int(numerator.get(case, 0)),
        lambda m, b, a: sum(
            int(c) * f(m - int(i), b - int(j), a - int(k)) for (i, j, k), c in denominator.items()
        ),
        _cases(),
    )


def _moment_claim(counts: Counter[Outcome]) -> Claim:
    """Check the relations of Eq. (41) between the central moments of N_M, N_B and N_B̄."""

    def central_moment(species: int, power: int, quarks: int, antiquarks: int) -> float:
        queues_by_number = {
            outcome[species]: count
            for outcome, count in counts.items()
            if (outcome[0] + 3 * outcome[1], outcome[0] + 3 * outcome[2]) == (quarks, antiquarks)
            and not any(outcome[3:])
        }
        values, queues = np.array(list(queues_by_number.items())).T
        mean = queues @ values / comb(quarks + antiquarks, quarks)
        return float(queues @ (values - mean) ** power / comb(quarks + antiquarks, quarks))

    return identity_claim(
        "At fixed quark numbers, the central moments obey δN_M = −3 δN_B and δN_B̄ = δN_B, as in "
        "Eq. (41). Cases: (0 for mesons or 2 for antibaryons, order, N_q, N_q̄).",
        lambda species, power, *numbers: (
            (1 if species else -3) ** power * central_moment(1, power, *numbers)
        ),
        central_moment,
        [
            (s, n, *numbers)
            for s in (0, 2)
            for n in (2, 3, 4)
            for numbers in ((7, 7), (8, 5), (6, 6))
        ],
    )


def qcr_claims() -> list[Claim]:
    """Return the verdicts on the formulas for the rule QCR."""
    counts = count_outcomes("qcr")
    f = _as_function(counts)
    totals: Counter[tuple[int, int]] = Counter()
    for (m, b, a, r, rbar), count in counts.items():
        totals[m + 3 * b + r, m + 3 * a + rbar] += count

    def recursion(statement: str, formula: Callable[..., float], skipped: int) -> Claim:
        starts = [(0, 0, 0), (1, 0, 0)][:skipped]
        return identity_claim(
            statement, partial(formula, f), f, [c for c in _cases() if c not in starts]
        )

    return [
        identity_claim(
            "The example queue of Eq. (1) gives 7 mesons, a baryon and an antibaryon.",
            lambda place: (7, 1, 1, 0, 0)[place],
            lambda place: combine(_EXAMPLE_QUEUE, "qcr")[place],
            [(place,) for place in range(5)],
        ),
        identity_claim(
            "At given quark numbers, F sums to the binomial coefficient of Eq. (4).",
            lambda quarks, antiquarks: comb(quarks + antiquarks, quarks),
            lambda *numbers: totals[numbers],
            [(n, total - n) for total in range(PARTONS + 1) for n in range(total + 1)],
        ),
        identity_claim(
            "With leftovers, F is the partial sum over the meson number in Eq. (5).",
            partial(printed.qcr_lemma, f),
            f,
            _cases(*_LEFTOVERS),
        ),
        recursion("A queue ends in one of the four ways of Eq. (7).", printed.add_one_parton, 1),
        recursion(
            "Apart from its two stated starting entries, F obeys Eq. (8).",
            printed.qcr_recursion,
            2,
        ),
        _generating_claim("qcr", f, "Eq. (18)"),
        identity_claim("F has the closed form of Eq. (23).", printed.qcr_closed_form, f, _cases()),
    ]


def gqcr_claims() -> list[Claim]:
    """Return the verdicts on the formulas for the rule gQCR, with those of the appendices."""
    counts = count_outcomes("gqcr")
    f = _as_function(counts)
    return [
        identity_claim(
            "Eq. (7) carries over to gQCR.", partial(printed.add_one_parton, f), f, _cases()[1:]
        ),
        identity_claim(
            "F with leftovers obeys the four recursions of Eq. (31).",
            partial(printed.gqcr_leftover_recursion, f),
            f,
            _cases(*_LEFTOVERS),
        ),
        identity_claim(
            "F obeys the ten-term recursion of Eq. (32), which Appendix B states for N_M ≥ 3.",
            partial(printed.gqcr_recursion, f),
            f,
            [case for case in _cases() if case[0] >= 3],
        ),
        identity_claim(
            "The starting entries of Eq. (32) are as given: 1, 2, 6, 20 for mesons alone, and "
            "without mesons 1 unless there are both baryons and antibaryons.",
            printed.gqcr_start,
            f,
            [(m, b, a) for m, b, a in _cases() if not m or (m <= 3 and b == a == 0)],
        ),
        identity_claim(
            "The auxiliary functions G and H of Appendix B obey its five equalities, for N_M ≥ 3. "
            "Cases: the equality's number, and the outcome.",
            lambda n, *case: printed.auxiliary_equalities(f, *case)[n][0],
            lambda n, *case: printed.auxiliary_equalities(f, *case)[n][1],
            [(n, *case[:3]) for case in _cases((2, 0)) if case[0] >= 3 for n in range(5)],
        ),
        _moment_claim(counts),
        identity_claim(
            "With mesons alone, F is the mean of (2 + √2) and (2 − √2) to the power N_M, as "
            "in Eq. (33).",
            lambda m: ((2 + sqrt(2)) ** m + (2 - sqrt(2)) ** m) / 2,
            lambda m: f(m, 0, 0),
            [(m,) for m in range(PARTONS // 2 + 1)],
        ),
        _generating_claim("gqcr", f, "Eq. (38)"),
        identity_claim(
            "F = I₁ + I₂ + I₃ + I₄, as in Eq. (39) and Appendix D.",
            printed.gqcr_closed_form,
            f,
            _cases(),
        ),
        identity_claim(
            "Property 1 of Appendix A gives F with one leftover. The difference F(N_M, …, 2, 0) − "
            "F(N_M − 1, …, 2, 0) from Eq. (31) can take its place.",
            partial(printed.gqcr_property, f),
            f,
            _cases(*_LEFTOVERS[:2]),
        ),
        identity_claim(
            "Property 2 of Appendix A gives F with two leftovers.",
            partial(printed.gqcr_property, f),
            f,
            _cases(*_LEFTOVERS[2:]),
        ),
        identity_claim(
            "Appendix D factorises 6x + 10x² − 4x³ as 6x(1 − x)(1 − 2x/3). The derivation "
            "needs, and then uses, 6x − 10x² + 4x³.",
            printed.cubic,
            printed.factorised_cubic,
            [(x,) for x in range(4)],
        ),
    ]
