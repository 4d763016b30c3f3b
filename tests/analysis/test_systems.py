"""Nuclei that have no measured inputs."""

from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from qcm import InputError, InputWarning, calibrate, compare, predict, read_result, simulate
from qcm.analysis import nuclei
from qcm.analysis.shipped import shipped_inputs
from qcm.base.measured import Collision
from qcm.cli import main
from qcm.model.selecting import shipped_geometry, system_option
from qcm.model.systems import shipped_systems
from qcm.simulation.glauber import cross_sections

STAR = {"fluctuations": "rapidity", "y_max": 0.5, "pt_min": 0.4, "pt_max": 2}
HEADER = "system,nucleons,protons,radius,skin\n"
pytestmark = pytest.mark.filterwarnings("ignore:.*has no measured inputs")


def test_ruthenium_has_golds_inputs_at_its_own_size():
    with pytest.warns(InputWarning, match=r"assumes those of Au\+Au at the same energy and N_part"):
        model = calibrate(19.6, system="RuRu", **STAR)
    assert (model.geometry, model.charge_fraction, model.centrality) == ("Ru+Ru", 44 / 96, "0-5%")
    alike = nuclei.class_with(model.n_part, 19.6, shipped_systems()["Au+Au"], shipped_inputs())
    gold = calibrate(19.6, alike, **STAR)
    assert gold.n_part == approx(model.n_part, rel=0.01) and 160 < model.n_part < 175
    assert (model.efficiency, model.estimator_efficiency) == (
        gold.efficiency,
        gold.estimator_efficiency,
    )

    names = ["p dN/dy", "pbar dN/dy", "pi+ dN/dy", "pi- dN/dy"]
    ours = predict(names, energy=19.6, system="Ru+Ru", band=False).model
    theirs = predict(names, energy=19.6, centrality=alike, band=False).model
    assert ours[1] / ours[0] == approx(theirs[1] / theirs[0], rel=1e-3)
    assert ours[2:].sum() / model.n_part == approx(theirs[2:].sum() / gold.n_part, rel=0.01)
    # It has relatively more u quarks.
    assert ours[2] / ours[3] > theirs[2] / theirs[3]


@pytest.mark.thorough
def test_events_agree_with_the_calculation_in_a_class_of_ruthenium():
    events = simulate(calibrate(19.6, "10-20%", system="Ru+Ru", **STAR), order=3, events=20_000)
    expected = events.model.cumulants(order=3)
    for found, error, value in zip(events.values, events.errors, expected.values, strict=True):
        assert found == approx(value, abs=3.5 * error)


@pytest.mark.thorough
@pytest.mark.parametrize("name", ["Ru+Ru", "Zr+Zr", "Cu+Cu", "O+O"])
def test_the_shipped_table_belongs_to_its_nucleus(name):
    fresh = cross_sections(shipped_systems()[name], [42], 20_000, 1)[:, 0]
    shipped = shipped_geometry(name, 42)
    assert fresh.sum() == approx(shipped.cross_section, rel=0.02)
    central = nuclei.mean_participants(replace(shipped, chances=fresh / fresh.sum()), "0-5%")
    assert central == approx(nuclei.mean_participants(shipped, "0-5%"), rel=0.01)


@pytest.mark.thorough
def test_a_users_nucleus_is_like_the_shipped_one(tmp_path, capsys):
    (path := tmp_path / "mine.csv").write_text(HEADER + "Mine,63,29,4.20,0.596\n")
    found = predict(["C1", "C2/C1"], energy=27, system=[path, "Cu+Cu"], band=False)
    assert list(found.system) == ["Mine", "Cu+Cu"] * 2
    assert list(found.model[::2]) == approx(list(found.model[1::2]), rel=4e-3)
    for estimator in ("none", "RefMult3"):
        words = ["simulate", "--energy=27", "--fluctuations=rapidity", f"--system={path}"]
        words += [f"--estimator={estimator}", "--events=50", "--order=1"]
        assert main([*words, f"--events-file={tmp_path / 'a.parquet'}"]) == 0
        beams = read_result(tmp_path / "a.parquet").attrs["parameters"]["beams"]
        assert 1000290630 in beams.values()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,96,97,5,0.5\n", "protons"),
        ("A,96.5,44,5,0.5\n", "nucleons"),
        ("A,96,44,0.5,5\n", "skin"),
        ("A,96,44,5,0.5\nB,96,40,5,0.5\n", "one row"),
    ],
)
def test_a_senseless_nucleus_is_refused(rows, message, tmp_path):
    (tmp_path / "a.csv").write_text(HEADER + rows)
    with pytest.raises(InputError, match=message):
        system_option(tmp_path / "a.csv")


def test_given_settings_win_and_leave_the_detector_alone():
    usual = calibrate(19.6, system="Zr+Zr", **STAR)
    model = calibrate(19.6, system="Zr+Zr", x=400, charge_fraction=0.5, **STAR)
    assert (model.x, model.charge_fraction, model.efficiency) == (400, 0.5, usual.efficiency)


@pytest.mark.filterwarnings("ignore:.*blast wave")
def test_lead_has_its_own_participants_at_the_lhc():
    model = calibrate(2760, fluctuations="rapidity", estimator="RefMult3")
    assert (model.geometry, model.sigma_nn, model.charge_fraction) == ("Pb+Pb", 61.8, 0.4)
    assert shipped_inputs().n_part(Collision(200)) + 25 < model.n_part < 2 * 208 - 25


def test_a_foreign_geometry_warns():
    with pytest.warns(InputWarning, match=r"inputs are those of Au\+Au.*system"):
        calibrate(19.6, geometry="Pb+Pb", **STAR)
    with pytest.warns(InputWarning, match=r"inputs are those of Au\+Au.*system"):
        small = calibrate(19.6, geometry=shipped_geometry("Ru+Ru", 32), **STAR)
    # Each participant is like one of gold, in which 22.8 are counted.
    ru, au = (nuclei.mean_participants(shipped_geometry(n, 32), "0-5%") for n in ("Ru+Ru", "Au+Au"))
    assert small.cumulants(order=1)[1] == approx(22.8 * ru / au, rel=0.02)
    calibrate(19.6, geometry=shipped_geometry("Au+Au", 42), **STAR)


def test_a_small_system_beyond_the_calculation_names_the_events():
    with pytest.warns(InputWarning):
        found = predict("C4/C2", energy=200, system="O+O", centrality="60-70%", band=False)
    assert "qcm simulate" in found.reason[0]


@pytest.mark.parametrize(
    ("stated", "tuned"),
    [({"source": "STAR 2009"}, "x"), ({"source": "PHENIX"}, None), ({"system": "Cu+Cu"}, None)],
)
def test_only_stars_own_points_are_tuned(stated, tuned):
    point = {"energy": 200, "centrality": "0-5%", "particle": "pi+", "observable": "dN/dy"}
    found = compare(pd.DataFrame([point | {"value": 300, "error": 20} | stated]), band=False)
    assert found.tuned.dropna().tolist() == [tuned] * bool(tuned)


def test_a_system_smaller_than_any_class_of_gold_has_its_quarks_for_each_participant():
    with pytest.warns(InputWarning, match="takes the inputs of 50-60%"):
        oxygen = calibrate(200, "30-40%", system="O+O", **STAR)
    gold = calibrate(200, "50-60%", **STAR)
    assert oxygen.n_part < gold.n_part / 3
    assert oxygen.x / oxygen.n_part == approx(gold.x / gold.n_part, rel=0.01)
