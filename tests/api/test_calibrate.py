import subprocess
import sys
import warnings
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from qcm import ConvergenceWarning, InputError, InputWarning, Model, calibrate, fit_z
from qcm.analysis.interpolation import in_class
from qcm.base.paths import BUNDLE
from qcm.model.model import resolve
from qcm.model.settings import DEFAULTS
from qcm.physics.centrality.route import multiplicities
from qcm.physics.fluctuations.models import SELECTION_SETTINGS
from qcm.reading.shipped import shipped_points

STAR_CLASSES = shipped_points(BUNDLE / "resources/star/class_yields.csv")
STAR = {"fluctuations": "rapidity", "y_max": 0.5, "pt_min": 0.4, "pt_max": 2}


def published(model, species):
    """Return dN/dy at |y| < 0.1 without a selection, not by the calibration's route."""
    stage = "all" if species in ("p", "pbar") else "strong"
    whole = replace(model, y_max=0.1, pt_min=None, pt_max=None, efficiency=1, decays=stage)
    whole = replace(whole, **{name: DEFAULTS[name] for name in ("estimator", *SELECTION_SETTINGS)})
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return whole.cumulants(species, 1)[1] / 0.2


@pytest.mark.filterwarnings("ignore::qcm.ConvergenceWarning")
@pytest.mark.parametrize(
    ("energy", "centrality", "ratio", "mean", "n_part"),
    [
        (7.7, "0-5%", 0.0073, 41.2105, 337.4),
        (200, "0-5%", 0.77, 4.5662, 341.7),
        (7.7, "40-50%", None, 5.60563, 71.8),
        (7.7, "0-10%", None, (41.2105 + 33.0376) / 2, (337.4 + 290.4) / 2),
    ],
)
def test_the_model_has_the_measured_inputs(energy, centrality, ratio, mean, n_part):
    model = calibrate(energy, centrality, **STAR)
    assert (model.cumulants(order=1)[1], model.n_part) == approx((mean, n_part), rel=1e-4)
    assert not ratio or published(model, "pbar") / published(model, "p") == approx(ratio, 1e-4)


def test_x_is_the_least_squares_fit_to_a_classes_yields():
    rows = [row for row in STAR_CLASSES if row[1:3] == (19.6, "20-30%") and row.particle]
    model = calibrate(19.6, "20-30%", **STAR)
    made = np.array([published(model, row.particle) for row in rows])
    values, errors = np.array([(row.value, row.error) for row in rows]).T
    assert (made * values / errors**2).sum() == approx((made**2 / errors**2).sum(), rel=1e-3)
    by_name = {
        row.particle: (model_yield, row.value) for row, model_yield in zip(rows, made, strict=True)
    }
    assert np.divide(by_name["pbar"], by_name["p"]).std() < 3e-4


def test_the_papers_fluctuations_get_only_z_as_in_the_workflow():
    model = calibrate(19.6, rule="qcr")
    assert replace(model, z=0) == Model(z=0, rule="qcr")
    assert model.z == approx(fit_z(0.1216, rule="qcr", expansion="converged").z, rel=1e-5)


def test_participants_has_its_own_fit():
    model = calibrate(27, fluctuations="participants")
    assert (model.balance, model.cumulants()[1]) == approx((0.603, 18.8462), rel=2e-3)


@pytest.mark.parametrize(
    "given", [{"z": 0.15}, {"x": 900}, {"efficiency": 0.5}, {"blur": 0.1}, {"n_part": 400}]
)
@pytest.mark.filterwarnings("ignore:the yields are shared")
def test_a_setting_that_is_given_wins_and_the_others_follow(given):
    model = calibrate(27, **STAR | given | {"efficiency": 0.5})
    assert {name: getattr(model, name) for name in given} == given
    assert model.source_width**2 + model.blur**2 == approx((0.4 * np.arccosh(27 / 1.876544)) ** 2)
    assert "z" in given or published(model, "pbar") / published(model, "p") == approx(0.1892, 1e-4)
    assert "x" in given or published(model, "pi+") == approx(
        published(calibrate(27, **STAR), "pi+"), 0.02
    )


@pytest.mark.parametrize(
    ("given", "wave"),
    [
        ({}, (0.116, 0.462, 0.45)),
        ({"flow": 0.3}, (0.116, 0.3, 1)),
        ({"temperature": 0.13, "flow_exponent": 0.7}, (0.13, 0.462, 0.7)),
        ({"flow_exponent": 1}, (0.116, 0.462, 1)),
    ],
)
@pytest.mark.filterwarnings("ignore:the fit was made with")
def test_the_exponent_goes_with_stars_temperature_and_flow(given, wave):
    model = calibrate(7.7, efficiency=1, **STAR | given)
    assert (model.temperature, model.flow, model.flow_exponent) == approx(wave)


def test_a_result_does_not_depend_on_earlier_calls():
    code = "import qcm; print(qcm.calibrate(33, fluctuations='rapidity').z)"
    calibrate(33, fluctuations="rapidity", blur=0.1)
    alone = float(subprocess.check_output([sys.executable, "-c", code]))
    assert calibrate(33, fluctuations="rapidity").z == approx(alone, rel=1e-10)


def test_between_energies_and_classes_it_interpolates():
    for low, middle, high in (
        [calibrate(energy, **STAR) for energy in (27, 33, 39)],
        [calibrate(200, centrality, **STAR) for centrality in ("10-20%", "15-25%", "20-30%")],
    ):
        assert low.z > middle.z > high.z > 0
        assert min(low.n_part, high.n_part) < middle.n_part < max(low.n_part, high.n_part)


def test_a_part_of_a_class_follows_the_trend_of_its_neighbours():
    # The means of 100 − c over each class.
    table = {"0-5%": (97.5, None), "5-10%": (92.5, None), "10-20%": (85, 2), "20-30%": (75, 2)}
    assert in_class(table, "12-14%")[0] == approx(87)


@pytest.mark.parametrize(("energy", "nearest"), [(7, 7.7), (400, 200)])
def test_outside_the_measured_energies_it_warns_and_holds_the_efficiency(energy, nearest):
    with pytest.warns(InputWarning, match="lies outside 7.7 to 200 GeV"):
        model = calibrate(energy, **STAR)
    there = calibrate(nearest, **STAR)
    assert model.efficiency == approx(there.efficiency)
    assert (model.z > there.z) == (energy < nearest)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"energy": 0}, "energy must be between"),
        ({"energy": 27, "centrality": "80-100%"}, "inputs end at 80%"),
        ({"energy": 27, "centrality": "peripheral"}, "has no edges"),
        ({"energy": 27, "feed_down": 0}, "no efficiency turns"),
        ({"energy": 27, "n_part": 100}, "too few quarks"),
        ({"energy": 27, "blurr": 1}, "did you mean 'blur'"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        calibrate(**STAR | arguments)


@pytest.mark.parametrize(
    ("energy", "estimator", "edge", "share", "sigma"),
    [
        (7.7, "RefMult3X", 271, 0.83, 30.8),
        (39, "RefMult3", 523, 1, 34),
        (200, "RefMult3", 726, 1, 42),
    ],
)
def test_the_estimator_is_stars_and_has_its_edge(energy, estimator, edge, share, sigma):
    model = calibrate(energy, fluctuations="rapidity")
    assert (model.estimator, model.sigma_nn, model.n_part_variance) == (estimator, approx(sigma), 0)
    efficiency = share * model.estimator_efficiency
    of_bes1 = replace(model, estimator="RefMult3", estimator_efficiency=efficiency)
    assert multiplicities(resolve(of_bes1))[edge + 1 :].sum() == approx(0.05, abs=2e-5)


@pytest.mark.parametrize("given", [{"estimator": "none"}, {"n_part_variance": 0.11}])
def test_without_a_selection_the_other_fit_serves(given):
    model = calibrate(19.6, "10-20%", fluctuations="rapidity", **given)
    assert (model.estimator, model.n_part_variance) == ("none", approx(0.11, abs=0.005))
    assert model.blur == approx(0.673 * (3.037 / 3) ** 0.5, abs=0.002)


@pytest.mark.parametrize(("energy", "centrality"), [(19.6, "70-80%"), (39, "60-80%")])
def test_the_last_classes_borrow_their_inputs_and_keep_their_size(energy, centrality):
    with pytest.warns(InputWarning, match="takes the inputs of 50-60%"):
        model = calibrate(energy, centrality, **STAR)
    other = calibrate(energy, "50-60%", **STAR)
    assert (model.z, model.x / model.n_part) == approx((other.z, other.x / other.n_part))
    assert model.centrality == centrality and 13 < model.n_part < 21
