"""The same conditions give the same model, as keywords, options, columns or config keys."""

import json
import warnings
from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from qcm import InputError, InputWarning, Model, calibrate, compare
from qcm.analysis.fits import HELD
from qcm.cli import main
from qcm.model.model import resolve
from qcm.model.settings import ABOUT
from qcm.physics.centrality.route import multiplicities
from qcm.pipeline.campaign import OF_ANALYSIS
from tests.pipeline.planning import campaign

CUTS = {"y_max": 0.5, "pt_min": 0.4, "pt_max": 2.0}
STAR = {"fluctuations": "rapidity", **CUTS}
ALICE = {"fluctuations": "rapidity", "eta_max": 0.8, "p_min": 0.6, "p_max": 1.5}
POINT = {"energy": 19.6, "centrality": "0-5%", "particle": "net-proton", "observable": "C4/C2"}


def table(*changes):
    rows = [POINT | CUTS | {"value": 0.5, "error": 0.1} | each for each in changes or [{}]]
    return pd.DataFrame(rows)


def printed(capsys, *words):
    assert main(["cumulants", *map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("estimator", ["none", "RefMult3"])
def test_an_estimator_is_the_same_as_an_option_a_given_condition_or_a_column(estimator):
    expected = calibrate(19.6, estimator=estimator, **STAR).cumulants().ratio(4, 2)
    ways = (
        compare(table(), estimator=estimator),
        compare(table(), given={"estimator": estimator}),
        compare(table({"estimator": estimator}, {"estimator": "RefMult3X"})),
    )
    assert [found.model[0] for found in ways] == approx([expected] * 3, rel=1e-6)
    assert {found.model_estimator[0] for found in ways} == {estimator}
    assert estimator != "none" or expected == approx(0.564, abs=1e-3)


def test_at_the_lhc_the_stage_stays_when_the_efficiency_is_given_and_nothing_is_extrapolated():
    with pytest.warns(InputWarning) as caught:
        model = calibrate(2760, **ALICE)
        again = calibrate(2760, efficiency=model.efficiency, **ALICE)
    assert (again, model.decays) == (model, "strong")
    assert model.cumulants(order=2)[2] == approx(35.6, abs=0.1)
    (text,) = {str(warning.message) for warning in caught}
    assert "takes the blast wave" in text and "extrapolat" not in text


@pytest.mark.parametrize("fluctuations", ["rapidity", "participants"])
def test_the_protons_factor_is_theirs_alone(fluctuations, capsys):
    words = ["--fluctuations", fluctuations, "--energy", 19.6, "--order", 2]
    words += ["--estimator", "none"] * (fluctuations == "rapidity")
    baryons = printed(capsys, *words, "--observable", "net-baryon")
    used = baryons["settings"]
    assert baryons["C1"] == approx(338 if fluctuations == "rapidity" else used["z"] * used["x"] / 3)
    assert "efficiency" not in baryons["origins"]
    for_protons = calibrate(19.6, fluctuations=fluctuations)
    assert resolve(for_protons).spectrum.efficiencies["K+"] == 1 > for_protons.efficiency["p"]
    for other, has_factor in (("net-kaon", True), ("net-charge", False)):
        assert (
            "efficiency" in printed(capsys, *words, "--covariance", other)["origins"]
        ) == has_factor


@pytest.mark.parametrize(
    ("row", "dataset"),
    [
        ({"source": "STAR 2024 BES-II"}, "BES-II"),
        ({"source": "STAR 2024"}, "BES-I"),
        ({"source": "STAR 2025, BES-I"}, "BES-I"),
        ({"source": "STAR 2021", "dataset": "BES-II"}, "BES-II"),
        ({"source": "STAR 2025", "energy": 39}, "BES-I"),
    ],
)
def test_a_data_sets_name_beats_a_year(row, dataset):
    assert compare(table(row | {"observable": "C1"})).model_dataset[0] == dataset


@pytest.mark.parametrize("fluctuations", ["rapidity", "participants"])
def test_a_data_set_that_is_asked_for_gives_its_own_protons(fluctuations):
    mean = table({"observable": "C1", "source": "BES-II"})
    for asked in ({"dataset": "bes1"}, {"given": "dataset=BES-I"}):
        assert compare(mean, fluctuations=fluctuations, **asked).model[0] == approx(21.769)
    with pytest.raises(InputError, match="did you mean 'BES-II'"):
        calibrate(19.6, dataset="BES-III")


def test_bes1_has_the_detector_before_its_upgrade():
    model = calibrate(19.6, dataset="BES-I", **STAR)
    assert model.estimator == "RefMult3"
    assert multiplicities(resolve(model))[449 + 1 :].sum() == approx(0.05, abs=2e-5)


@pytest.mark.parametrize("given", [{"x": 900}, {"n_part": 400}, {"z": 0.25}])
@pytest.mark.filterwarnings("ignore:the yields are shared")
def test_a_reference_collision_has_its_own_size(given):
    """Both efficiencies are the detector's, so a setting of another collision leaves them alone."""
    with pytest.warns(InputWarning, match="outside"):
        usual, changed = calibrate(7, **STAR), calibrate(7, **STAR, **given)
    assert changed.estimator_efficiency == approx(usual.estimator_efficiency, rel=1e-9)
    assert changed.efficiency == approx(usual.efficiency, rel=1e-9)


@pytest.mark.parametrize("energy", [7.7, 39, 200, 2760, 5020])
def test_the_size_does_not_jump_at_a_measured_energy(energy):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        around = (energy * (1 - 5e-6), energy, energy * (1 + 5e-6))
        sizes = [calibrate(each, fluctuations="participants").x for each in around]
    assert sizes == approx([sizes[1]] * 3, rel=2e-5)


def test_an_observable_in_the_estimator_is_warned_of_alike():
    with pytest.warns(InputWarning, match=r"pi\+ also counts in the estimator RefMult3X"):
        model = calibrate(19.6, observable="pi+", **STAR)
    with pytest.warns(InputWarning, match=r"pi\+ also counts in the estimator RefMult3X"):
        found = compare(table({"particle": "pi+"}))
    assert found.model[0] == approx(model.cumulants("pi+").ratio(4, 2), rel=1e-6)
    assert found.model_estimator[0] == "RefMult3X"


def test_each_observable_has_its_own_stage_and_estimator():
    rows = [{"particle": name, "observable": "C1"} for name in ("net-lambda", "net-kaon", "p")]
    covariance = {"observable": "C11(p,k)/C2(k)", "eta_max": 0.5}
    found = compare(table(*(row | {"eta_max": "none"} for row in rows), covariance))
    assert list(found.model_decays) == ["strong", "strong", "all", "all"]
    assert list(found.model_estimator) == ["RefMult3X", "RefMult4", "RefMult3X", "RefMult2"]
    before_weak = replace(calibrate(19.6, **STAR), decays="strong").cumulants("net-lambda", 1)
    assert found.model[0] == approx(before_weak[1], rel=1e-5)


def test_a_window_that_overflows_is_refused_with_a_remedy_that_works(capsys):
    words = ["cumulants", "--fluctuations", "window", "--energy", "19.6"]
    assert main(words) == 2
    remedy = capsys.readouterr().err.split("measured yields with ")[1].split()
    assert remedy[0] == "--x" and main([*words, *remedy]) == 0


def test_the_commands_say_where_each_chosen_setting_came_from(capsys):
    words = ["--fluctuations", "rapidity", "--energy", "9.2", "--blur", "0.2", "--order", "1"]
    origins = printed(capsys, *words)["origins"]
    assert origins["z"] == "p̄/p, interpolated"
    assert origins["efficiency"] == "the counted protons, as measured (BES-II)"
    assert "blur" not in origins and {"x", "n_part", "estimator_efficiency"} <= origins.keys()
    assert main(["cumulants", *words]) == 0
    assert "  z: from p̄/p, interpolated\n" in capsys.readouterr().out


def test_a_class_in_the_workflow_gets_that_classes_inputs():
    run = campaign(energies=19.6, centrality="30-40%", fluctuations="participants", x=200).main
    model = calibrate(19.6, "30-40%", fluctuations="participants")
    assert run.by_energy("19.6")["n_part"] == approx(model.n_part)
    # The calibration takes its means with Poisson's fluctuations.
    final = Model(z=model.z, x=model.x, charge_fraction=0.4, fluctuations="poisson").yields()
    assert run.ratios["19.6"].ratio == approx(final["pbar"] / final["p"], rel=1e-3)


def test_the_workflows_fit_takes_the_configs_variant_and_names_what_it_leaves_out():
    configured = campaign(fluctuations="rapidity", pair_spread=0.6, blur=0.3, y_max=0.3, rule="qcr")
    assert configured.variant() == {"pair_spread": 0.6, "rule": "qcr"}
    assert configured.left_out_of_fit() == ["y_max"]
    assert campaign().variant() == {}


def test_every_setting_is_held_fitted_calibrated_or_named_as_left_out():
    fitted = {"blur", "balance", "n_part_variance"}
    calibrated = {
        "z",
        "x",
        "n_part",
        "source_width",
        "efficiency",
        "estimator_efficiency",
        "decays",
    }
    of_other_models = {"fluctuations", "window_fraction", "tie_strangeness", "expansion"}
    assert {*HELD, *OF_ANALYSIS, *fitted, *calibrated, *of_other_models} == ABOUT.keys()
