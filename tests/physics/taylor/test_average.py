import warnings
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pytest
from scipy.stats import poisson

from qcm import ConvergenceWarning, Model
from qcm.base.numerics.moments import cumulants_from_moments, moments_from_cumulants
from qcm.model.model import resolve
from qcm.physics.estimate import AIM, TOLERANCE, Estimate
from qcm.physics.fluctuations.models import NamedFluctuations
from qcm.physics.observables.statistics import response_of
from qcm.physics.taylor.quark_system import QuarkSystem
from qcm.physics.taylor.route import converged, partial_sums, series_of
from tests.exact import assert_cumulants


def summed(system, counted):
    return converged(system, series_of(counted)).result()


def relative_error(result):
    return Estimate.of(result.values, result.errors).worst


@dataclass(frozen=True)
class OnlyUpAndStrange(NamedFluctuations):
    """Fluctuations in which d, ū and d̄ are fixed, so that a direct sum has two dimensions."""

    def law(self, means):
        law, still = super().law(means), [1, 3, 4]
        law.fixed[0, still] *= 3 / 2
        law.rates[0, [6 + flavour for flavour in still]] = 0
        return law


@pytest.mark.slow
def test_the_taylor_series_converges_to_the_direct_sum_over_quark_numbers():
    model = Model(x=432, z=1 / 6, strangeness=0.5, decays="strong")
    system, counted = QuarkSystem.at(resolve(model)), response_of(resolve(model), "net-proton", 4)
    fixed = replace(system, fluctuations=NamedFluctuations("fixed"))
    centre, moments = summed(fixed, counted)[1], np.zeros(4)
    for up, strange in product(range(50), range(28)):
        u, s = 72 + 3 * up, 24 + 3 * strange
        means = system.means._replace(
            **{k: type(system.means.u)(v) for k, v in (("u", u), ("s", s), ("sbar", s))}
        )
        chance = poisson.pmf(up, 12) * poisson.pmf(strange, 4)
        if chance > 1e-14:
            c1, *higher = summed(replace(fixed, means=means), counted).values
            moments += chance * np.array(moments_from_cumulants([c1 - centre, *higher]))
    c1, *higher = cumulants_from_moments(moments)
    found = summed(replace(system, fluctuations=OnlyUpAndStrange("paper")), counted)
    assert_cumulants(found, [c1 + centre, *higher], AIM)


@pytest.mark.filterwarnings("ignore:Taylor order")
@pytest.mark.parametrize("n", [3, 4, 5])
def test_cn_needs_taylor_order_2n_minus_2(n):
    def relative_miss(x, taylor_order):
        model = Model(x=x, z=0.21)
        converged = model.cumulants(order=n)
        return abs(replace(model, expansion=taylor_order).cumulants(order=n)[n] / converged[n] - 1)

    assert relative_miss(50_000, 2 * n - 2) < 0.2 * relative_miss(5000, 2 * n - 2)
    assert relative_miss(50_000, 2 * n - 3) > 0.8 * relative_miss(5000, 2 * n - 3) > 0.01


@pytest.mark.parametrize(("x", "z"), [(500, 0.1), (1000, 0.45), (5000, 0.21), (20_000, 0.03)])
def test_the_error_estimate_covers_what_later_orders_add(x, z):
    model = Model(x=x, z=z)
    result = model.cumulants()
    later = partial_sums(
        QuarkSystem.at(resolve(model)), response_of(resolve(model), "net-proton", 4), (20,)
    ).by_cut[20]
    assert relative_error(result) <= AIM
    for value, error, better in zip(result.values, result.errors, later, strict=True):
        assert abs(value - better) <= error + 1e-9 * result[2]


def test_a_small_system_warns_and_reports_its_error():
    with pytest.warns(ConvergenceWarning, match="x = 40"):
        result = Model(x=40, z=0.2).cumulants()
    assert relative_error(result) > TOLERANCE


def test_a_chosen_order_does_not_warn():
    with warnings.catch_warnings(action="error"):
        assert np.isnan(Model(x=60, z=0.2, expansion=4).cumulants().errors).all()
