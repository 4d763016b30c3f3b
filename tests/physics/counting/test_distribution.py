import math
from fractions import Fraction

import numpy as np
import pytest

from qcm import InputError, Model, antibaryon_distribution, count_queues
from qcm.physics.counting.distribution import large_x_antibaryons
from tests.exact import all_outcomes, assert_cumulants, cumulants_of


def exact_chance(quarks, antiquarks, antibaryons, rule):
    baryons = antibaryons + (quarks - antiquarks) // 3
    count = count_queues(antiquarks - 3 * antibaryons, baryons, antibaryons, rule=rule)
    return float(Fraction(count, math.comb(quarks + antiquarks, quarks)))


@pytest.mark.parametrize("rule", ["qcr", "gqcr", "depth5"])
def test_against_every_short_queue(rule):
    for partons in range(15):
        for (m, b, a, *leftovers), count in all_outcomes(partons, rule).items():
            if not any(leftovers):
                chance = antibaryon_distribution(m + 3 * b, m + 3 * a, rule)[a]
                assert chance == pytest.approx(count / math.comb(partons, m + 3 * b), rel=1e-12)


@pytest.mark.parametrize("rule", ["qcr", "gqcr", "depth6", "depth16"])
@pytest.mark.parametrize("numbers", [(100, 100), (130, 70), (70, 130), (278, 20), (41, 41)])
def test_every_entry_against_exact_integers(rule, numbers):
    found = antibaryon_distribution(*numbers, rule)
    expected = [exact_chance(*numbers, a, rule) for a in range(len(found))]
    np.testing.assert_allclose(found, expected, rtol=1e-10)


def test_peak_and_far_tails_at_the_papers_size():
    found = antibaryon_distribution(3025, 1975)
    assert found[200] < 1e-80
    for antibaryons in (0, 1, int(found.argmax()), 200):
        expected = exact_chance(3025, 1975, antibaryons, "gqcr")
        assert found[antibaryons] == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize("rule", ["qcr", "gqcr", "depth5"])
@pytest.mark.parametrize(("x", "z"), [(5000, 0), (5000, 0.21), (50_000, 0.03), (50_000, -0.3)])
def test_its_moments_equal_those_from_the_series(rule, x, z):
    chances = antibaryon_distribution(round(x * (1 + z) / 2), round(x * (1 - z) / 2), rule)
    assert chances.sum() == pytest.approx(1, abs=1e-9)
    expected = cumulants_of(dict(enumerate(chances / chances.sum())))
    model = Model(x=x, z=z, rule=rule, fluctuations="fixed", decays="none")
    assert_cumulants(model.cumulants("antibaryon"), expected, 1e-7)


@pytest.mark.parametrize("depth", [3, 4, 5])
def test_large_x_limit(depth):
    model = Model(x=1e6, z=0.2, rule=f"depth{depth}", fluctuations="fixed", decays="none")
    antibaryons, baryons = (model.cumulants(name, 1)[1] for name in ("antibaryon", "baryon"))
    assert antibaryons / baryons == pytest.approx((0.8 / 1.2) ** (2 * depth - 3), rel=1e-4)
    assert antibaryons == pytest.approx(large_x_antibaryons(6e5, 4e5, depth), rel=1e-4)


def test_off_the_lattice_is_refused():
    with pytest.raises(InputError, match="multiple of 3"):
        antibaryon_distribution(100, 99)
