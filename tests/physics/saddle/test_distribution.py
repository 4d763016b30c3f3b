import numpy as np
import pytest
from scipy import stats

from qcm import InputError, Model, antibaryon_distribution
from qcm.base.numerics.moments import cumulants_from_moments
from tests.exact import assert_cumulants


@pytest.mark.parametrize(
    ("observable", "settings"),
    [
        ("net-proton", {}),
        ("net-proton", {"x": 800, "z": -0.4, "efficiency": 0.7}),
        ("pbar", {"x": 1500, "z": 0.46}),
        ("Omega-", {"x": 2000}),
        ("2*p", {"z": 1}),
        ("net-charge", {"fluctuations": "window", "window_fraction": 0.3}),
        ("baryon + antibaryon", {"fluctuations": "fixed"}),
    ],
)
def test_it_sums_to_one_and_gives_the_cumulants_back(observable, settings):
    model = Model(**{"z": 0.21, "expansion": "saddle"} | settings)
    values, chances = model.distribution(observable)
    mean = chances @ values
    _, *higher = cumulants_from_moments([chances @ (values - mean) ** n for n in range(1, 5)])
    assert chances.sum() == pytest.approx(1, abs=1e-11)
    assert_cumulants([mean, *higher], model.cumulants(observable).values, 1e-7)


@pytest.mark.parametrize("observable", ["antibaryon", "meson"])
def test_the_tails_against_exact_counts(observable):
    model = Model(x=5000, z=0.21, fluctuations="fixed", decays="none")
    values, chances = model.distribution(observable)
    antibaryons = values if observable == "antibaryon" else (1975 - values) / 3
    assert (antibaryons % 1 == 0).all()
    exact = antibaryon_distribution(3025, 1975)[antibaryons.astype(int)]
    assert chances / exact == pytest.approx(1, abs=2e-4)
    assert max(chances[0], chances[-1]) < 1e-20


def test_net_baryons_are_a_third_of_a_skellam_variable():
    model = Model(x=900, z=0.2, fluctuations="poisson", tie_strangeness=False)
    values, chances = model.distribution("net-baryon")
    assert chances / (3 * stats.skellam.pmf(3 * values, 540, 360)) == pytest.approx(1, abs=1e-5)


def test_a_very_rare_species():
    model = Model(x=200_000, z=0.98, expansion="saddle")
    values, chances = model.distribution("Xibar+")
    assert values[:2].tolist() == [0, 1]
    assert chances[1] == pytest.approx(model.cumulants("Xibar+", 1)[1], rel=1e-3)


def test_what_does_not_fluctuate():
    assert np.array(Model(z=1).distribution("pbar")).tolist() == [[0], [1]]
    assert Model(z=0.21, fluctuations="fixed").distribution("net-baryon").values.tolist() == [350]
    with pytest.raises(InputError, match="is not whole"):
        Model(z=0.2, fluctuations="fixed").distribution("net-baryon")


def test_a_comb_that_it_cannot_follow_is_refused():
    with pytest.raises(InputError, match="fine structure"):
        Model(z=0.21, x=1000).distribution("pbar + 20*K+")
