import numpy as np
import pytest
from pytest import approx

from qcm import Model, fit_z
from qcm.analysis.inputs import YieldInputs
from qcm.base.paths import BUNDLE
from qcm.reading.model_tables import excited_ranges
from qcm.studies.claims.further import excited_claims
from qcm.studies.excited import (
    EXCITED_RATIOS,
    PreferenceRow,
    excited_curves,
    preference_rows,
    preferred_ratio,
)

SPECIES = ["pi+", "K+", "p"]


@pytest.fixture(scope="module")
def inputs():
    """Return pseudo-data of p̄/p and yields, made with excited_ratio 0.25."""
    model = Model(z=0.3, x=1000, excited_ratio=0.25, expansion="saddle")
    strong = Model(z=0.3, x=1000, excited_ratio=0.25, expansion="saddle", decays="strong").yields()
    means = strong | {name: model.cumulants(name, 1)[1] for name in ("p", "pbar")}
    yields = {name: (means[name], 0.02 * means[name]) for name in SPECIES}
    values = {"ratio": means["pbar"] / means["p"], "ratio_error": None, "interpolated": []}
    return YieldInputs(sqrt_s_nn_gev=19.6, yields=yields, fitted_species=SPECIES, **values)


@pytest.fixture(scope="module")
def rows(inputs):
    return list(excited_curves(Model(z=0), [inputs]))


def kurtosis_row(rows, ratio):
    (row,) = (r for r in rows if r[1:5] == (ratio, "converged", "net-proton", "C4/C2"))
    return row


def refitted_kurtosis(inputs, **settings):
    z = fit_z(inputs.ratio, **settings).z
    return Model(z=z, **settings).cumulants().ratio(4, 2)


def test_curves_refit_z(inputs, rows):
    assert kurtosis_row(rows, 0.5).value == approx(
        refitted_kurtosis(inputs, excited_ratio=0.5), rel=1e-5
    )
    assert kurtosis_row(rows, 0).low == approx(kurtosis_row(rows, 0).high)


def test_the_band_holds_any_choice_within_the_ranges(inputs, rows, write):
    rng, band, kurtoses = np.random.default_rng(0), kurtosis_row(rows, 1.0), []
    for _ in range(6):
        sides = {entry.source: rng.choice(["low", "high"]) for entry in excited_ranges()}
        chosen = [(e, getattr(e, sides[e.source])) for e in excited_ranges()]
        text = (BUNDLE / "resources/decays.csv").read_text()
        for entry, fraction in chosen:
            total = sum(f for other, f in chosen if other.parent == entry.parent)
            text += f"{entry.parent},{' '.join(entry.daughters)},{fraction / total},strong,\n"
        kurtoses.append(
            refitted_kurtosis(inputs, excited_ratio=1, decay_table=write(text), expansion="saddle")
        )
    assert band.low < min(kurtoses) < max(kurtoses) < band.high
    assert np.ptp(kurtoses) > (band.high - band.low) / 10


def test_the_yields_give_back_their_excited_ratio(inputs):
    assert preferred_ratio(list(preference_rows(Model(z=0), [inputs]))).value == approx(
        0.25, abs=0.005
    )


def test_the_preferred_range_is_where_chi2_has_risen_by_one():
    rows = [PreferenceRow("gqcr", r, 7 + ((r - 0.4) / 0.1) ** 2, 9, 3) for r in EXCITED_RATIOS]
    assert preferred_ratio(rows) == approx((0.4, 0.3, 0.5, 16), abs=0.002)


def test_the_verdict_follows_the_curves(rows):
    assert [claim.verdict for claim in excited_claims(rows)] == ["does not hold"] * 2
    turned = [row._replace(value=-row.value, low=-row.high, high=-row.low) for row in rows]
    assert [claim.verdict for claim in excited_claims(turned)] == ["holds"] * 2


def test_an_energy_that_cannot_be_fitted_is_left_out_with_a_warning(inputs):
    with pytest.warns(UserWarning, match="no scan of excited_ratio at 19.6 GeV: x must be"):
        assert list(excited_curves(Model(z=0, x=50), [inputs])) == []
