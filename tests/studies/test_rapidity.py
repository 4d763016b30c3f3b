import warnings
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from qcm import ConvergenceWarning, Model, calibrate
from qcm.analysis import calibration, energies
from qcm.analysis.fits import PARTICIPANTS, RAPIDITY, UNSELECTED, Fit
from qcm.analysis.prediction import predict
from qcm.analysis.shipped import shipped_fits
from qcm.analysis.tangent import Tangent
from qcm.base.measured import Collision
from qcm.model.model import resolve
from qcm.simulation.collisions.batches import Collisions
from qcm.studies.comparison import fits
from qcm.studies.comparison.energy_fit import GOLD, MAIN_VARIANTS, EnergyFit, Variant
from qcm.studies.comparison.measurements import at_matching_energies, compared_points
from qcm.studies.rapidity import classes, other_windows
from qcm.studies.rapidity.study import SHOWN
from tests.pipeline.planning import assert_is_shipped, campaign, fit_inputs

# The prototype had the linear profile of the flow.
INPUTS = fit_inputs(flow_exponent=1)
GROUPS = compared_points(INPUTS.data)
DATA_ERRORS_ALONE = Variant("", input_errors=False)


@pytest.fixture(scope="module")
def fit():
    return EnergyFit(UNSELECTED, INPUTS, DATA_ERRORS_ALONE)


def model_at(fit, energy):
    return calibration.calibrate(Collision(energy), fit.setup).model


@pytest.mark.slow
def test_the_shipped_table_is_the_main_fit():
    selected = EnergyFit(RAPIDITY, fit_inputs(), MAIN_VARIANTS[RAPIDITY])
    assert_is_shipped(selected.fit)
    row = fits.fit_row("", selected.setup, GROUPS, SHOWN)
    assert sum(row.chi2.values()) - row.chi2["chi2 yields"] == approx(201, abs=3)
    assert row.settings["blur"] == approx(0.3174 * (3 - 1.703), abs=0.002)


@pytest.mark.slow
def test_the_shipped_table_has_the_fit_without_a_selection():
    assert_is_shipped(EnergyFit(UNSELECTED, fit_inputs(), MAIN_VARIANTS[UNSELECTED]).with_spread())


def test_the_resolution_and_the_correction_agree_with_the_prototype():
    wanted = "resolution", "10-20%", "C2/C1"
    listed = campaign().classes()
    listed = [e for e in listed if (e.comparison, e.point.centrality, e.point.observable) == wanted]
    table = classes.class_table(fit_inputs().setup_with(shipped_fits()[RAPIDITY]), listed)
    values = table.set_index(
        ["sqrt_s_nn_gev", "estimator", "thinning", "bin_width_correction"]
    ).value
    best = values[11.5, "RefMult3X", 1, True]
    assert values[11.5, "RefMult3", 1, True] - best == approx(0.021, abs=0.002)
    assert values[11.5, "RefMult3", 0.83, True] - best == approx(0.036, abs=0.002)
    correction = values[19.6, "RefMult3X", 1, False] - values[19.6, "RefMult3X", 1, True]
    assert correction == approx(0.132, abs=0.005)


@pytest.mark.slow
def test_the_fit_agrees_with_an_independent_prototype(fit):
    # The prototype's x came from the pions alone, so the two agree only within the fit's errors.
    assert fit.fit.values == approx({"blur_scale": 0.62, "n_part_variance": 0.13}, abs=0.03)
    chi2 = list(fits.fit_row("", fit.setup, GROUPS, SHOWN).chi2.values())[:7]
    assert chi2 == approx([101, 52, 12, 127, 14, 10, 27], rel=0.16)
    assert len({point.quantity for point in fit.likelihood.points}) == 2


@pytest.mark.slow
def test_protons_and_antiprotons_together_need_the_blur(fit):
    without = EnergyFit(UNSELECTED, INPUTS, DATA_ERRORS_ALONE._replace(settings={"blur_scale": 0}))
    assert model_at(without, 27).blur == 0
    assert (fit.minimum.chi2, without.minimum.chi2) == approx((124, 1064), abs=1)


@pytest.mark.slow
def test_the_linear_model_ends_at_the_true_minimum(fit):
    likelihood, best = fit.likelihood, fit.fit.values["blur_scale"]
    setups = [fit.setup.giving({"blur_scale": best + step}) for step in (0, -0.02, 0.02)]
    at_best, *beside = ((predict(likelihood.points, s, True).pull ** 2).sum() for s in setups)
    assert at_best == approx(fit.minimum.chi2, rel=2e-3)
    assert min(beside) > at_best + 0.5


@pytest.mark.slow
def test_the_net_proton_means_error_moves_a_factorial_cumulant_in_proportion(fit):
    tangent = Tangent.of(at_matching_energies(GROUPS["antiproton k2/k1"], [200]), fit.setup, {})
    assert tangent.by_inputs[0, 2] / tangent.values[0] == approx(0.38999 / 4.5662, rel=1e-3)


@pytest.fixture(scope="module")
def rows(fit):
    pairs = {"balance": 0.6, "n_part_variance": 0.75}
    both = {**fit.setup.fits, PARTICIPANTS: Fit(PARTICIPANTS, GOLD, pairs, None)}
    return other_windows.window_table(replace(fit.setup, fits=both), campaign().other_windows())


@pytest.mark.slow
def test_na49s_yields_are_those_before_weak_decays(fit, rows):
    na49 = rows.query("comparison == 'NA49' and sqrt_s_nn_gev == 8.8 and observable == '4pi'")
    yields = dict(zip(na49.particle, na49.value, strict=True))
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        expected = replace(model_at(fit, 8.8), decays="strong").yields()
    assert yields == approx({name: expected[name] for name in yields}, rel=1e-4)
    assert {"pi-", "Lambda"} <= yields.keys()


@pytest.mark.slow
def test_at_alice_participants_counts_as_many_protons_as_are_measured(rows):
    (row,) = rows.query(
        "model == 'participants' and sqrt_s_nn_gev == 2760 and width == 1.6"
    ).itertuples()
    # At z = 0, C2/<p+pbar> - 1 is proportional to the efficiency, and hardly depends on x.
    whole = Model(z=0, x=5000, fluctuations="participants", n_part=340, balance=0.6)
    whole = replace(whole, decays="strong", expansion="saddle")
    made = whole.cumulants("p", 1)[1]
    slope = whole.cumulants(order=2)[2] / (2 * made) - 1
    # `participants` has the x of the model with rapidities, whose blur thins out the centre.
    thinning = energies.source_width_at(
        2760, energies.at_beam_energy({"blur_scale": 0.64}, 2760)["blur"]
    )
    thinning /= energies.source_width_at(2760, 0)
    at_alice = made * 732.5 / whole.cumulants("pi+", 1)[1] / thinning
    assert row.value - 1 == approx(slope * (18.388 + 18.1056) / 2 / at_alice, rel=0.03)


@pytest.mark.slow
def test_other_windows_agree_with_the_prototype(rows):
    chi2 = {row[:3]: row[3:] for row in other_windows.window_chi2(rows).itertuples(index=False)}
    assert chi2["y_max", "rapidity", "antiproton"] == approx((36, 82), rel=0.1)
    assert chi2["pt_max", "rapidity", "antiproton"] == approx((36, 122), rel=0.1)
    assert chi2["ALICE, 5020 GeV", "rapidity", "net-proton"] == approx((16, 49), rel=0.2)


@pytest.mark.parametrize(
    ("energy", "carried", "beyond"), [(7.7, 1.2, 0.03), (19.6, 1.35, 0.07), (200, 4.5, 0.2)]
)
@pytest.mark.thorough
def test_events_break_the_energy_balance_as_docs_rapidity_md_says(energy, carried, beyond):
    resolved = resolve(calibrate(energy, fluctuations="rapidity"))
    events = Collisions(resolved, {}, True).draw(300, np.random.default_rng(0))[1]
    codes, pt, y = (events.per_particle[name].tolist() for name in ("pdg", "pt", "y"))
    species = {particle.code: particle for particle in resolved.spectrum.species.values()}
    masses = [resolved.spectrum.mass(species[code].name) for code in codes]
    baryons = np.array([species[code].baryon_number for code in codes])
    totals = np.add.reduceat(np.hypot(pt, masses) * np.cosh(y), events.ends[:-1])
    available = events.per_event["n_part"] * energy / 2
    assert np.median(totals / available) == approx(carried, rel=0.04)
    is_beyond = np.abs(y) > energies.beam_rapidity(energy)
    assert baryons[is_beyond].sum() / baryons.sum() == approx(beyond, abs=0.01)
