import warnings
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from qcm import ConvergenceWarning, Model
from qcm.api.calibration import energies
from qcm.api.model import resolved
from qcm.base.cuts import Cuts
from qcm.simulation.collisions.batches import Collisions
from qcm.studies.comparison import fits
from qcm.studies.comparison.acceptance import SiteFinder
from qcm.studies.comparison.yields import fit_size_with_rapidities
from qcm.studies.rapidity import other_windows
from qcm.studies.rapidity.anchor import SHARED
from qcm.studies.rapidity.global_fit import FITTED, RapidityFit
from qcm.studies.rapidity.study import settings_rows
from tests.pipeline.planning import campaign

DATA, ENERGIES = campaign().star_bes2_data(), campaign().fit_energies()
ALONE = fits.Variant("", input_errors=False)


@pytest.fixture(scope="module")
def fit():
    return RapidityFit(Model(z=0), SiteFinder(ENERGIES), DATA, campaign().freeze_out(), ALONE)


def test_the_fit_agrees_with_an_independent_prototype(fit):
    # Its x came from the pions alone, so the two agree only within the fit's errors.
    assert fit.values == approx({"blur": 0.62, "n_part_variance": 0.13}, abs=0.03)
    chi2 = list(fits.fit_row(ALONE, fit, fits.compared_points(DATA), SHARED).chi2.values())[:7]
    assert chi2 == approx([101, 52, 12, 127, 14, 10, 27], rel=0.16)
    assert {point.quantity for point in fit.likelihood.points} == set(FITTED)


def test_protons_and_antiprotons_together_need_the_blur(fit):
    inputs = Model(z=0), SiteFinder(ENERGIES), DATA, campaign().freeze_out()
    without = RapidityFit(*inputs, replace(ALONE, held=("blur",)), like=fit)
    assert {model.blur for model in without.models().values()} == {0}
    # As docs/bes2.md quotes them.
    assert (fit.minimum.chi2, without.minimum.chi2) == approx((124, 1059), abs=1)


def test_the_linear_model_ends_at_the_true_minimum(fit):
    points = fit.likelihood.points
    pulls = (fit.predicted(points) - fit.likelihood.measured) / fit.likelihood.errors
    assert pulls @ pulls == approx(fit.minimum.chi2, rel=2e-3)
    for step in (-0.02, 0.02):
        models = {
            e: fit.likelihood.model_at(e, fit.minimum.values + np.array([step, 0]))
            for e in fit.anchors
        }
        moved = (
            fits.predicted_at(models, points) - fit.likelihood.measured
        ) / fit.likelihood.errors
        assert moved @ moved > pulls @ pulls + 0.5


@pytest.mark.parametrize("place", [0, -1])
def test_the_fitted_model_has_the_measured_inputs(fit, place):
    inputs, model = ENERGIES[place], settings_rows(fit)[place].model(Model(z=0))
    in_cuts = replace(model, y_max=0.5, pt_min=0.4, pt_max=2)
    assert in_cuts.cumulants()[1] == approx(inputs.acceptance.net_protons, rel=1e-3)
    central = replace(model, y_max=0.1, efficiency=1).yields()
    assert central["pbar"] / central["p"] == approx(inputs.yields.ratio, rel=1e-3)
    # The workflow's points find z and x by another search.
    size = fit_size_with_rapidities(resolved(replace(model, z=0)), inputs.yields, Cuts())
    assert (size.z, size.x) == approx((model.z, model.x), rel=1e-3)


def test_the_net_proton_means_error_moves_a_factorial_cumulant_in_proportion(fit):
    (row,) = (
        row for row in fit.likelihood.points if row.sqrt_s_nn_gev == 200 and "k2" in row.observable
    )
    own = fit.anchors[200].linearised([row], stale=0)
    inputs = ENERGIES[-1].acceptance
    relative = inputs.net_protons_error / inputs.net_protons
    assert abs(own.by_inputs[0, 2] / own.values[0]) == approx(relative, rel=1e-3)


@pytest.fixture(scope="module")
def rows(fit):
    pairs = {"balance": 0.6, "n_part_variance": 0.75}
    return other_windows.window_rows(
        fit.models(), pairs, campaign().other_windows(), campaign().freeze_out()
    )


def test_na49s_yields_are_those_before_weak_decays(fit, rows):
    found = {r.particle: r.value for r in rows if r[:3] == ("NA49", "rapidity", 7.7)}
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        expected = replace(fit.models()[7.7], decays="strong", efficiency=1).yields()
    assert found == approx({name: expected[name] for name in found}, rel=1e-4)
    assert {"pi-", "Lambda"} <= found.keys()


def test_at_alice_participants_counts_as_many_protons_as_are_measured(rows):
    (row,) = (r for r in rows if r[1:3] == ("participants", 2760) and r.width == 1.6)
    # At z = 0, C2/<p+pbar> - 1 is proportional to the efficiency, and hardly depends on x.
    whole = Model(z=0, x=5000, fluctuations="participants", n_part=340, balance=0.6)
    whole = replace(whole, decays="strong", expansion="saddle")
    made = whole.cumulants("p", 1)[1]
    slope = whole.cumulants(order=2)[2] / (2 * made) - 1
    # It has the x of the model with rapidities, whose blur thins out the centre.
    thinning = energies.source_width_at(2760, energies.blur_at(2760, 0.64))
    thinning /= energies.source_width_at(2760, 0)
    at_alice = made * 732.5 / whole.cumulants("pi+", 1)[1] / thinning
    assert row.value - 1 == approx(slope * (18.388 + 18.1056) / 2 / at_alice, rel=0.03)


def test_other_windows_agree_with_the_prototype(rows):
    found = {row[:3]: row[3:] for row in other_windows.chi2_rows(rows)}
    assert found["y_max", "rapidity", "antiproton"] == approx((36, 82), rel=0.1)
    assert found["pt_max", "rapidity", "antiproton"] == approx((36, 122), rel=0.1)
    assert found["ALICE, 5020 GeV", "rapidity", "net-proton"] == approx((16, 49), rel=0.2)


def test_the_blast_wave_is_interpolated_and_held():
    table = [energies.FreezeOut(10, 0.1, 0.4), energies.FreezeOut(1000, 0.2, 0.6)]
    assert energies.blast_wave_at(100, table) == approx({"temperature": 0.15, "flow": 0.5})
    assert energies.blast_wave_at(5000, table) == {"temperature": 0.2, "flow": 0.6}


def test_a_fit_takes_only_its_start_from_one_under_other_assumptions():
    inputs = Model(z=0), SiteFinder(ENERGIES[3:6]), DATA, campaign().freeze_out()
    wide = RapidityFit(*inputs, replace(ALONE, fixed={"pair_spread": 0.6}))
    alone, after = RapidityFit(*inputs, ALONE), RapidityFit(*inputs, ALONE, like=wide)
    assert {model.pair_spread for model in after.models().values()} == {0.3}
    assert after.minimum.values == approx(alone.minimum.values, abs=alone.minimum.errors.min() / 5)


@pytest.mark.parametrize(
    ("energy", "carried", "beyond"), [(7.7, 1.2, 0.03), (19.6, 1.35, 0.07), (200, 4.5, 0.2)]
)
def test_events_break_the_energy_balance_as_docs_rapidity_md_says(fit, energy, carried, beyond):
    point = resolved(fit.models()[energy])
    events = Collisions(point, {}, True).draw(300, np.random.default_rng(0))[1]
    codes, pt, y = (events.per_particle[name].tolist() for name in ("pdg", "pt", "y"))
    species = {own.code: own for own in point.spectrum.species.values()}
    masses = [point.spectrum.mass(species[code].name) for code in codes]
    baryons = np.array([species[code].baryon_number for code in codes])
    totals = np.add.reduceat(np.hypot(pt, masses) * np.cosh(y), events.ends[:-1])
    available = events.per_event["n_part"] * energy / 2
    assert np.median(totals / available) == approx(carried, rel=0.04)
    is_beyond = np.abs(y) > energies.beam_rapidity(energy)
    assert baryons[is_beyond].sum() / baryons.sum() == approx(beyond, abs=0.01)
