"""The saddle point against the Taylor route, exact counts and conserved charges."""

from dataclasses import replace

import numpy as np
import pytest

from qcm import ConvergenceWarning, InputError, Model, antibaryon_distribution, fit_z, simulate
from qcm.base.numerics.moments import cumulants_from_moments
from qcm.model.model import resolve
from tests.exact import assert_cumulants

OBSERVABLES = ["net-proton", "pbar", "net-kaon", "pi+", "Omega-", "2*p - Lambda + K-"]


def saddle(model):
    return replace(model, expansion="saddle")


def gaps(model, observable="net-proton", order=4):
    """Return |saddle − converged| for each cumulant, followed by those two results."""
    found, exact = saddle(model).cumulants(observable, order), model.cumulants(observable, order)
    return np.abs(np.subtract(found.values, exact.values)), found, exact


@pytest.mark.parametrize("seed", range(24))
def test_the_stated_error_covers_the_difference_from_converged(seed):
    rng = np.random.default_rng(seed)
    fluctuations = ["fixed", "paper", "poisson", "window"][seed % 4]
    model = Model(
        x=10 ** rng.uniform(3.3, 4.5),
        z=rng.uniform(-0.6, 0.6),
        rule=rng.choice(["qcr", "gqcr", "depth5"]),
        fluctuations=fluctuations,
        window_fraction=rng.uniform(0.1, 0.9) if fluctuations == "window" else None,
        tie_strangeness=bool(rng.integers(2)),
        decays=rng.choice(["none", "strong", "all"]),
        efficiency=rng.uniform(0.5, 1),
    )
    gap, found, exact = gaps(model, OBSERVABLES[seed // 4])
    assert (gap <= np.add(found.errors, exact.errors)).all()
    assert_cumulants(found, exact.values, 3e-3)


def test_the_difference_falls_as_one_over_x_squared():
    small, large = (gaps(Model(x=x, z=0.21))[0][1:] / x for x in (1000, 4000))
    assert small / large == pytest.approx(16, rel=0.15)


@pytest.mark.parametrize("z", [0, 1, -1, 0.999, -0.4])
@pytest.mark.parametrize("strangeness", [0, 0.45])
def test_the_ends_of_z_and_flavours_with_mean_zero(z, strangeness):
    model = Model(z=z, strangeness=strangeness, fluctuations="poisson")
    _, found, exact = gaps(model)
    assert_cumulants(found, exact.values, 1e-5)
    if abs(z) == 1 or not strangeness:
        kaons = replace(saddle(model), decays="none").cumulants("K+")
        assert kaons.values == kaons.errors == (0, 0, 0, 0)


def test_a_table_of_cumulants(write):
    rows = "u u,1,u\nubar ubar,1,ubar\nu ubar,0.5,ubar\nu u u,2,u\nu u ubar,0.3,ubar\ns s,1,s"
    _, found, exact = gaps(Model(z=0.2, fluctuations=write("flavours,value,times\n" + rows)), "pi+")
    assert_cumulants(found, exact.values, 1e-6)


@pytest.mark.parametrize(("rule", "quarks"), [("qcr", 9000), ("gqcr", 10_500), ("depth6", 9900)])
def test_high_orders_against_exact_counts(rule, quarks):
    chances = antibaryon_distribution(quarks, 18_000 - quarks, rule)
    counts = np.arange(len(chances)) - chances.argmax()
    exact = cumulants_from_moments(
        [np.average(counts ** float(n), weights=chances) for n in range(1, 7)]
    )
    model = Model(
        x=18_000, z=quarks / 9000 - 1, rule=rule, fluctuations="fixed", expansion="saddle"
    )
    found = model.cumulants("antibaryon", 6)
    assert found.values[1:] == pytest.approx(exact[1:], abs=max(found.errors))
    assert_cumulants(found, [exact[0] + chances.argmax(), *exact[1:]], 1e-3)


@pytest.mark.parametrize(("x", "z"), [(5000, 0.21), (1e6, 0), (10_000, 1), (2000, -0.9)])
@pytest.mark.parametrize(("fluctuations", "growth"), [("paper", 3), ("poisson", 1)])
@pytest.mark.parametrize(
    ("observable", "charges"), [("net-baryon", (1, 1, 1)), ("net-charge", (2, -1, -1))]
)
def test_conserved_charges_hold_to_c12(x, z, fluctuations, growth, observable, charges):
    model = Model(x=x, z=z, fluctuations=fluctuations, tie_strangeness=False, expansion="saddle")
    per_parton, means = (
        np.array([*charges, *(-q for q in charges)]) / 3,
        np.array(resolve(model).means),
    )
    exact = [float(growth ** max(n - 2, 0) * per_parton**n @ means) for n in range(1, 13)]
    assert_cumulants(model.cumulants(observable, 12), exact, 1e-6)


def test_yields_covariances_and_the_fit():
    model = Model(z=0.21)
    assert saddle(model).yields() == pytest.approx(model.yields(), rel=1e-4)
    for observables in (("net-proton", "net-kaon"), ("p", "pbar", "K+")):
        expected = model.correlation(*observables)
        assert saddle(model).correlation(*observables) == pytest.approx(expected, abs=1e-3)
    at_fit = Model(x=900, z=fit_z(0.12, x=900, expansion="saddle").z, expansion="saddle").yields()
    assert at_fit["pbar"] / at_fit["p"] == pytest.approx(0.12, rel=1e-9)


def test_it_warns_where_it_is_rough_and_refuses_where_it_cannot_converge():
    with pytest.warns(ConvergenceWarning, match="accuracy of only"):
        Model(x=70, z=0.2, expansion="saddle").cumulants()
    with pytest.raises(InputError, match=r"no digit.*qcm simulate"):
        Model(x=300, z=0, rule="depth16", expansion="saddle").cumulants()


def test_events_confirm_the_statistical_errors():
    model = Model(x=432, z=1 / 6, strangeness=0.5)
    expected = model.statistical_errors(events=400_000)
    events = simulate(model, events=400_000)
    assert [expected[f"C{n}"] for n in range(1, 5)] == pytest.approx(events.errors, rel=0.05)
    for n, m in ((2, 1), (3, 2), (4, 2)):
        assert expected[f"C{n}/C{m}"] == pytest.approx(events.ratio_error(n, m), rel=0.05)
