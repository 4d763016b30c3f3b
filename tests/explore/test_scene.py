"""What the explorer shows, without a browser."""

import pandas as pd
import pytest
from pytest import approx

import qcm
from qcm.analysis.chi2 import chi2_of
from qcm.base.cuts import Cuts
from qcm.base.paths import BUNDLE
from qcm.cli import main
from qcm.explore.explorer import Explorer
from qcm.explore.scene import Scene, with_details, with_ratios
from qcm.explore.state import State, state_from_yaml
from qcm.pipeline.campaign import Campaign
from qcm.pipeline.config import load_config
from tests.pipeline.planning import campaign

C4, ANTIPROTONS = ("net-proton", "C4/C2"), ("antiproton", "k2/k1")


@pytest.fixture(scope="module")
def star():
    return Explorer(campaign()).star


def state_after(**changes):
    state = State()
    for name, value in changes.items():
        state = state.changed(name, value)
    return state


def test_the_points_are_those_of_the_chosen_class_and_estimator(star):
    beside = star.against_energy(C4, state_after(estimator="RefMult3", centrality="30-40%"))
    assert {(p.centrality, p.estimator) for p in beside.alike} == {("30-40%", "RefMult3")}
    assert len(beside.alike) == 7
    usual = star.against_energy(C4, state_after(estimator="RefMult3X"))
    assert [p.sqrt_s_nn_gev for p in usual.unlike] == [27, 39, 54.4, 62.4, 200]


def test_points_of_other_conditions_are_named_and_do_not_count(star):
    beside = star.against_energy(C4, state_after(pt_max=1.6))
    assert not beside.alike
    assert beside.caption == "○ no χ²: STAR 2025, 0-5%, RefMult3X/RefMult3, its own cuts"
    assert len(star.against_energy(ANTIPROTONS, state_after(y_max=0.3)).alike) == 9


def test_the_chi2_is_that_of_compare(star):
    scene = with_ratios(state_after(fluctuations="participants", balance=0.5), star)
    shown = scene.rows("ratios").query("particle == 'antiproton'")
    table = pd.read_csv(BUNDLE / "resources/star/cumulants.csv", comment="#")
    table = table.query("particle == 'antiproton'")
    compared = qcm.compare(table, fluctuations="participants", balance=0.5, band=False)
    assert chi2_of(shown) == approx((compared.pull**2).sum(), rel=1e-9)


def test_the_window_is_calculated_for_the_data_set_of_its_points(star):
    scene = with_details(Scene(State(), {}), star)
    protons = scene.rows("window").query("particle == 'proton' and y_max == 0.5")
    assert {point.dataset for point in scene.window_scan} == set(protons.model_dataset) == {"BES-I"}
    assert protons.model.item() == approx(-0.083, abs=0.001)


def test_another_model_takes_its_own_defaults():
    state = state_after(fluctuations="participants", balance=0.3, strangeness=0.4)
    assert state.values["charge_fraction"] == 0.4
    paper = state.changed("fluctuations", "paper")
    assert paper.options == {"fluctuations": "paper", "strangeness": 0.4}
    assert paper.values["charge_fraction"] == 0.5


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"observable": "net-lambda", "energy": "14.6", "pt_max": None, "p_max": 3.0},
        {"estimator": "none", "n_part_variance": 0.3, "blur_scale": 0.5, "centrality": "5-10%"},
        {"fluctuations": "paper", "expansion": "4", "tie_strangeness": False, "rule": "qcr"},
    ],
)
def test_a_state_survives_its_file(changes):
    state = state_after(**changes)
    assert state_from_yaml(state.as_yaml(), "file") == state


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x: 5000\n", "`observable` or `energy` is missing"),
        ("observable: net-proton\nenergy: 27\nbalance: 0.3\n", "balance does not apply"),
        ("observable: net-proton\nenergy: 27\nblur_slop: 0.3\n", "did you mean 'blur_slope'"),
        ("observable: net-proton\nenergy: 27\ny_max: 0,3\n", "y_max must be a finite number"),
    ],
)
def test_a_file_that_is_no_state_is_refused(text, cause, tmp_path, capsys):
    (tmp_path / "state.yaml").write_text(text)
    assert main(["explore", str(tmp_path / "state.yaml"), "--no-browser"]) == 2
    assert cause in capsys.readouterr().err


def test_a_folders_config_opens_with_its_settings_and_says_what_is_left(tmp_path, monkeypatch):
    (tmp_path / "config").mkdir()
    (tmp_path / "ratio.csv").write_text("sqrt_s_nn_gev,ratio,error\n7.7,0.01,0.001\n")
    (tmp_path / "config/config.yaml").write_text(
        "fluctuations: rapidity\nblur: 0.4\ny_max: 0.3\nefficiency: {p: 0.8}\npbar_p: ratio.csv\n"
    )
    monkeypatch.chdir(tmp_path)
    explorer = Explorer(Campaign(BUNDLE, load_config(BUNDLE, tmp_path, {})))
    options = explorer.opening.options
    assert (options["blur"], options["efficiency"]) == (0.4, "p=0.8")
    assert explorer.opening.cuts == Cuts(y_max=0.3)
    assert "not with the config's" in explorer.opening_notes[0]
