import tracemalloc
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from qcm import LatticeWarning, Model, simulate
from qcm.base.cuts import Cuts
from qcm.model.model import resolve
from qcm.physics.rule import combine
from qcm.simulation.collisions.batches import Collisions
from qcm.simulation.run import fill_histogram
from tests.blast_wave import chance
from tests.slices import leading_and_loops

SMALL = Model(
    fluctuations="rapidity",
    x=200,
    z=0.15,
    n_part=30,
    n_part_variance=0.5,
    source_width=0.6,
    blur=0.3,
)
pytestmark = pytest.mark.filterwarnings("ignore:the result has a relative accuracy")


def events_of(model, count):
    return Collisions(resolve(model), {}, True).draw(count, np.random.default_rng(1))[1]


def sums(model, events, quantity):
    of_code = {p.code: getattr(p, quantity) for p in resolve(model).spectrum.species.values()}
    each = [of_code[code] for code in events.per_particle["pdg"].tolist()]
    return np.add.reduceat(each, events.ends[:-1])


@pytest.mark.parametrize(
    ("observable", "changes"),
    [
        ("p", {"y_max": 0.5, "pt_min": 0.4, "pt_max": 2, "efficiency": 0.8, "feed_down": 0.5}),
        ("net-kaon", {"eta_max": 0.8, "p_min": 0.3, "p_max": 1.5, "decays": "strong"}),
        ("pi+", {"y_min": -0.2, "y_max": 0.8, "excited_ratio": 0.2}),
        ("net-proton", {"y_max": 3, "rule": "qcr", "z": -0.15, "n_part_variance": 2}),
        ("Lambda + K0S", {"y_max": 0.3, "z": 0}),
    ],
)
@pytest.mark.slow
def test_events_agree_with_the_calculation(observable, changes):
    model = replace(SMALL, **changes)
    events, calculated = simulate(model, observable, events=50_000), model.cumulants(observable)
    assert (
        np.abs(np.subtract(events.values, calculated.values)) < 3.5 * np.array(events.errors)
    ).all()


@pytest.mark.slow
def test_events_show_the_one_loop_term():
    model = replace(SMALL, y_max=0.5)
    events = simulate(model, "pbar", events=200_000)
    leading, loops = leading_and_loops(model, "pbar")
    assert (np.abs(leading + loops - events.values) < 3 * np.array(events.errors)).all()
    assert leading[0] - events[1] > 20 * events.errors[0]


@pytest.mark.parametrize(
    ("observable", "changes"),
    [
        ("pbar", {"x": 80, "y_min": 0.3, "y_max": 1.5}),
        ("baryon", {"x": 20, "z": 1, "source_width": 0.8, "blur": 0, "y_min": 1, "y_max": 2}),
    ],
)
@pytest.mark.slow
def test_the_stated_error_covers_a_sparse_source(observable, changes):
    model = replace(SMALL, **changes)
    events, calculated = (
        simulate(model, observable, 1, events=400_000),
        model.cumulants(observable, 1),
    )
    assert 5 * events.errors[0] < abs(events[1] - calculated[1]) < calculated.errors[0]


@pytest.mark.parametrize("stage", ["none", "strong", "all"])
def test_every_event_conserves_its_charges(stage):
    model = replace(SMALL, decays=stage, excited_ratio=0.3, charge_fraction=1, feed_down=0.5)
    events = events_of(model, 100)
    for quantity in ("baryon_number", "charge"):
        assert (sums(model, events, quantity) == events.per_event["n_part"]).all()
    # Each neutral kaon hides one unit of strangeness, of either sign.
    hidden = np.add.reduceat(np.isin(events.per_particle["pdg"], (130, 310)), events.ends[:-1])
    seen = np.abs(sums(model, events, "strangeness"))
    assert ((seen <= hidden) & ((seen + hidden) % 2 == 0)).all() == (stage != "all")


@pytest.mark.parametrize(
    ("code", "mass", "exponent"),
    [
        (2212, 0.938272, 1),
        (211, 0.13957, 1),
        (22, 0, 1),
        (2212, 0.938272, 0.45),
        (211, 0.13957, 1.2),
    ],
)
@pytest.mark.slow
def test_spectra_follow_the_formula(code, mass, exponent):
    narrow = replace(SMALL, x=4000, z=0, source_width=0.1, pair_spread=0.1, blur=0, flow=0.6)
    particles = events_of(replace(narrow, flow_exponent=exponent), 1000).per_particle
    pt, y, phi = (particles[name][particles["pdg"] == code] for name in ("pt", "y", "phi"))
    sources, weights = np.polynomial.hermite_e.hermegauss(3)
    for cuts in (Cuts(pt_max=0.3), Cuts(pt_max=1.5), Cuts(y_max=0.3, pt_max=0.8)):
        each = [chance(mass, 0.115, 0.6, cuts, 0.1 * eta, exponent) for eta in sources]
        seen = ((pt < cuts.pt_max) & (np.abs(y) < cuts.rapidities[1])).sum()
        assert stats.binomtest(seen, len(pt), np.average(each, weights=weights)).pvalue > 1e-3
    assert stats.kstest(phi, stats.uniform(-np.pi, 2 * np.pi).cdf).pvalue > 1e-3


@pytest.mark.parametrize("rule", ["qcr", "gqcr", "depth7"])
def test_the_sorted_queue_combines_as_the_paper_words_it(rule):
    from qcm.simulation.collisions import kernel

    rng = np.random.default_rng(0)
    for size in (2, 5, 30, 301):
        flavours, eta = rng.integers(6, size=size), rng.normal(size=size)
        partons, queue = (eta * 2**44).astype(np.int64) << 3 | flavours, np.empty(size, np.int64)
        kernel.sort_partons(partons, queue, np.empty(size + 2, np.int32))
        assert (queue == np.sort(partons)).all()
        contents, places = np.empty(size, np.int32), np.empty(size)
        count = kernel.combine_partons(
            queue, resolve(Model(z=0, rule=rule)).depth, contents, places
        )
        quarks = Counter(sum(c >> 2 * f & 3 for f in range(3)) for c in contents[:count].tolist())
        expected = combine(np.where(flavours[eta.argsort()] < 3, 1, -1).tolist(), rule)
        assert (quarks[1], quarks[3], quarks[0]) == expected[:3]


def test_the_result_depends_on_the_seed_alone():
    model = replace(SMALL, y_max=0.5)
    whole = fill_histogram(resolve(model), "pi+", 5000, 3)
    assert fill_histogram(resolve(model), "pi+", 5000, 3, cores=2, record=lambda _: None) == whole
    shards = (fill_histogram(resolve(model), "pi+", 5000, 3, shard=(n, 3)) for n in range(3))
    assert sum(shards, Counter()) == whole != fill_histogram(resolve(model), "pi+", 5000, 4)


def test_a_wide_source_needs_little_memory():
    wide = resolve(replace(SMALL, x=5000, z=0.001, source_width=5))
    fill_histogram(wide, "p", 1, 0)
    tracemalloc.start()
    fill_histogram(wide, "p", 60, 0, record=lambda _: None)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 150e6


def test_participants_come_in_whole_numbers():
    with pytest.warns(LatticeWarning, match="n_part=30"):
        found = simulate(replace(SMALL, n_part=30.2, n_part_variance=0), "net-baryon", events=10)
    assert found.values == approx((30, 0, 0, 0))
