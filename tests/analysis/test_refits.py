"""A user's file of fitted settings, which the keyword `fit` takes."""

import pytest
from pytest import approx

from qcm import InputError, InputWarning, calibrate, predict
from qcm.analysis.fits import as_table
from qcm.analysis.shipped import shipped_fits
from qcm.base.paths import BUNDLE
from qcm.cli import main
from qcm.model.tables import shipped_decays, shipped_hadrons
from qcm.storage.store import write_csv
from qcm.studies.comparison.energy_fit import MAIN_VARIANTS, EnergyFit
from tests.pipeline.planning import fit_inputs

RAPIDITY = {"fluctuations": "rapidity"}
HEADER = "model,setting,value,error\n"


@pytest.fixture
def refit(tmp_path):
    fit, hadrons = shipped_fits()["rapidity"], shipped_hadrons()
    held = {"pair_spread": 0.6, "tie_strangeness": True, "decay_table": shipped_decays()}
    held |= {"hadron_table": hadrons, **fit.held}
    fit = fit._replace(held=held, values={"blur_slope": 0.25, "blur_onset": 2.0})
    write_csv(tmp_path / "fit.csv", as_table([fit]))
    return tmp_path / "fit.csv"


def test_a_fits_file_brings_its_variant_and_its_numbers(refit, capsys):
    model = calibrate(19.6, fit=refit, **RAPIDITY)
    assert (model.pair_spread, model.hadron_table) == (0.6, shipped_hadrons())
    assert model.blur == approx(0.25 * (3.0369 - 2), abs=1e-4)
    assert (
        main(
            [
                "cumulants",
                "--energy=19.6",
                "--fluctuations=rapidity",
                f"--fit={refit}",
                "--y-max=0.5",
            ]
        )
        == 0
    )
    assert "--pair-spread 0.6" in capsys.readouterr().out


def test_a_given_setting_that_differs_from_the_fits_gets_one_line(refit):
    with pytest.warns(InputWarning, match="made with pair_spread = 0.3. .*target `fit`") as caught:
        predict("C2/C1", energy=[11.5, 19.6], pair_spread=0.6, band=False)
    assert len(caught) == 1
    with pytest.warns(InputWarning, match="made with pair_spread = 0.6"):
        calibrate(19.6, fit=refit, pair_spread=0.3, **RAPIDITY)
    # These agree with their fit, or use none of its numbers.
    calibrate(19.6, fit=refit, pair_spread="0.6", **RAPIDITY)
    calibrate(19.6, pair_spread=0.3, decay_table=BUNDLE / "resources/decays.csv", **RAPIDITY)
    calibrate(19.6, pair_spread=0.6, blur=0.2, **RAPIDITY)


def test_a_released_file_gives_a_band_with_a_warning():
    (path,) = (BUNDLE / "tests/data/format_1_with_classes").rglob("fit.csv")
    with pytest.warns(InputWarning, match="has no covariance"):
        found = predict("C2/C1", energy=19.6, fit=path)
    assert found.model[0] == approx(predict("C2/C1", energy=19.6, band=False).model[0], abs=1e-3)
    assert found.model_error[0] > 0


def test_a_file_without_this_model_is_not_taken_for_its_fit(refit):
    with pytest.raises(InputError, match="lacks the model 'participants'"):
        calibrate(19.6, fit=refit, fluctuations="participants")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "rapidty,blur,0.3,0.1\n", "unknown model"),
        (HEADER + "rapidity,blurr,0.3,0.1\n", "unknown setting"),
        (HEADER + "rapidity,blur_slope,0.3,0.1\n", "belong together"),
        (HEADER + "rapidity,blur,,0.1\n", "blur must"),
        (HEADER + "rapidity,blur,0.3,-0.1\n", "negative error"),
        (HEADER + "rapidity,blur,0.3,0.1\nrapidity,blur,0.4,0.1\n", "twice"),
        ("model,setting,value,error,covariance\nrapidity,blur,0.3,0.1,{\n", "damaged"),
    ],
)
def test_a_spoilt_file_is_refused(text, message, tmp_path):
    (tmp_path / "fit.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        calibrate(19.6, fit=tmp_path / "fit.csv", **RAPIDITY)


def test_a_variant_that_cannot_be_fitted_says_why():
    inputs = fit_inputs()._replace(held={"rule": "depth5"}, energies=[7.7, 19.6])
    with pytest.raises(InputError, match="too few quarks form protons"):
        EnergyFit("rapidity", inputs, MAIN_VARIANTS["rapidity"])


def test_an_unconstrained_number_opens_and_the_band_says_so(tmp_path):
    (tmp_path / "fit.csv").write_text(HEADER + "rapidity,blur,0.3,inf\n")
    with pytest.warns(InputWarning, match="does not constrain blur"):
        assert predict("C2/C1", energy=19.6, fit=tmp_path / "fit.csv").model_error[0] > 0


def test_a_fits_problems_travel_with_its_file(tmp_path):
    fit = shipped_fits()["rapidity"]
    fit = fit._replace(quality=fit.quality._replace(notes="the search did not converge"))
    write_csv(path := tmp_path / "fit.csv", as_table([fit]))
    with pytest.warns(InputWarning, match="did not converge"):
        calibrate(19.6, fit=path, **RAPIDITY)
    with pytest.warns(InputWarning, match="did not converge"):
        predict("C1", energy=19.6, fit=path, band=False)


def test_a_given_number_of_the_blur_law_replaces_the_fits_and_keeps_the_other(refit):
    model = calibrate(19.6, fit=refit, blur_slope=0.1, **RAPIDITY)
    assert model.blur == approx(0.1 * (3.0369 - 2), abs=1e-4)
    with pytest.raises(InputError, match="`blur_slope` does not belong to this model"):
        calibrate(19.6, estimator="none", blur_slope=0.1, **RAPIDITY)
    with pytest.raises(InputError, match="either `blur` or `blur_onset`"):
        calibrate(19.6, blur=0.2, blur_onset=1, **RAPIDITY)
