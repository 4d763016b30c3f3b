"""Ordinary questions get a quiet and right answer, from whichever route is good there."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from qcm import ConvergenceWarning, Model, fit_z, infer, scan
from qcm.model.model import resolve
from qcm.physics import routes
from qcm.physics.estimate import TOLERANCE, Estimate
from qcm.physics.observables.sampling_errors import errors_by_name
from qcm.physics.observables.statistics import response_of
from qcm.physics.saddle.route import Saddle
from tests.direct_sum import summed_cumulants
from tests.exact import assert_within_errors
from tests.sweep.ordinary import ordinary_case
from tests.sweep.verdicts import attempt, by_series_alone

# The saddle point is off by 2e-3 for this antibaryon, and the series is not.
RARE = {"x": 780, "z": 0.58}


def saddle_at(model, observable, order):
    resolved = resolve(model)
    return Saddle([resolved], [response_of(resolved, observable, order)])


@pytest.mark.slow
def test_few_ordinary_models_warn():
    answers = [attempt(*ordinary_case(seed)) for seed in range(5000, 5060)]
    counts = Counter("quiet" if answer and not answer[1] else "loud" for answer in answers)
    assert counts["loud"] <= 3


@pytest.mark.parametrize(
    ("settings", "observable", "order"),
    [
        ({"x": 900, "z": 0.2}, "net-proton", 6),
        ({"x": 900, "z": -0.3, "fluctuations": "window", "window_fraction": 0.4}, "net-kaon", 4),
        ({"x": 900, "z": 0, "fluctuations": "fixed", "rule": "qcr"}, "pi+", 4),
        ({"x": 900, "z": 0.4, "fluctuations": "participants", "n_part": 200}, "Lambdabar", 3),
    ],
)
def test_the_second_loop_is_what_the_first_lacks(settings, observable, order):
    model = Model(**settings)
    exact, _ = by_series_alone(model, observable, order)
    saddle = saddle_at(model, observable, order)
    one, two = (abs(found.values[0] - exact) for found in (saddle.one_loop(), saddle.two_loops()))
    assert two.max() < 0.03 * one.max()


def test_the_rough_error_exceeds_the_second_loop():
    for seed in range(6000, 6150):
        model, observable, order = ordinary_case(seed)
        saddle = saddle_at(model, observable, max(order, 2))
        rough = saddle.one_loop(good_enough=np.inf)
        assert (abs(saddle.two_loops().values - rough.values) <= rough.errors).all(), seed


@pytest.mark.parametrize("expansion", ["converged", "saddle"])
def test_a_small_system_against_the_sum_over_all_quark_numbers(expansion):
    model = Model(x=162, z=1 / 9, strangeness=2 / 3, tie_strangeness=False, expansion=expansion)
    exact, margin = summed_cumulants(model, "net-proton", 3)
    result = model.cumulants(order=3)
    assert (abs(result.values - exact) <= result.errors + margin).all()
    assert margin.max() < 1e-6


def test_a_conserved_charge_is_exact_where_the_series_rounds():
    variance, pairs, n_part, omega = 9000 * 0.1 / 9, 0.9, 383, 0.71
    model = Model(
        x=9000,
        z=0,
        fluctuations="participants",
        n_part=n_part,
        n_part_variance=omega,
        balance=pairs,
    )
    # Each participant gives a Skellam number of thirds, and their number is binomial.
    k2, k4, k6 = (variance / n_part / 9**n for n in range(3))
    exact = n_part * (k6 + 15 * omega * k2 * k4 + 15 * omega * (2 * omega - 1) * k2**3)
    assert model.cumulants("net-baryon", 6)[6] == pytest.approx(exact, rel=1e-9)


def test_converged_reaches_beyond_the_series():
    model = Model(z=0.2)
    found, saddle = (
        model.cumulants(order=10),
        replace(model, expansion="saddle").cumulants(order=10),
    )
    assert 0 < abs(found[10] - saddle[10]) <= saddle.errors[9]


def test_the_saddle_point_by_name_keeps_its_numbers_and_states_their_true_error():
    with pytest.warns(ConvergenceWarning, match="accuracy of only about 0.002"):
        saddle = Model(expansion="saddle", **RARE).cumulants("Omegabar+", 2)
    exact = Model(**RARE).cumulants("Omegabar+", 2)
    assert saddle.errors[0] == pytest.approx(abs(saddle[1] - exact[1]), rel=0.01)


@pytest.mark.parametrize(
    ("settings", "name"), [(RARE, "Omegabar+"), ({"x": 400, "z": 0.95}, "Xi-")]
)
def test_scan_falls_back(settings, name):
    exact = Model(**settings).cumulants(name)
    assert scan(name, **settings).iloc[0].tolist() == pytest.approx(exact.values, rel=TOLERANCE)


def test_infer_falls_back():
    mean = Model(efficiency=0.6, **RARE).cumulants("Omegabar+", 1)[1]
    point = {"energy": 7, "centrality": "0-5%", "particle": "Omegabar+", "observable": "C1"}
    data = pd.DataFrame([point | {"value": mean, "error": mean / 100}])
    assert infer(data, "efficiency", **RARE).values["efficiency"] == pytest.approx(0.6, rel=1e-5)


def test_fit_z_falls_back():
    found = Model(x=100, z=0.3).yields()
    assert fit_z(found["pbar"] / found["p"], x=100).z == pytest.approx(0.3, abs=1e-5)


def test_the_statistical_errors_of_a_small_system():
    assert Model(x=100, z=0.21).statistical_errors(events=1e7)["C4/C2"] > 0
    model = Model(x=108, z=1 / 6, strangeness=0.5, tie_strangeness=False)
    exact = errors_by_name(summed_cumulants(model, "net-proton", 6)[0].tolist())
    found = model.statistical_errors(order=3, events=100)
    assert found == pytest.approx({name: e / 10 for name, e in exact.items()}, rel=TOLERANCE)


def test_routes_that_contradict_each_other_are_not_believed(monkeypatch):
    model = Model(z=0.2)
    wrong = Estimate.of(np.array(model.cumulants().values) * 1.02, 0)
    monkeypatch.setattr(routes.taylor, "converged", lambda *_: wrong)
    with pytest.warns(ConvergenceWarning, match="accuracy of only about 0.02"):
        model.cumulants()


def test_a_deep_rule_leaves_a_conserved_charge_alone():
    settings = {"x": 900, "z": 0.15, "fluctuations": "participants", "n_part": 45, "coherence": 1}
    deep, usual = (
        Model(rule=r, **settings).cumulants("net-baryon", 12) for r in ("depth16", "qcr")
    )
    assert_within_errors(deep, usual)
    # Errors are relative to C2, which here is 60,000 times C12.
    assert deep[12] == pytest.approx((900 * 0.85) / 3**12, abs=1e-7 * deep[2])
