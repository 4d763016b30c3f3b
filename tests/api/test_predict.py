"""Predictions without data."""

import doctest
import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from qcm import InputError, InputWarning, calibrate, compare, predict, read_result, scan
from qcm.base.cuts import Cuts
from qcm.cli import main

KURTOSIS = "net-proton C4/C2"
STAR = {"fluctuations": "rapidity", "y_max": 0.5, "pt_min": 0.4, "pt_max": 2}


def test_every_combination_has_the_value_of_its_own_calibration():
    lists = {"energy": np.array([7.7, 27]), "centrality": "0-5%, 10-20", "y_max": [0.2, 0.5]}
    found = predict([KURTOSIS, "p k2/k1"], **lists, band=False)
    assert len(found) == 16 and not {"value", "error", "pull", "stat_error"} & set(found)
    assert found.model_error.isna().all() and set(found.system) == {"Au+Au"}
    for row in found.iloc[[1, 6, 8, 15]].itertuples():
        model = calibrate(row.sqrt_s_nn_gev, row.centrality, **STAR | {"y_max": row.y_max})
        cumulants = model.cumulants(row.particle)
        expected = (
            cumulants.ratio(4, 2)
            if row.observable == "C4/C2"
            else cumulants.factorial[1] / cumulants[1]
        )
        assert row.model == approx(expected, rel=1e-5)


def test_the_default_energies_are_stars_eleven():
    found = predict("C2/C1", fluctuations="participants", band=False)
    assert list(found.sqrt_s_nn_gev) == [7.7, 9.2, 11.5, 14.6, 17.3, 19.6, 27, 39, 54.4, 62.4, 200]


@pytest.mark.parametrize(
    ("quantity", "given", "cuts"),
    [
        ("net-kaon C1", {}, "|y| < 0.5, 0.2 < pT < 1.6"),
        ("p C1", {"pt_min": 0.8}, "|y| < 0.5, 0.8 < pT < 2"),
        ("p C1", {"y_min": 0}, "0 < y < 0.5, 0.4 < pT < 2"),
        ("p C1", {"eta_max": 0.8, "p_max": 1.5}, "|eta| < 0.8, p < 1.5"),
        ("p C1", {"y_max": "none", "pt_max": "none"}, "pT > 0.4"),
        ("pi+ dN/dy", {}, ""),
    ],
)
@pytest.mark.filterwarnings("ignore:.*accuracy")
def test_a_given_cut_replaces_the_usual_cut_of_its_kind(quantity, given, cuts):
    (row,) = predict(quantity, energy=19.6, band=False, **given).to_dict("records")
    assert str(Cuts.of(row)) == cuts and row["model"] > 0


def test_a_point_that_fails_gets_its_reason_and_the_rest_go_on():
    found = predict(KURTOSIS, energy=[2.4, 3, 5.2, 19.6], pt_min=[0.4, 3])
    assert (
        list(found.model.notna()) == list(found.model_error.notna()) == [*[False] * 6, True, False]
    )
    assert found.reason[:6].str.contains("below about 5.5 GeV.*more net baryons").all()
    assert "the window is empty" in found.reason[7]


def test_compare_has_the_same_value_and_band():
    point = {"energy": 27, "centrality": "0-5%", "particle": "p", "observable": "C2/C1"}
    compared = compare(pd.DataFrame([point | {"value": 1, "error": 1}]), **STAR)
    columns = ["model", "model_error"]
    assert list(compared.loc[0, columns]) == approx(
        list(predict("p C2/C1", energy=27).loc[0, columns])
    )


def test_doubts_about_the_accuracy_are_said_once_and_stay_with_their_rows():
    with pytest.warns(InputWarning, match="for 2 of 3 points, at worst") as caught:
        found = predict(KURTOSIS, energy=200, centrality="0-5,50-60,55-60", band=False)
    assert len(caught) == 1 and found.notes[2] in str(caught[0].message)
    assert list(found.notes.notna()) == [False, True, True]


@pytest.mark.parametrize(
    ("quantity", "options", "message"),
    [
        ("net-proton kurtosis", {}, "cannot read the quantity"),
        ("net-proton C4/C2 at 19.6 GeV", {}, "and no conditions"),
        ("p κ2/κ1", {}, "factorial cumulants to some"),
        ("K+ C2/<p+pbar>", {}, "is for net protons"),
        (KURTOSIS, {"energy": []}, "empty list"),
        (KURTOSIS, {"energy": "7.7,x"}, "the energy"),
        (KURTOSIS, {"y_max": [0.5, -1e9]}, "y_max"),
        (KURTOSIS, {"system": "Xe+Xe"}, "Ru\\+Ru"),
        (KURTOSIS, {"events": 0}, "events"),
        (KURTOSIS, {"pair_spread": -1}, "pair_spread"),
        (KURTOSIS, {"pair_sprad": 0.3}, "pair_spread"),
    ],
)
def test_refusals(quantity, options, message):
    with pytest.raises(InputError, match=message):
        predict(quantity, **options)


def test_several_energies_elsewhere_point_here(capsys):
    for call in (lambda: scan(energy=[7.7, 19.6]), lambda: calibrate([7.7, 19.6])):
        with pytest.raises(InputError, match=r"qcm\.predict"):
            call()
    assert main(["cumulants", "--energy", "7.7,19.6"]) == 2
    assert "qcm predict" in capsys.readouterr().err


@pytest.mark.parametrize(("name", "read"), [("a.csv", pd.read_csv), ("a.parquet", read_result)])
def test_the_command_prints_writes_and_draws_the_same_rows(name, read, tmp_path, capsys):
    words = ["predict", KURTOSIS, "--energy", "3,19.6", "--y-min", "-0.5,-0.2", "--no-band"]
    files = ["--output", str(tmp_path / name), "--plot", str(tmp_path / "a.svg")]
    assert main([*words, "--json", *files]) == 0
    printed, stored = pd.DataFrame(json.loads(capsys.readouterr().out)), read(tmp_path / name)
    assert list(stored) == list(printed) and list(stored.reason.notna()) == [True] * 2 + [False] * 2
    assert list(stored.model[2:]) == approx(list(printed.model[2:]))
    assert stored.model[2] == approx(calibrate(19.6, **STAR).cumulants().ratio(4, 2))
    assert (tmp_path / "a.svg").stat().st_size


def test_the_command_fails_if_no_point_has_a_value(capsys):
    assert main(["predict", KURTOSIS, "--energy", "3"]) == 2
    assert "5.5 GeV" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:.*blast wave")
def test_a_yield_of_protons_is_at_its_experiments_stage():
    cuts = {"y_max": 0.1, "pt_min": "none", "pt_max": "none"}
    for energy, stage in ((200, "all"), (2760, "strong")):
        found = predict(["p dN/dy", "p C1"], energy=energy, efficiency=1, band=False, **cuts)
        assert list(found.model_decays) == [stage] * 2
        assert found.model[0] == approx(found.model[1] / 0.2, rel=0.03)
    with pytest.warns(InputWarning, match="`decays` does not apply to a yield"):
        predict("p dN/dy", energy=200, decays="strong", band=False)


def test_a_yield_shows_only_cuts_that_apply():
    assert predict("p dN/dy", energy=200, eta_max=3, band=False).eta_max.isna().all()
    found = predict("K+ dN/dy", energy=200, y_max=[0.1, 3], fluctuations="participants", band=False)
    assert list(found.model.notna()) == [True, False]


def test_only_the_measured_window_is_tuned():
    found = predict("net-proton C1", energy=19.6, pt_min=[0.4, "none"], band=False)
    assert list(found.tuned.fillna("")) == ["efficiency", ""]


def test_an_n_part_that_is_not_the_classes_warns():
    with pytest.warns(InputWarning, match="gets 1.1 times the measured yields"):
        predict("pi+ dN/dy", energy=19.6, n_part=300, estimator="RefMult4", band=False)


def test_compare_says_when_a_given_system_replaces_the_tables():
    point = {"energy": 200, "centrality": "0-5%", "system": "Pb+Pb", "pi+ dN/dy": 300, "error": 9}
    with pytest.warns(InputWarning, match=r"points of Pb\+Pb are calculated as Au\+Au"):
        compare(pd.DataFrame([point]), system="Au+Au", band=False)


def test_the_example_in_its_help_is_right():
    (example,) = doctest.DocTestFinder().find(predict, globs={"predict": predict})
    assert doctest.DocTestRunner().run(example) == (0, 1)
