"""A fit's errors against closed forms. A counted mean is the efficiency times x times a number."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from qcm import ConvergenceWarning, InputError, InputWarning, Model, infer

KNOWN = {"z": 0.2, "x": 2000, "fluctuations": "poisson", "tie_strangeness": False}
MEANS = Model(expansion="saddle", **KNOWN).yields()
ENERGIES = [10, 20, 30, 40]
INPUTS = {energy: {"z": 0.2} for energy in ENERGIES}


def means(energies, species, factors=0.5, **relative_errors):
    rows = [(energy, name, MEANS[name]) for energy in energies for name in species]
    table = pd.DataFrame(rows, columns=["energy", "particle", "value"])
    errors = {name: 0.5 * size * table.value for name, size in relative_errors.items()}
    return table.assign(observable="C1", centrality="0-5%", value=table.value * factors, **errors)


def relative_error(table, **settings):
    fit = infer(table, "efficiency", inputs=INPUTS, **KNOWN, **settings)
    return fit.errors["efficiency"] / fit.values["efficiency"]


def test_an_inputs_error_moves_all_points_of_its_energy_together():
    found = relative_error(means([10], ["p", "pi+"], stat=0.01), x_error=100)
    assert found == pytest.approx(np.sqrt(0.05**2 + 0.01**2 / 2), rel=2e-3)


@pytest.mark.parametrize("shared", [0, 0.5, {"x": 0.8}, "x=1"])
def test_an_inputs_error_can_be_shared_between_energies(shared):
    found = relative_error(means(ENERGIES, ["p"], stat=0.01), x_error=100, input_correlation=shared)
    r = {"{'x': 0.8}": 0.8, "x=1": 1}.get(str(shared), shared)
    assert found == pytest.approx(np.sqrt(0.05**2 * (r + (1 - r) / 4) + 0.01**2 / 4), rel=2e-3)


def test_a_correlation_needs_an_error():
    with pytest.raises(InputError, match="there is no error of z"):
        relative_error(means([10], ["p"], stat=0.01), x_error=100, input_correlation={"z": 0.5})


def test_systematics_are_shared_between_energies_and_not_between_observables():
    table = means(ENERGIES, ["p", "pi+"], stat=0.01, sys=0.04)
    found = relative_error(table, systematics="correlated")
    assert found == pytest.approx(np.sqrt(0.04**2 / 2 + 0.01**2 / 8), rel=1e-4)


def test_what_the_table_calls_uncorrelated_stays_so():
    table = means(ENERGIES, ["p"], stat=0.01, **{"syst. (uncorr.)": 0.04, "sys corr": 0.02})
    found = relative_error(table, systematics="correlated")
    assert found == pytest.approx(np.sqrt(0.02**2 + (0.04**2 + 0.01**2) / 4), rel=1e-4)
    with pytest.warns(InputWarning, match="so all stay independent"):
        relative_error(means(ENERGIES, ["p"], error=0.01), systematics="correlated")


def test_an_input_at_the_end_of_its_range_still_has_its_error():
    found = relative_error(means([10], ["p"], stat=0.01), feed_down=1, feed_down_error=0.1)
    prompt = Model(expansion="saddle", feed_down=0, **KNOWN).yields()["p"]
    assert found == pytest.approx(np.hypot(0.01, 0.1 * (1 - prompt / MEANS["p"])), rel=2e-3)


@pytest.mark.thorough
def test_shared_input_errors_cover_the_truth_at_their_stated_rate():
    rng, pulls = np.random.default_rng(0), []
    for _ in range(100):
        sizes = 1 + 0.05 * (np.sqrt(0.8) * rng.normal() + np.sqrt(0.2) * rng.normal(size=4))
        table = means(ENERGIES, ["p"], 0.5 * (sizes + 0.01 * rng.normal(size=4)), stat=0.01)
        fit = infer(table, "efficiency", inputs=INPUTS, x_error=100, input_correlation=0.8, **KNOWN)
        pulls.append((fit.values["efficiency"] - 0.5) / fit.errors["efficiency"])
    # Each bound is three standard errors of what 100 fits give.
    assert (np.abs(pulls) < 1).mean() == pytest.approx(0.683, abs=0.14)
    assert np.std(pulls) == pytest.approx(1, abs=0.21)


def vector_share(share, error):
    """Return the fit of `vector_ratio` r to a measured share of ρ⁺ among all u d̄ mesons.

    That share is r/(1 + r), so the likelihood of r is lopsided.
    """
    whole = Model(decays="none", vector_ratio=0, expansion="saddle", **KNOWN).yields()["pi+"]
    point = {"energy": 10, "centrality": "0-5%", "rho+ C1": share * whole, "error": error * whole}
    return infer(pd.DataFrame([point]), "vector_ratio", decays="none", **KNOWN)


@pytest.mark.parametrize(
    ("share", "ends"), [(0.5, (0.25, 4)), (0.2, (0, 1)), (0.75, (9 / 11, 100))]
)
def test_intervals_follow_a_lopsided_likelihood(share, ends):
    assert vector_share(share, 0.3).intervals["vector_ratio"] == pytest.approx(ends, 0.02, 1e-6)


@pytest.mark.filterwarnings("ignore::qcm.ConvergenceWarning")
@pytest.mark.slow
def test_lopsided_intervals_cover_the_truth_at_their_stated_rate():
    # Evenly spaced quantiles take the place of random draws.
    shares = stats.norm(0.5, 0.18).ppf((np.arange(40) + 0.5) / 40)
    ends = np.array([vector_share(share, 0.18).intervals["vector_ratio"] for share in shares])
    assert [(ends[:, 0] > 1).mean(), (ends[:, 1] < 1).mean()] == pytest.approx(
        [0.159] * 2, abs=0.02
    )


def test_an_interval_refits_the_other_settings():
    table = means([10], ["p", "pbar"], stat=0.002)
    fit = infer(table, "efficiency,z", **KNOWN)
    for name, (low, high) in fit.intervals.items():
        assert (high - low) / 2 == pytest.approx(fit.errors[name], rel=0.01)
    assert abs(fit.correlations.iloc[0, 1]) > 0.2


def test_a_poor_fit_is_judged_by_its_p_value():
    factors = 0.5 * (1 + 0.01 * np.array([3, 0, -3]))
    with pytest.warns(ConvergenceWarning, match="18 for 2 degrees of freedom"):
        fit = infer(means([10], ["p", "pi+", "K+"], factors, stat=0.01), "efficiency", **KNOWN)
    assert fit.p_value == pytest.approx(np.exp(-9), rel=1e-3)


@pytest.mark.parametrize(("start", "sign"), [({}, 1), ({"z": 0.9}, 1), ({"z": -0.1}, -1)])
def test_ratios_that_are_even_in_z_leave_its_sign_open(start, sign):
    ratio = Model(x=2000, z=0.3, expansion="saddle").cumulants().ratio(4, 2)
    point = {"energy": 10, "centrality": "0-5%", "net-proton C4/C2": ratio, "error": 0.002}
    variance = Model(x=2000, z=0.3, expansion="saddle").cumulants()[2]
    point |= {"net-proton C2": variance, "C2 error": 0.05}
    with pytest.warns(ConvergenceWarning, match="leave the sign of z open"):
        fit = infer(pd.DataFrame([point]), "z", x=2000, **start)
    assert fit.values["z"] == pytest.approx(0.3 * sign, abs=1e-4)


def test_the_errors_have_the_curvature_that_the_slopes_miss():
    """Two points of one mean that disagree with a third, against second differences of χ²."""
    known = KNOWN | {"decays": "none", "expansion": "saddle"}
    species, rows = ["rho+", "pi+", "K*+"], []
    for energy, factors in ((10, [1.3, 1.25, 1.2]), (20, [0.8, 1.1, 0.7])):
        made = Model(**known).yields()
        rows += [
            (energy, n, f * made[n], 0.2 * made[n]) for n, f in zip(species, factors, strict=True)
        ]
    table = pd.DataFrame(rows, columns=["energy", "particle", "value", "error"])
    given = table.assign(observable="C1", centrality="0-5%")
    fit = infer(given, "strangeness", per_energy="vector_ratio", inputs=INPUTS, **known)

    def chi2(values):
        made = [Model(strangeness=values[0], vector_ratio=r, **known).yields() for r in values[1:]]
        return (
            ((table.value - [yields[n] for yields in made for n in species]) / table.error) ** 2
        ).sum()

    best, steps = np.array(list(fit.values.values())), 0.003 * np.eye(3)
    hessian = [
        [sum(i * j * chi2(best + i * a + j * b) for i in (1, -1) for j in (1, -1)) for a in steps]
        for b in steps
    ]
    expected = np.sqrt(np.linalg.inv(np.array(hessian) / (8 * 0.003**2)).diagonal())
    assert list(fit.errors.values()) == pytest.approx(expected, rel=3e-3)
