"""Identified hadrons, decays and efficiency against the enumeration of small systems."""

import math
from collections import Counter
from dataclasses import replace

import pytest

from qcm import Model
from tests.exact import assert_cumulants, counted_distribution, cumulants_of, expectation

SHARED = {"x": 12, "strangeness": 1, "fluctuations": "fixed", "decays": "none"}
SYSTEMS = {
    "4 4 1 | 1 1 1, qcr": Model(z=0.5, rule="qcr", **SHARED),
    "4 4 1 | 1 1 1, gqcr": Model(z=0.5, decuplet_ratio=0.8, vector_ratio=1.5, **SHARED),
    "1 1 1 | 4 4 1, depth5": Model(z=-0.5, rule="depth5", **SHARED),
    "2 2 2 | 2 2 2, gqcr": Model(z=0, **SHARED),
}
every_system = pytest.mark.parametrize("model", SYSTEMS.values(), ids=SYSTEMS)


@every_system
@pytest.mark.parametrize(
    "species",
    ["p", "p p", "p nbar", "Lambda Sigma*bar0", "p n Delta++", "K+ pi0", "eta' phi", "pi+ pi- p"],
)
def test_joint_factorial_moments(model, species):
    powers = Counter(species.split())
    expected = expectation(
        counted_distribution(model, list(powers)),
        lambda counts: math.prod(map(math.perm, counts, powers.values())),
    )
    assert model.primary_factorial_moment(*species.split()) == pytest.approx(expected, abs=1e-12)


@every_system
@pytest.mark.parametrize("decays", ["none", "strong", "all"])
@pytest.mark.parametrize(
    ("observable", "weights", "order"),
    [
        ("net-proton", {"p": 1, "pbar": -1}, 6),
        ("net-lambda", {"Lambda": 1, "Lambdabar": -1}, 6),
        ("pi+ + pi-", {"pi+": 1, "pi-": 1}, 4),  # ρ⁰ and η′ give several counted daughters
        ("2*p - K+ + K-", {"p": 2, "K+": -1, "K-": 1}, 4),
    ],
)
def test_cumulants_after_decays_and_efficiency(model, decays, observable, weights, order):
    model = replace(model, decays=decays, efficiency={"p": 0.9, "pi-": 0.5, "default": 0.7})
    expected = cumulants_of(
        counted_distribution(model, list(weights)),
        lambda counts: sum(n * weight for n, weight in zip(counts, weights.values(), strict=True)),
    )
    assert_cumulants(model.cumulants(observable, order), expected, 1e-10)


@every_system
@pytest.mark.parametrize("species", ["p pbar", "p n K+", "p p pi+ Lambdabar"])
def test_correlation_functions(model, species):
    model, names = replace(model, decays="strong"), species.split()
    distribution = counted_distribution(model, names)
    means = [expectation(distribution, lambda c, n=n: c[n]) for n in range(len(names))]
    expected = expectation(
        distribution, lambda counts: math.prod(n - m for n, m in zip(counts, means, strict=True))
    )
    assert model.correlation(*names) == pytest.approx(expected, abs=1e-11)


def test_spin_shares():
    primary = Model(z=0.3, decays="none", decuplet_ratio=0.7, vector_ratio=0.2).yields()
    assert primary["Delta+"] / primary["p"] == pytest.approx(0.7)
    assert primary["Sigma*0"] / primary["Lambda"] == pytest.approx(0.7)
    assert primary["Sigma0"] == pytest.approx(primary["Lambda"])
    assert primary["K*+"] / primary["K+"] == pytest.approx(0.2)
    assert primary["p"] == pytest.approx(primary["n"])
