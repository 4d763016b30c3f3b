from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from qcm.analysis import calibration, prediction
from qcm.analysis.band import band_of
from qcm.api.fitting.minimum import search
from qcm.base.measured import Collision
from qcm.storage.rows import as_frame
from qcm.studies.comparison import fits
from qcm.studies.comparison.energy_fit import GOLD, EnergyFit, Variant
from qcm.studies.comparison.measurements import compared_points, point_to_predict
from qcm.studies.judging import chi2_of_all_models
from qcm.studies.participants import variants
from qcm.studies.participants.antiprotons import antiproton_trials
from qcm.studies.participants.beyond_protons import fitted_predictions
from tests.pipeline.planning import assert_is_shipped, campaign, fit_inputs

INPUTS, FREE = fit_inputs(), ("balance", "n_part_variance")
MAIN, GROUPS = variants.ERROR_TREATMENTS[0], compared_points(INPUTS.data)
fit_of = partial(EnergyFit, "participants", INPUTS)


@pytest.fixture(scope="module")
def main():
    return fit_of(MAIN)


@pytest.fixture(scope="module")
def curves(main):
    return fitted_predictions(INPUTS.setup_with(main.with_spread()))


def model_at(setup, energy):
    return calibration.calibrate(Collision(energy), setup.giving({"expansion": "saddle"})).model


def test_the_shipped_table_is_this_fit(main):
    assert_is_shipped(main.with_spread())


def test_with_its_inputs_the_fit_gives_an_independent_prototypes_numbers(monkeypatch):
    def as_the_prototype(*arguments):
        """Calibrate with Z/A = 0.5 and only then take gold's, as the prototype did."""
        calibrated = calibration.calibrate(*arguments)
        return calibrated._replace(model=replace(calibrated.model, **GOLD))

    monkeypatch.setattr(prediction, "calibrate", as_the_prototype)
    fit = fit_of(Variant("", {"charge_fraction": 0.5}, input_errors=False))
    row = fits.fit_row("", fit.setup, GROUPS, FREE)
    assert fit.fit.values == pytest.approx({"balance": 0.60, "n_part_variance": 0.75}, abs=0.005)
    assert list(row.chi2.values())[:7] == pytest.approx([112, 32, 18, 87, 16, 10, 452], abs=0.5)


def test_only_the_one_ratio_is_fitted_and_marked(main, curves):
    assert {point[3:5] for point in main.likelihood.points} == {("net-proton", "C2/<p+pbar>")}
    rows = chi2_of_all_models(*curves, campaign().baselines(), INPUTS.data)
    (whole,) = (row for row in rows if row.fitted and row.energies == "all")
    assert whole.chi2_with_model_error == pytest.approx(main.minimum.chi2, rel=0.01)
    assert whole.degrees_of_freedom == main.minimum.degrees_of_freedom == 9
    assert {"C2/C1", "C3/C2"} <= {row.observable for row in rows if row.model == "participants"}
    assert {row[:3] for row in rows if row.fitted} == {
        ("net-proton", "C2/<p+pbar>", "participants")
    }


def test_the_fitted_model_has_the_measured_mean_and_the_windows_baryons(main, curves):
    at_energy = curves.predictions.query("sqrt_s_nn_gev == 19.6")
    values, model = (
        at_energy.set_index(["particle", "observable"]).value,
        model_at(main.setup, 19.6),
    )
    assert model.cumulants()[1] == pytest.approx(22.8157, rel=1e-6)
    assert values["net-baryon", "C3"] == pytest.approx(
        replace(model, efficiency=1).cumulants("net-baryon")[3]
    )
    assert values["net-kaon", "C1/C2"] == pytest.approx(
        replace(model, efficiency=0.85, decays="strong").cumulants("net-kaon").ratio(1, 2)
    )


def test_a_band_is_the_scatter_of_fits_to_shifted_data(monkeypatch):
    monkeypatch.setattr("qcm.analysis.tangent.input_errors", lambda *_: {})
    fit = fit_of(Variant("", input_errors=False))
    setup = INPUTS.setup_with(fit.with_spread())
    predicted = prediction.predict([point_to_predict(7.7, ("net-proton", "C3/C1"))], setup)
    likelihood, moves = fit.likelihood, []
    for shift in np.diag(0.1 * likelihood.errors):
        likelihood.measured += shift
        moved = setup.giving(likelihood.named(search(likelihood, fit.minimum.values)[0]))
        moves.append((model_at(moved, 7.7).cumulants().ratio(3, 1) - predicted.model[0]) / 0.1)
        likelihood.measured -= shift
    assert band_of(predicted, setup).errors[0] == pytest.approx(np.linalg.norm(moves), rel=0.05)


@pytest.mark.slow
def test_the_systematic_range_has_the_variants_of_the_same_model():
    chosen = [
        v for v in (MAIN, *variants.ASSUMPTIONS) if v.name in ("main", "efficiency 0.8", "rule qcr")
    ]
    rows = [fits.variant_row(variant, fit_of(variant), {}, FREE) for variant in chosen]
    ranges = fits.with_ranges(as_frame(rows), chosen, FREE)
    assert ranges.n_part_variance_low[0] == rows[0].settings["n_part_variance"]
    assert ranges.n_part_variance_low[1:].isna().all()
    assert ranges.n_part_variance_high[0] == pytest.approx(0.9, abs=0.02)


def test_the_contours_are_those_of_the_stated_errors(main):
    inside = [row.balance for row in variants.contour_rows(main) if row.delta_chi2 < 4]
    error = main.minimum.covariance[0, 0] ** 0.5
    assert max(inside) - min(inside) == pytest.approx(4 * error, abs=0.45 * error)


@pytest.mark.slow
def test_steadier_pairs_predict_the_antiprotons_that_were_held_out():
    rows, (curve,) = antiproton_trials(INPUTS)
    held_out = {row.variant: row.chi2["chi2 antiprotons, held out"] for row in rows}
    assert held_out["pair_variance"] < held_out["no further setting"] / 4
    assert curve.fitted.sum() == 5


def test_an_energy_that_needs_an_efficiency_above_one_is_named():
    fit = fit_of(Variant("", {"feed_down": 0.0}))
    energies, notes = fit.fit.quality.energies, fit.fit.quality.notes
    assert len(energies) + notes.count("is left out") == 11
    assert "39 GeV is left out" in notes
