from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from qcm import Model, combine, read_result, simulate
from qcm.reading.hadrons import default_hadron_table
from qcm.simulation import kernel
from qcm.simulation.plan import step_tables
from tests.exact import counted_distribution

SEEDS = np.random.default_rng(1).integers(2**64, size=20_000, dtype=np.uint64)


@pytest.mark.parametrize("depth", [3, 4, 5, 9, 16])
def test_the_fast_path_equals_the_literal_rule_on_the_same_queues(depth):
    rng = np.random.default_rng(depth)
    for length in [*range(130), *rng.integers(130, 6000, 30)]:
        is_quark = rng.random(length) < rng.uniform(0.2, 0.8)
        padded = np.pad(is_quark, (0, 64 - length % 64))
        words = np.packbits(padded, bitorder="little").view(np.uint64)
        literal = combine(np.where(is_quark, 1, -1).tolist(), f"depth{depth}")
        assert kernel.combine_bits(words, length, step_tables(depth)) == literal[:3]


def test_every_shuffle_is_equally_likely():
    allowed, chosen = np.array([0b10110 << 59, 0b1011], np.uint64), np.zeros(2, np.uint64)
    subsets = Counter()
    for seed in SEEDS:
        kernel.choose(seed, chosen, allowed, 2, 6, 2)
        subsets[tuple(chosen)] += 1
    assert len(subsets) == 15
    assert stats.chisquare(list(subsets.values())).pvalue > 1e-3


@pytest.mark.parametrize(("trials", "chance"), [(3, 0.641), (64, 1 / 3), (700, 0.01)])
def test_binomial_draws(trials, chance):
    draws = [kernel.binomial(seed, trials, np.uint64(chance * 2**64)) for seed in SEEDS]
    observed = np.bincount(draws, minlength=trials + 1)
    expected = len(SEEDS) * stats.binom.pmf(np.arange(trials + 1), trials, chance)
    assert_same_histogram(observed, expected)


def assert_same_histogram(observed, expected):
    filled = expected > 10
    chi2 = ((observed[filled] - expected[filled]) ** 2 / expected[filled]).sum()
    assert stats.chi2.sf(chi2, filled.sum()) > 1e-3


def events(tmp_path, model, count):
    simulate(model, events=count, seed=5, events_file=tmp_path / "events.parquet")
    return read_result(tmp_path / "events.parquet")


@pytest.mark.parametrize("decays", ["none", "strong", "all"])
@pytest.mark.parametrize("tied", [True, False])
def test_each_event_conserves_the_charges(tmp_path, decays, tied):
    model = Model(x=700, z=0.2, fluctuations="poisson", tie_strangeness=tied, decays=decays)
    table = events(tmp_path, model, 3000)
    u, d, s = (table[f"N_{f}"] - table[f"N_{f}bar"] for f in "uds")

    def total(quantity):
        return sum(
            getattr(p, quantity) * table[n]
            for n, p in default_hadron_table().particles.items()
            if n in table
        )

    assert (3 * total("baryon_number") == u + d + s).all()
    assert (3 * total("charge") == 2 * u - d - s).all()
    assert (total("strangeness") == -s).all() == (decays != "all")
    assert s.any() != tied


@pytest.mark.slow
def test_a_small_system_follows_its_exact_distribution(tmp_path):
    model = Model(x=12, z=0, strangeness=1, fluctuations="fixed", rule="qcr")
    model, species = replace(model, efficiency=0.8), ["p", "pbar", "K+", "pi-"]
    seen = Counter(map(tuple, events(tmp_path, model, 200_000)[species].to_numpy().tolist()))
    exact = counted_distribution(model, species)
    assert set(seen) <= set(exact)
    assert_same_histogram(
        np.array([seen[counts] for counts in exact]), 200_000 * np.array(list(exact.values()))
    )
