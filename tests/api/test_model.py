import math
import pickle
from dataclasses import replace

import pytest

import qcm
from qcm import InputError, Model
from qcm.model.model import model_from_settings, plain_settings, resolve
from qcm.physics.observables.statistics import weights_of
from tests.exact import assert_cumulants


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"x": -5}, "x must be between 2 and 1,000,000, not -5"),
        ({"x": 1e9}, "x must be between"),
        ({"x": math.inf}, "x must be a finite number"),
        ({"z": math.nan}, "z must be a finite number"),
        ({"z": 1.01}, "z must be between -1 and 1"),
        ({"z": True}, "z must be a finite number"),
        ({"rule": "depth17"}, "depth must be between 3 and 16"),
        ({"strangeness": -1}, "strangeness must be between"),
        ({"fluctuations": "poison"}, "did you mean 'poisson'"),
        ({"fluctuations": "missing.csv"}, "cannot read missing.csv"),
        ({"fluctuations": "window"}, "need window_fraction"),
        ({"window_fraction": 0.3}, "only to the 'window'"),
        ({"expansion": "converge"}, "did you mean 'converged'"),
        ({"expansion": 4.5}, "whole number"),
        ({"decays": "weak"}, "unknown decay stage 'weak'"),
        ({"efficiency": 80}, "efficiency must be between 0 and 1"),
        ({"efficiency": "p=0.5,proton=0.6"}, "given twice"),
        ({"efficiency": {"protn": 0.5}}, "did you mean 'proton'"),
        ({"tie_strangeness": "maybe"}, "true or false"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(InputError, match=message):
        Model(**{"z": 0.2, **settings})


@pytest.mark.parametrize(
    ("x", "observable", "order", "message"),
    [
        (5000, "net-proton", 13, "order must be between 1 and 12"),
        (5000, "net-protn", 4, "did you mean 'net-proton'"),
        (5000, "0.5*p", 4, "whole weights"),
        (5000, "p pbar", 4, "write a sum"),
        (5000, " ", 4, "empty"),
        (10, "p", 4, "no digit can be trusted at x = 10"),
    ],
)
def test_bad_questions_are_named(x, observable, order, message):
    with pytest.raises(InputError, match=message):
        Model(z=0.2, x=x).cumulants(observable, order)


@pytest.mark.parametrize(
    ("x", "observable", "order", "message"),
    [
        (
            5000,
            "net-proton",
            9,
            "8, not 9; for cumulants, the expansion 'saddle' reaches 12",
        ),
        (5000, "net-charge", 7, "at most 6"),
        (10, "p", 4, "too small for order 4"),
    ],
)
def test_a_taylor_order_names_its_limits(x, observable, order, message):
    with pytest.raises(InputError, match=message):
        Model(z=0.2, x=x, expansion=16).cumulants(observable, order)


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("net-proton", {"p": 1, "pbar": -1}),
        ("p-pbar", {"p": 1, "pbar": -1}),
        ("pi++pi-", {"pi+": 1, "pi-": 1}),
        ("K+-K-", {"K+": 1, "K-": -1}),
        ("-2*Delta++ + 3 K*+", {"Delta++": -2, "K*+": 3}),
        ("net-kaon − net-lambda + Lambda", {"K+": 1, "K-": -1, "Lambdabar": 1}),
    ],
)
def test_signed_sums(text, weights):
    assert weights_of(resolve(Model(z=0, decays="none")), text) == weights


def test_yields_conserve_the_quarks_baryon_number():
    found = Model(z=0.3).yields()
    net = found["p"] + found["n"] - found["pbar"] - found["nbar"]
    assert net == pytest.approx(5000 * 0.3 / 3)
    assert "Lambda" not in found


def test_settings_survive_plain_form_and_pickling(write):
    table = write("flavours,value,times\nu u,1,u\n")
    decays = write("parent,daughters,fraction,force\nLambda,p pi-,1,weak\n", "decays.csv")
    model = Model(z=0.2, fluctuations=table, decay_table=decays, efficiency="p=0.5")
    assert model_from_settings(plain_settings(model)) == model
    assert_cumulants(pickle.loads(pickle.dumps(model)).cumulants(), model.cumulants().values, 1e-9)


def test_the_public_names_all_exist():
    assert [getattr(qcm, name).__name__ for name in qcm.__all__] == qcm.__all__


@pytest.mark.parametrize(
    "ask",
    [
        lambda model, name: model.cumulants(name, 2),
        lambda model, name: model.correlation(name, name),
        lambda model, name: model.cumulants(f"net-charge - {name}", 2),
        lambda model, name: qcm.scan(name, 2, z=0.2, decays=model.decays),
        lambda model, name: qcm.simulate(model, name, events=10),
    ],
)
def test_a_sum_that_weak_decays_have_emptied_is_warned_of(ask):
    model = Model(z=0.2, x=900, fluctuations="poisson", expansion="saddle")
    with pytest.warns(qcm.InputWarning, match=r"net-strangeness .* only K\+, K-;"):
        ask(model, "net-strangeness")
    ask(replace(model, decays="strong"), "net-strangeness")
    for name in ("net-baryon", "meson", "antibaryon", "net-lambda", "K0S"):
        ask(model, name)
