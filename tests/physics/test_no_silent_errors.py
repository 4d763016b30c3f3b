"""The edges of the documented range, where a wrong number could pass unnoticed."""

import math
import warnings
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from itertools import product

import pytest
from flint import ctx
from scipy.stats import poisson

from qcm import ConvergenceWarning, InputError, Model, antibaryon_distribution, fit_z, simulate
from qcm.model.model import resolve
from qcm.physics.hadrons import kernels as hadrons
from qcm.physics.taylor import route as taylor
from tests.automaton import poisson_cumulants
from tests.exact import assert_within_errors
from tests.sweep.cases import TRUTHS
from tests.sweep.verdicts import verdicts


@pytest.mark.thorough
def test_a_quick_sweep():
    found = [entry for seed in range(96) for entry in verdicts(seed, quick=True)]
    assert [case for _, _, verdict, case in found if verdict == "WRONG"] == []
    right = Counter(truth for truth, _, verdict, _ in found if verdict == "right")
    assert min(right[truth] for truth in TRUTHS) >= 6


@pytest.mark.parametrize(
    ("settings", "exact"),
    [
        ({"x": 10_000, "z": 1, "fluctuations": "poisson"}, 10_000 / 3**8),
        ({"x": 10_000, "z": 0.46}, (10_000 - 5400 * 0.45 / 2.45) / 9),
    ],
)
def test_rounding_leaves_c8_right(settings, exact):
    result = Model(decays="none", **settings).cumulants("net-baryon", 8)
    assert abs(result[8] - exact) <= result.errors[7] <= 1e-6 * result[2]


def test_threads_do_not_share_their_precision():
    def ratio(order):
        # The precision follows the order and x, so these threads want different ones.
        return Model(x=10.0 ** (9 - order), z=0.2, fluctuations="fixed").cumulants("p", order)

    def large(z):
        return Model(x=1e6, z=z, fluctuations="fixed").cumulants("p", 8)

    jobs = [job for n in range(6) for job in ((ratio, 3 + n % 3), (large, 0.2 + n / 50))]
    before, expected = ctx.prec, [call(argument) for call, argument in jobs]
    hadrons.kernels.cache_clear()
    taylor.averaged_moments.cache_clear()
    with ThreadPoolExecutor(4) as pool:
        for found, alone in zip(pool.map(lambda job: job[0](job[1]), jobs), expected, strict=True):
            assert_within_errors(found, alone)
    assert ctx.prec == before


@pytest.mark.parametrize("expansion", ["converged", "saddle"])
def test_k0s_is_there_before_the_weak_decays(expansion):
    model = Model(z=0.2, decays="strong", expansion=expansion)
    found, after = model.yields(), replace(model, decays="all").cumulants("K0S")
    assert found["K0S"] == found["K0L"] == pytest.approx(125, abs=1)
    # No weak decay of a baryon makes a neutral kaon.
    assert model.cumulants("K0S").values == pytest.approx(after.values, rel=1e-6)
    primary = replace(model, decays="none").yields()
    assert primary["K0S"] == pytest.approx((primary["K0"] + primary["Kbar0"]) / 2)


def test_events_have_k0s_too():
    model = Model(x=432, z=1 / 6, strangeness=0.5, decays="strong", efficiency={"K0S": 0.5})
    events = simulate(model, "K0S + K0", 2, events=50_000)
    for n, exact in enumerate(model.cumulants("K0S + K0", 2).values):
        assert abs(events.values[n] - exact) < 3.5 * events.errors[n]


@pytest.mark.parametrize("expansion", ["converged", 4, "saddle"])
@pytest.mark.parametrize(
    ("settings", "observable"),
    [
        ({"x": 4, "z": 0}, "net-proton"),
        ({"x": 2, "z": 0}, "p"),
        ({"x": 100, "z": 0.99}, "Xi-"),
        ({"x": 100, "z": 0.99, "decays": "none"}, "Omega-"),
    ],
)
def test_impossible_values_are_refused(settings, observable, expansion):
    with pytest.raises(InputError):
        Model(fluctuations="fixed", expansion=expansion, **settings).cumulants(observable, 1)


@pytest.mark.parametrize("z", [0, 1e-9])
def test_where_no_digit_can_be_trusted_the_message_points_to_events(z):
    with pytest.raises(InputError, match=r"no digit.*qcm simulate"):
        Model(x=300, z=z, rule="depth16", fluctuations="poisson").cumulants()


@pytest.mark.parametrize(
    ("rule", "x", "z"), [("gqcr", 120, 0), ("depth7", 580, 0), ("qcr", 50, 0.6)]
)
def test_the_error_covers_the_exact_value_in_a_small_system(rule, x, z):
    model = Model(x=x, z=z, rule=rule, fluctuations="poisson", tie_strangeness=False)
    result = model.cumulants("p")
    exact, margin = poisson_cumulants(model, "p", 4)
    assert (abs(result.values - exact) - margin < result.errors).all()


@pytest.mark.parametrize(
    ("settings", "observable"),
    [
        pytest.param({"x": 60.29, "z": 0, "strangeness": 0.02}, "meson", id="a turning point"),
        pytest.param({"x": 53, "z": 0.37}, "meson", id="what no order shows"),
    ],
)
def test_the_error_holds_where_the_series_stalls(settings, observable):
    model = Model(fluctuations="poisson", tie_strangeness=False, decays="none", **settings)
    result = model.cumulants(observable, 2)
    assert abs(result[2] - poisson_cumulants(model, observable, 2)[0][1]) < result.errors[1]


def test_the_fit_is_checked_beyond_order_4():
    with pytest.raises(InputError, match="no digit"):
        fit_z(0.5, rule="depth16", x=500)
    settings = {"rule": "depth8", "x": 400, "fluctuations": "poisson", "tie_strangeness": False}
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        model = Model(z=fit_z(0.3, **settings).z, **settings)
    protons, antiprotons = (poisson_cumulants(model, name, 1)[0][0] for name in ("p", "pbar"))
    assert antiprotons / protons == pytest.approx(0.3, rel=3e-4)


@pytest.mark.parametrize(("expansion", "order"), [(4, 5), (4, 6), (2, 3), (0, 2), (5, 4), (8, 6)])
def test_a_taylor_order_that_is_too_low_says_so(expansion, order):
    with pytest.warns(ConvergenceWarning, match=f"Taylor order {expansion} is too low"):
        Model(z=0.2, expansion=expansion).cumulants(order=order)


def test_small_systems_at_zero_asymmetry_are_symmetric():
    # The continuation from z > 0 is lopsided off the lattice, by terms exponentially small in x.
    model = Model(x=41, z=0, rule="depth5", fluctuations="poisson", expansion=4)
    assert model.cumulants("p", 2).values == pytest.approx(model.cumulants("pbar", 2).values, 1e-12)


def test_the_meson_mixing():
    model = Model(z=0.2, decays="none", fluctuations="fixed", vector_ratio=1, strangeness=0.7)
    found = model.yields()
    # With equal spins, φ is as frequent as the ss̄ pseudoscalars, and ω as half the light ones.
    assert found["eta"] == found["eta'"] == pytest.approx(found["phi"] / 2 + found["omega"] / 2)
    assert found["pi0"] == pytest.approx(found["rho0"]) == pytest.approx(found["omega"])
    assert not math.isclose(found["phi"], found["omega"], rel_tol=0.1)


def test_the_saddle_points_error_covers_a_system_with_five_antiquarks():
    settings = {"z": 0.9036, "x": 101.18, "decays": "none", "excited_ratio": 100}
    with pytest.warns(ConvergenceWarning):
        saddle = Model(expansion="saddle", **settings).cumulants("net-lambda", 2)
    exact = Model(**settings).cumulants("net-lambda", 2)
    assert abs(saddle[1] - exact[1]) <= saddle.errors[0]


@pytest.mark.slow
def test_a_narrow_net_number_does_not_hide_the_bend():
    # Tied strange quarks make up most of x, so N_q − N_q̄ varies little.
    small = Model(x=108, z=0, strangeness=16, rule="depth7", decays="none")
    with pytest.raises(InputError, match="no digit"):
        small.cumulants("K0S", 2)
    # With many like partons in a row the continuation is off by more than any Taylor order shows.
    larger = replace(small, x=198, strangeness=31)
    with pytest.warns(ConvergenceWarning):
        result = larger.cumulants("antibaryon", 2)
    exact = mixed_over_paper_events(larger)
    assert 1e-5 < abs(result[1] - exact) < result.errors[0]


def mixed_over_paper_events(model):
    """Return ⟨N_B̄⟩ at z = 0 for the fluctuations `paper`, by summing over exact counts.

    The light quarks, the light antiquarks and the strange pairs each vary as 3 × a Poisson number.
    """
    means = resolve(model).means
    light, strange = float(means.u + means.d) / 9, float(means.s) / 9
    fixed, mean = round(means.quarks * 2 / 3), 0

    @cache
    def mean_antibaryons(quarks, antiquarks):
        chances = antibaryon_distribution(quarks, antiquarks, rule=model.rule)
        return chances @ range(len(chances))

    for q, qbar, s in product(range(9), range(9), range(32)):
        weight = poisson.pmf([q, qbar], light).prod() * poisson.pmf(s, strange)
        if weight > 1e-9:
            mean += weight * mean_antibaryons(fixed + 3 * (q + s), fixed + 3 * (qbar + s))
    return mean


def test_antibaryons_that_come_from_events_near_zero_asymmetry_are_refused():
    model = Model(x=161, z=0.3, rule="depth16", fluctuations="poisson", tie_strangeness=False)
    model = replace(model, decays="none")
    with pytest.raises(InputError, match="no digit"):
        model.cumulants("pbar", 1)
    protons = model.cumulants("p", 1)
    assert abs(protons[1] - poisson_cumulants(model, "p", 1)[0][0]) < protons.errors[0]


def test_the_kernels_sum_has_enough_terms_for_its_derivatives():
    # For independent Poisson numbers the saddle point leaves out nothing but exp(−R).
    model = Model(x=1e6, z=0, fluctuations="poisson", tie_strangeness=False)
    exact = replace(model, expansion="saddle").cumulants("pi+", 2)
    assert replace(model, expansion=6).cumulants("pi+", 2)[2] == pytest.approx(exact[2], rel=2e-11)


def test_the_saddle_points_error_covers_a_scarce_flavour_at_large_z():
    model = Model(x=3819, z=0.974, tie_strangeness=False, decays="none", excited_ratio=0.3)
    saddle = replace(model, expansion="saddle").cumulants("net-lambda", 1)
    assert abs(saddle[1] - model.cumulants("net-lambda", 1)[1]) < saddle.errors[0]


def test_a_distribution_says_what_it_leaves_out():
    model = Model(x=720, z=0.99989, strangeness=0.02, fluctuations="poisson", tie_strangeness=False)
    with pytest.warns(ConvergenceWarning, match="probabilities up to .* are left out"):
        model.distribution("net-kaon")


def test_a_correlation_that_is_lost_in_rounding_says_so():
    model = Model(z=0.985, fluctuations="poisson", decays="none")
    with pytest.warns(ConvergenceWarning, match="zero within its rounding error of 1e-09"):
        model.correlation("pi+", "pi-", "Omegabar+")
    # The saddle point resolves it, and a larger weight lifts it above the other route's rounding.
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        magnified = model.correlation("pi+", "pi-", "100*Omegabar+") / 100
    saddle = replace(model, expansion="saddle").correlation("pi+", "pi-", "Omegabar+")
    assert saddle == pytest.approx(magnified, rel=1e-3, abs=0)


@pytest.mark.parametrize("expansion", ["converged", "saddle"])
def test_factorial_cumulants_that_are_lost_in_rounding_are_zero(expansion):
    model = Model(z=0.6, decays="none", expansion=expansion)
    whole, thinned = (replace(model, efficiency=e).cumulants("pbar", 6).factorial for e in (1, 0.1))
    assert thinned[3] == pytest.approx(whole[3] * 0.1**4, rel=1e-3, abs=0)
    assert thinned[5] == 0


def test_a_factorial_moment_is_checked_like_a_cumulant():
    # Two Ξ need four strange quarks, and there are 1¼.
    scarce = Model(x=1000, z=0, fluctuations="fixed", strangeness=0.005)
    with pytest.raises(InputError, match="no digit"):
        scarce.primary_factorial_moment("Xi-", "Xi-")
    small = Model(x=500, z=0.21, decays="none")
    assert small.primary_factorial_moment("p") == pytest.approx(small.cumulants("p", 1)[1])
