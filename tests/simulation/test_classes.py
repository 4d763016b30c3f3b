from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.signal import fftconvolve

from qcm import InputWarning, Model, simulate
from qcm.model.model import resolve
from qcm.model.systems import shipped_systems
from qcm.simulation.classes import Ranked, Sorting
from qcm.simulation.glauber import cross_sections
from qcm.simulation.statistics import k_statistics, k_statistics_of_samples

# Few partons for each participant, and a poor estimator, so that the selection shows.
SMALL = Model(
    fluctuations="rapidity",
    x=900,
    z=0.5,
    n_part=338,
    source_width=0.4,
    blur=0.3,
    y_max=0.5,
    estimator="RefMult4",
    estimator_efficiency=0.5,
)
pytestmark = pytest.mark.filterwarnings("ignore:the result has a relative accuracy")


def pulls(events, calculated):
    return np.abs(np.subtract(events.values, calculated.values) / events.errors)


@pytest.mark.parametrize("is_corrected", [True, False])
@pytest.mark.parametrize(("centrality", "observable"), [("0-10%", "p"), ("20-40%", "net-kaon")])
@pytest.mark.slow
def test_events_agree_with_the_calculation(centrality, observable, is_corrected):
    model = replace(SMALL, centrality=centrality, bin_width_correction=is_corrected)
    events = simulate(model, observable, events=8000, cores=2)
    calculated = model.cumulants(observable)
    assert pulls(events, calculated).max() < 3.5
    other = replace(model, bin_width_correction=not is_corrected)
    unselected = replace(SMALL, estimator="none", estimator_efficiency=1)
    for wrong in (unselected, *[other] * (observable == "p")):
        assert pulls(events, wrong.cumulants(observable)).max() > 8
    expected = model.statistical_errors(observable, 2, events=8000)
    assert events.errors[1] == approx(expected["C2"], rel=0.25)


def test_a_file_has_exactly_the_events_of_the_class(tmp_path):
    model = replace(SMALL, centrality="40-50%", estimator_efficiency=1, bin_width_correction=False)
    found = simulate(model, "p", 2, events=500, events_file=tmp_path / "events.parquet")
    events = pd.read_parquet(tmp_path / "events.parquet")
    particles = events[["pdg", "pt", "y"]].explode(["pdg", "pt", "y"]).astype(float)
    protons = ((particles.pdg == 2212) & (particles.y.abs() < 0.5)).groupby(level=0).sum()
    assert (len(events), protons.mean(), protons.var()) == approx((500, *found.values))
    mass = particles.pdg.abs().map({211: 0.13957039, 2212: 0.93827209})
    eta = np.arcsinh(np.hypot(1, mass / particles.pt) * np.sinh(particles.y))
    counted = ((eta.abs() < 1) & (particles.pt > 0.15)).groupby(level=0).sum()
    assert list(counted) == list(events.multiplicity)


def test_the_multiplicity_on_an_edge_is_shared():
    every = Ranked.of({(9, 0): 10, (8, 0): 5, (8, 1): 15, (7, 2): 30, (6, 0): 40})
    kept = every.in_class(0.2, 30, np.random.default_rng(0))
    by_multiplicity = pd.Series(kept.counts).groupby(kept.multiplicities).sum().to_dict()
    assert by_multiplicity == {9: 0, 8: 10, 7: 20, 6: 0}


def test_each_sample_gets_the_exact_k_statistics():
    samples, values = np.array([3, 3, 3, 1, 1]), np.array([50, 52, 57, -1, 4])
    _, found = k_statistics_of_samples(samples, values, np.array([2, 3, 1, 4, 2]), 6)
    assert found[:, 0] == approx(k_statistics({-1: 4, 4: 2}, 6))
    assert found[:, 1] == approx(k_statistics({50: 2, 52: 3, 57: 1}, 6))


@pytest.mark.parametrize(("system", "sigma"), [("Au+Au", 32), ("Pb+Pb", 64)])
def test_the_shipped_geometry_is_the_glauber_models_and_has_the_exact_mean(system, sigma):
    shipped = resolve(replace(SMALL, geometry=system, sigma_nn=sigma)).selection.geometry
    fresh = cross_sections(nucleus := shipped_systems()[system], [sigma], 6000, 1)[:, 0]
    numbers = np.arange(len(fresh))
    wounded = shipped.cross_section * np.dot(shipped.chances, numbers[: len(shipped.chances)])
    assert (fresh.sum(), fresh @ numbers) == approx((shipped.cross_section, wounded), rel=0.015)
    # Σ N σ(N) = 2 A σ(nucleon + nucleus), which needs no events.
    x, y, z = np.meshgrid(*[np.arange(-14, 14, 0.2)] * 3, sparse=True)
    radii = np.sqrt(x**2 + y**2 + z**2)
    thickness = (1 / (1 + np.exp((radii - nucleus.radius) / nucleus.skin))).sum(axis=2)
    disc = np.clip((np.sqrt(sigma / 10 / np.pi) - np.hypot(x, y)[..., 0]) / 0.2 + 0.5, 0, 1)
    hit = fftconvolve(thickness / thickness.sum(), disc)
    of_nucleon = 10 * 0.2**2 * (1 - (1 - hit) ** nucleus.nucleons).sum()
    assert wounded == approx(2 * nucleus.nucleons * of_nucleon, rel=0.004)


def toy_run(seed, events):
    """Return the sorting and the histogram of a wide class in which X is Poisson at each M.

    Every corrected C_n is then the mean of M/20.
    """
    rng = np.random.default_rng(seed)
    multiplicities = (50 + rng.exponential(150, events)).astype(int)
    cells = Counter(zip(multiplicities, rng.poisson(multiplicities / 20), strict=True))
    return Sorting(0, events, True), cells


TOY_MEAN = (49.5 + 150) / 20


def test_few_events_at_each_multiplicity_give_no_bias():
    found = [Ranked.of(toy_run(seed, 500)[1]).cumulants(3, True) for seed in range(500)]
    assert (np.abs(np.mean(found, 0) - TOY_MEAN) < 3 * np.std(found, 0) / np.sqrt(500)).all()


@pytest.mark.slow
def test_the_errors_of_a_small_run_are_the_scatter_between_runs():
    found = [Ranked.of(toy_run(seed, 500)[1]).cumulants(2, True) for seed in range(500)]
    runs = (toy_run(seed, 500) for seed in range(12))
    stated = np.mean([sorting.estimates(cells, 2)[1] for sorting, cells in runs], axis=0)
    # The covariance of C1 and C2 comes from the scatter of the multiplicities.
    assert stated == approx(np.cov(np.transpose(found)), rel=0.2)


def test_a_run_too_small_for_its_order_still_gives_its_file(tmp_path):
    with pytest.warns(InputWarning, match="C3 and C4 could not be estimated from 50 events"):
        found = simulate(SMALL, "p", events=50, events_file=tmp_path / "events.parquet")
    assert len(pd.read_parquet(tmp_path / "events.parquet")) == 50
    assert np.isnan(found.values).tolist() == [False, False, True, True]
    assert found.ratio_error(2, 1) > 0 and found.factorial_errors[1] > 0
