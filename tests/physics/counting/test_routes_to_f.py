"""Every route to F against the literal rule on every queue of up to 14 partons."""

import math
from collections import Counter
from itertools import product

import pytest

from qcm import InputError, count_queues
from qcm.physics.rule import Outcome, rule_depth
from tests.exact import all_outcomes
from tests.recursion import count_by_recursion, expand_generating_function

PARTONS = 14
every_rule = pytest.mark.parametrize("rule", ["qcr", "gqcr", "depth5", "depth6", "depth7"])


def enumerated(rule):
    return sum((all_outcomes(partons, rule) for partons in range(PARTONS + 1)), Counter())


@every_rule
def test_recursion(rule):
    for partons in range(PARTONS + 1):
        assert count_by_recursion(partons, rule_depth(rule)) == all_outcomes(partons, rule)


@every_rule
def test_generating_function(rule):
    assert expand_generating_function(PARTONS, rule_depth(rule)) == enumerated(rule)


@every_rule
def test_closed_form_including_impossible_outcomes(rule):
    counts = enumerated(rule)
    for m, b, a, r, rbar in product(range(8), range(5), range(5), range(4), range(4)):
        if 2 * m + 3 * (b + a) + r + rbar <= PARTONS:
            assert count_queues(m, b, a, r, rbar, rule=rule) == counts[Outcome(m, b, a, r, rbar)]


@every_rule
def test_closed_form_equals_recursion_beyond_enumeration(rule):
    for outcome, count in count_by_recursion(44, rule_depth(rule)).items():
        assert count_queues(*outcome, rule=rule) == count


@pytest.mark.parametrize("quarks", [210, 211, 212])
def test_large_counts_sum_to_the_number_of_queues(quarks):
    total = 0
    for a, r, rbar in product(range(51), range(3), range(3)):
        mesons = 150 - 3 * a - rbar
        baryons, rest = divmod(quarks - mesons - r, 3)
        total += 0 if rest else count_queues(mesons, baryons, a, r, rbar)
    assert total == math.comb(quarks + 150, 150)


def test_limits():
    assert count_queues(-1, 0, 0) == 0
    with pytest.raises(InputError, match="limited to 20,000 partons"):
        count_queues(15_000, 0, 0)
    with pytest.raises(InputError, match="whole number"):
        count_queues(1.5, 0, 0)
