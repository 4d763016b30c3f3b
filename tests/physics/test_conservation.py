"""Conserved charges and symmetries, computed through the hadrons."""

import math
from dataclasses import replace

import pytest

from qcm import Model
from qcm.model.model import resolve
from qcm.reading.hadrons import default_hadron_table
from tests.exact import assert_cumulants, cumulants_of

CHARGES = {"net-baryon": (1 / 3, 1 / 3, 1 / 3), "net-charge": (2 / 3, -1 / 3, -1 / 3)}
CHARGES["net-strangeness"] = (0, 0, -1)


def quark_level(model, observable):
    """Return C1 … C6 of a conserved charge from the quark numbers' cumulants, without hadrons."""
    alpha = model.window_fraction or 1
    per_mean = {
        "paper": [1, 1, 3, 9, 27, 81],
        "poisson": [1] * 6,
        "window": [value / alpha for value in cumulants_of({0: 1 - alpha, 1: alpha})],
    }[model.fluctuations]
    charges = [*CHARGES[observable], *(-charge for charge in CHARGES[observable])]
    if model.tie_strangeness:
        charges[2] = charges[5] = 0
    return [
        factor
        * sum(q**n * float(mean) for q, mean in zip(charges, resolve(model).means, strict=True))
        for n, factor in enumerate(per_mean, start=1)
    ]


MODELS = {
    "paper": Model(z=0.21),
    "poisson untied": Model(z=-0.4, x=1500, fluctuations="poisson", tie_strangeness=False),
    "window qcr": Model(z=0.05, x=900, rule="qcr", fluctuations="window", window_fraction=0.3),
    "large": Model(z=0.33, x=1e6, rule="depth5"),
}


@pytest.mark.parametrize("decays", ["none", "strong", "all"])
@pytest.mark.parametrize(("observable", "order"), [("net-baryon", 6), ("net-charge", 4)])
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_charges_equal_their_quark_level_values(model, observable, order, decays):
    result = replace(model, decays=decays).cumulants(observable, order)
    assert_cumulants(result, quark_level(model, observable), 1e-6)


def test_the_highest_order_keeps_its_digits_at_the_largest_x():
    model = Model(z=0.21, x=1e6, decays="none")
    values = model.cumulants("net-baryon", 8).values
    # In `paper`, the net-baryon cumulants of the same parity are equal.
    assert_cumulants(values[2:], [values[2], values[1]] * 3, 1e-6)


def test_strangeness_is_conserved_before_any_decay():
    model = replace(MODELS["poisson untied"], decays="none")
    assert_cumulants(
        model.cumulants("net-strangeness"), quark_level(model, "net-strangeness"), 1e-6
    )


def test_covariance_of_baryon_number_and_charge():
    model = Model(z=0.21)
    u, d, _, ubar, dbar, _ = map(float, resolve(model).means)
    expected = (2 * (u + ubar) - (d + dbar)) / 9
    assert model.correlation("net-baryon", "net-charge") == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("z", [0, 0.21, 0.9, 1])
@pytest.mark.parametrize("species", ["p", "Lambda", "K+", "pi-"])
def test_mirror_in_z(species, z):
    result = Model(z=z).cumulants(species)
    mirrored = Model(z=-z).cumulants(default_hadron_table().particles[species].antiparticle)
    assert mirrored.values == pytest.approx(result.values, rel=1e-8, abs=1e-9)


@pytest.mark.parametrize("fluctuations", ["fixed", "paper", "poisson"])
def test_the_ends_are_finite_and_continuous(fluctuations):
    at_end = Model(z=1, fluctuations=fluctuations)
    nearby = replace(at_end, z=1 - 1e-9)
    for observable in ("net-proton", "pi+"):
        assert_cumulants(at_end.cumulants(observable), nearby.cumulants(observable).values, 1e-6)
    antiprotons = at_end.cumulants("pbar")
    assert antiprotons.values == (0, 0, 0, 0)
    assert math.isnan(antiprotons.ratio(4, 2))


def test_odd_cumulants_vanish_at_zero_asymmetry():
    result = Model(z=0).cumulants(order=5)
    assert result.values[::2] == (0, 0, 0)
    assert result[2] > 0
    assert math.isnan(result.ratio(3, 1))


def test_efficiency_scales_factorial_cumulants():
    full, thinned = (Model(z=0.21, efficiency=e).cumulants("p", 6).factorial for e in (1, 0.6))
    assert thinned == pytest.approx([0.6**n * k for n, k in enumerate(full, 1)], rel=1e-5, abs=1e-4)
