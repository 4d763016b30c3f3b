import pytest

from qcm import InputError, Model, fit_z
from qcm.base.paths import BUNDLE
from qcm.reading.ratios import read_pbar_p

# From the independent calculation behind data/reference_cumulants.yaml.
REFERENCE_Z = {7.7: 0.4578, 11.5: 0.3300, 14.5: 0.2698, 19.6: 0.2091}
REFERENCE_Z |= {27: 0.1662, 39: 0.1142, 62.4: 0.0760, 200: 0.0264}


def test_z_at_stars_energies():
    rows = read_pbar_p(BUNDLE / "resources/star/pbar_p.csv")
    found = {row.sqrt_s_nn_gev: fit_z(row.ratio).z for row in rows}
    assert found == pytest.approx(REFERENCE_Z, abs=0.001)


@pytest.mark.parametrize("settings", [{}, {"rule": "qcr", "x": 700, "strangeness": 0.3}])
@pytest.mark.parametrize("ratio", [0.001, 0.5, 1, 4])
def test_the_fitted_model_gives_the_ratio(ratio, settings):
    model = Model(z=fit_z(ratio, **settings).z, **settings)
    assert model.cumulants("pbar", 1)[1] / model.cumulants("p", 1)[1] == pytest.approx(ratio, 1e-5)


def test_the_fit_ignores_the_stage_and_efficiency_of_the_results():
    found = fit_z(0.12, decays="none", efficiency={"pbar": 0.5})
    assert found == pytest.approx(fit_z(0.12))


def test_the_error_is_the_shift_that_the_ratios_error_causes():
    shift = (fit_z(0.119).z - fit_z(0.121).z) / 2
    assert fit_z(0.12, 0.001).z_error == pytest.approx(shift, rel=1e-3)
    assert fit_z(0.12).z_error is None


@pytest.mark.parametrize("ratio", [0, -0.1, 1e-40, 1e40])
def test_a_ratio_out_of_reach_is_refused(ratio):
    with pytest.raises(InputError, match="no z gives the ratio"):
        fit_z(ratio)


def test_an_error_of_nan_is_unknown():
    assert fit_z(0.064, float("nan")) == pytest.approx(fit_z(0.064))
