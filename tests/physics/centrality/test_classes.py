import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml
from pytest import approx

import qcm
from qcm import ConvergenceWarning, InputError, Model
from qcm.base.numerics.moments import cumulants_from_moments, moments_from_cumulants
from qcm.model.model import model_from_settings, plain_settings, resolve
from qcm.physics.centrality import route
from qcm.physics.centrality.route import multiplicities
from tests.exact import assert_cumulants

REFERENCE = Path(__file__).parents[2] / "data/reference_centrality.yaml"
ROWS, CHANCES = yaml.safe_load(REFERENCE.read_bytes()).values()
STAR = Model(**ROWS[0]["model"])
PLAIN = replace(STAR, estimator="none", estimator_efficiency=1)


def with_geometry(tmp_path, chances, **changes):
    """Return `STAR` with a geometry file that has these chances, by number of participants."""
    rows = "".join(f"{number},{chance}\n" for number, chance in chances.items())
    (tmp_path / "geometry.csv").write_text("n_part,probability\n" + rows)
    return replace(STAR, geometry=tmp_path / "geometry.csv", **changes)


@pytest.mark.parametrize("row", ROWS)
def test_an_independent_prototype_agrees(row, tmp_path):
    (observable,) = row.keys() - {"model"}
    geometry = with_geometry(tmp_path, dict(enumerate(CHANCES))).geometry
    model = Model(**row["model"], geometry=geometry)
    assert_cumulants(model.cumulants(observable), row[observable], 3e-4)
    # The shipped Glauber table agrees only within the noise of the prototype's table.
    assert_cumulants(replace(model, geometry="Au+Au").cumulants(observable), row[observable], 0.01)


@pytest.mark.parametrize("observable", ["net-proton", "pi+"])
def test_all_collisions_in_one_sample_are_a_mixture_of_fixed_participants(tmp_path, observable):
    chances, moments = {300: 0.25, 338: 0.75}, 0
    whole = with_geometry(tmp_path, chances, centrality="0-100%", bin_width_correction=False)
    for number, chance in chances.items():
        fixed = replace(PLAIN, n_part=number, x=STAR.x * number / 338).cumulants(observable, 6)
        moments += chance * np.array(moments_from_cumulants([fixed[1] - 20, *fixed.values[1:]]))
    shifted, *others = cumulants_from_moments(list(moments))
    assert whole.cumulants(observable, 6).values == approx([shifted + 20, *others], rel=2e-3)


def test_the_multiplicity_has_the_cumulants_of_its_particles(tmp_path):
    chances = multiplicities(resolve(with_geometry(tmp_path, {338: 1})))
    counted = replace(PLAIN, y_max=None, eta_max=1.6, pt_min=0.15, pt_max=None, efficiency=0.95)
    expected = counted.cumulants("pi+ + pi- + K+ + K-")
    powers = (np.arange(len(chances)) - expected[1]) ** np.arange(1, 5)[:, None]
    found = cumulants_from_moments(list(powers @ chances))
    # The one-loop term's u³ and u⁴ are left out.
    assert found == approx([0, *expected.values[1:]], rel=2e-3, abs=0.01)


def test_half_of_the_multiplicity_is_binomial_at_each_multiplicity():
    half = replace(STAR, y_max=None, eta_max=1.6, pt_min=0.15, pt_max=None, efficiency=0.5)
    found = replace(half, estimator_efficiency=1).cumulants("pi+ + pi- + K+ + K-")
    assert np.divide(found.values, found[1]) == approx([1, 1 / 2, 0, -1 / 4], abs=1e-3)


def test_corrected_classes_add_up():
    parts = [replace(STAR, centrality=name).cumulants().values for name in ("0-5%", "5-20%")]
    whole = replace(STAR, centrality="0-20%").cumulants().values
    assert whole == approx(np.average(parts, 0, [5, 15]), rel=1e-6)


def test_covariances_scans_and_errors_take_the_class():
    mid = replace(STAR, centrality="20-30%")
    variances = [mid.cumulants(name, 2)[2] for name in ("p", "pbar", "net-proton")]
    assert mid.correlation("p", "pbar") == approx(np.dot(variances, [1, 1, -1]) / 2, rel=1e-3)
    table = qcm.scan(**ROWS[0]["model"] | {"centrality": ["0-5%", "20-30%"]})
    assert list(table.C2) == approx([STAR.cumulants()[2], variances[2]])
    pooled = replace(mid, bin_width_correction=False).cumulants()[2]
    assert mid.statistical_errors(events=1e4)["C1"] == approx(pooled**0.5 / 100, rel=1e-4)


def test_peripheral_classes_warn_and_then_refuse():
    with warnings.catch_warnings(action="error"):
        replace(STAR, centrality="40-50%").cumulants()
    with pytest.warns(ConvergenceWarning, match="peripheral.*qcm simulate"):
        replace(STAR, centrality="70-80%").cumulants()
    with pytest.raises(InputError, match="qcm simulate"):
        replace(STAR, centrality="80-100%").cumulants()


def test_a_poor_estimator_warns_of_the_collisions_that_are_left_out():
    with pytest.warns(ConvergenceWarning, match="qcm simulate"):
        replace(STAR, centrality="30-40%", estimator_efficiency=0.01).cumulants()


@pytest.mark.parametrize(("observable", "order"), [("net-proton", 9), ("net-charge", 7)])
def test_orders_that_cannot_be_trusted_are_refused(observable, order):
    STAR.cumulants(observable, order - 1)
    with pytest.raises(InputError, match="lower order"):
        STAR.cumulants(observable, order)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"n_part_variance": 0.2}, "cannot go with an estimator"),
        ({"estimator": "RefMult5"}, "RefMult"),
        ({"centrality": "central"}, "has no edges"),
        ({"centrality": "5-5.0000001"}, "at least 0.01% wide"),
        ({"n_part": 1, "z": 0, "x": 1e5}, "the limit is 2,000,000"),
    ],
)
def test_bad_settings_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        replace(STAR, **changes)


def test_the_narrowest_class_lies_between_its_neighbours():
    classes = ("4-5%", "5-5.01%", "5.01-6%")
    means = [replace(STAR, centrality=name).cumulants(order=1)[1] for name in classes]
    assert means[0] > means[1] > means[2]


def test_a_users_estimator_and_geometry_are_read_and_stored(tmp_path):
    (tmp_path / "estimator.csv").write_text(
        "name,species,eta_min,eta_max,pt_min\nTPC,pi+ pi- K+ K-,0,1.6,0.15\n"
    )
    chances = dict(enumerate(resolve(STAR).selection.geometry.chances))
    from_files = with_geometry(tmp_path, chances, estimator=tmp_path / "estimator.csv")
    assert from_files.cumulants().values == approx(STAR.cumulants().values, rel=1e-9)
    assert model_from_settings(plain_settings(from_files)).estimator == from_files.estimator


def test_a_class_without_an_estimator_warns():
    with pytest.warns(qcm.InputWarning, match="centrality has no effect"):
        replace(STAR, estimator="none", centrality="10-20%")


def test_what_vanishes_is_zero_and_not_rounding():
    found = replace(STAR, z=0, centrality="10-20%").cumulants()
    assert (found[1], found[3]) == (0, 0) and found[2] > 1


@pytest.mark.parametrize("stage", ["none", "all"])
def test_a_class_has_yields(stage):
    model = replace(STAR, centrality="5-10%", decays=stage)
    assert model.yields()["K+"] == approx(model.cumulants("K+")[1], rel=1e-4)


@pytest.fixture
def tied(tmp_path):
    """Return a model whose baryon number ties the protons to M: N is fixed, M counts neutrons."""
    (tmp_path / "n.csv").write_text("name,species,eta_min,eta_max,pt_min\nN,n,0,10,0\n")
    source = {"z": 0.3, "x": 200, "n_part": 80, "source_width": 0.9, "y_max": 1}
    selection = {"estimator": tmp_path / "n.csv", "centrality": "0-50"}
    geometry = with_geometry(tmp_path, {80: 1}).geometry
    return Model(fluctuations="rapidity", geometry=geometry, **source, **selection)


def test_an_observable_that_conservation_ties_to_the_estimator_warns_or_is_refused(tied):
    with pytest.raises(InputError, match="tied so closely to the estimator"):
        tied.cumulants()
    with pytest.warns(ConvergenceWarning):
        found = tied.cumulants(order=3)
    events = qcm.simulate(tied, order=3, events=5000)
    assert abs(found[3] - events[3]) < found.errors[2] + 3 * events.errors[2]


def test_the_stated_error_covers_further_powers_of_u(monkeypatch):
    """K⁰_S is not in the estimator, but its pions are."""
    uncut = replace(STAR, y_max=None, pt_min=None, pt_max=None)
    found = uncut.cumulants("K0S", 6)
    monkeypatch.setattr(route, "POWERS", (6,))
    assert abs(found[6] - uncut.cumulants("K0S", 6)[6]) <= found.errors[5]


@pytest.mark.parametrize("centrality", ["0-5%", "10-20%", "40-50%"])
@pytest.mark.thorough
def test_net_protons_in_stars_classes_do_not_warn_up_to_the_highest_order(centrality):
    cuts = {"y_max": 0.5, "pt_min": 0.4, "pt_max": 2}
    found = qcm.calibrate(7.7, centrality, fluctuations="rapidity", **cuts).cumulants(order=8)
    assert found.errors[7] < 1e-3 * max(found[2], abs(found[8]))


def test_the_error_does_not_depend_on_which_event_the_settings_are_for():
    """The same collisions, described by an event of the class and by one far above it."""
    far = replace(STAR, centrality="30-40%")
    near = replace(far, n_part=338 / 3, x=STAR.x / 3)
    assert far.cumulants().errors == approx(near.cumulants().errors, rel=0.01)
