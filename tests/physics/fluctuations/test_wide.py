"""The stated errors where the quark numbers vary far more than Poisson numbers do."""

import warnings
from dataclasses import replace

import numpy as np
import pytest

from qcm import ConvergenceWarning, InputError, Model
from qcm.model.model import resolve
from qcm.physics.fluctuations.cluster_size import lumpiness
from qcm.physics.hadrons.particles import FLAVOURS
from tests.automaton import participant_cumulants, participant_generating_function


def participants(x, n_part, omega, **settings):
    return Model(
        x=x, z=0, fluctuations="participants", n_part=n_part, n_part_variance=omega, **settings
    )


def write_table(folder, rows):
    path = folder / "cumulants.csv"
    path.write_text("\n".join(["flavours,value,times", *rows]))
    return str(path)


def lumps_of(size, highest=4):
    """Return a table's rows for quarks that come in Poisson lumps of this size."""
    return [f"{f'{f} ' * n},{size ** (n - 1)},{f}" for f in FLAVOURS for n in range(2, highest + 1)]


def cumulants_without_warning(model, observable, order):
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return model.cumulants(observable, order)


def assert_covers(result, exact, margin):
    """Assert that the stated errors reach the exact values, which are known to within `margin`."""
    misses = np.abs(np.subtract(result.values, exact)) - margin
    assert (misses <= result.errors).all(), misses / result.errors


@pytest.mark.parametrize(
    ("model", "observable", "order"),
    [
        pytest.param(participants(38_800, 1293, 6.2), "pi+", 4, id="large"),
        pytest.param(participants(3880, 129, 6.2), "pi+", 2, id="at the end of its reach"),
        pytest.param(participants(2290, 1.836, 0.082), "pi+", 2, id="two trials"),
        pytest.param(participants(8946, 1.658, 0.171, strangeness=0.02), "Omega-", 2, id="scarce"),
        pytest.param(participants(9000, 22, 30, expansion="saddle"), "p+pbar", 3, id="often empty"),
        pytest.param(participants(7500, 1, 1, expansion="saddle"), "p", 4, id="one on average"),
    ],
)
@pytest.mark.slow
def test_the_error_covers_a_mixture_of_exact_chains(model, observable, order):
    exact, margin = participant_cumulants(model, observable, order)
    result = cumulants_without_warning(model, observable, order)
    assert_covers(result, exact, margin)
    assert margin[-1] < max(1e-6 * abs(exact[-1]), 0.01 * result.errors[-1]), "too coarse a truth"
    assert result.errors[-1] < 0.1 * abs(exact[-1])


def test_converged_leaves_a_size_that_varies_by_its_mean_to_the_saddle_point():
    model = participants(20_000, 2, 2)
    with pytest.warns(ConvergenceWarning, match="vary too much"):
        result = model.cumulants("pbar", 2)
    assert_covers(result, *participant_cumulants(model, "pbar", 2))


def test_a_chosen_order_says_when_the_series_has_begun_to_grow():
    with pytest.warns(ConvergenceWarning, match="does not converge up to order 12"):
        participants(1000, 33, 3, expansion=12).cumulants(order=2)
    participants(1000, 33, 3, expansion=4).cumulants(order=2)


def test_the_saddle_points_error_grows_with_the_spread_of_the_size():
    # Without Poisson numbers in each event there is a term in 1/x, which the spread carries up.
    model = participants(20_000, 400, 2, balance=1, pair_variance=0)
    exact, saddle = (
        cumulants_without_warning(replace(model, expansion=e), "pi+", 3) for e in (14, "saddle")
    )
    assert_covers(saddle, exact.values, 0)


@pytest.mark.parametrize(("expansion", "order"), [("converged", 4), ("saddle", 8)])
def test_how_a_fixed_source_is_divided_does_not_matter(expansion, order):
    one, many = (
        participants(100_000, n_part, 0, expansion=expansion).cumulants("p", order).values
        for n_part in (1, 100_000)
    )
    assert one == pytest.approx(many, rel=1e-8)


@pytest.mark.parametrize("expansion", ["converged", "saddle"])
def test_the_sizes_variation_cancels_in_a_net_number(expansion):
    model = participants(987_654, 37.1, 1, expansion=expansion, decays="none")
    variance = model.x / 9
    exact = [0, variance, 0, variance / 9 + 3 * variance**2 / model.n_part]
    assert_covers(cumulants_without_warning(model, "net-baryon", 4), exact, 0)


def exact_distribution(model, observable):
    angles = np.linspace(0, np.pi, 513)
    return np.fft.irfft(np.conj(participant_generating_function(model, observable, 1j * angles)))


@pytest.mark.parametrize("omega", [1, 5])
def test_a_long_tail_has_no_gap(omega):
    model = participants(500, 30, omega)
    values, probabilities = model.distribution("p")
    assert values.tolist() == list(range(len(values)))
    assert probabilities[-1] < 1e-20
    assert probabilities == pytest.approx(exact_distribution(model, "p")[values], 1e-3, 1e-14)


def test_a_distribution_warns_of_nearly_empty_events():
    model = participants(5000, 10, 1)
    with pytest.warns(ConvergenceWarning, match="chance of about 5e-05"):
        found = model.distribution("p")
    exact = exact_distribution(model, "p")
    assert 1e-6 < np.abs(found.probabilities - exact[found.values]).max() < 5e-5


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (lumps_of(1), 1),
        (lumps_of(50), 49),
        (["u u,1,u", "u u u u u u u u,1e7,u"], 9),
        (["u u,10,u", "d d,10,d", "u d,10,u"], 9),
    ],
)
def test_the_lumps_of_a_table(tmp_path, rows, expected):
    resolved = resolve(Model(z=0.2, fluctuations=write_table(tmp_path, rows)))
    law, means = resolved.fluctuations.law(resolved.means), np.array([resolved.means], dtype=float)
    assert lumpiness(law, means).item() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("x", "z", "rows"), [(950_000, 0, lumps_of(470, 6)), (30_000, 0.3, lumps_of(100))]
)
def test_both_routes_agree_on_a_table(tmp_path, x, z, rows):
    model = Model(x=x, z=z, fluctuations=write_table(tmp_path, rows))
    taylor, saddle = (
        cumulants_without_warning(replace(model, expansion=e), "pi+", 2)
        for e in ("converged", "saddle")
    )
    assert_covers(taylor, saddle.values, saddle.errors)
    assert taylor.errors[1] < 1e-6 * taylor[2]


@pytest.mark.slow
def test_the_series_goes_as_far_as_the_table(tmp_path):
    model = Model(x=1e6, z=0, fluctuations=write_table(tmp_path, ["u u,1,u", "u " * 8 + ",1e29,u"]))
    assert_covers(model.cumulants("p", 2), replace(model, expansion=14).cumulants("p", 2).values, 0)


def test_the_saddle_point_warns_of_lumps_that_reach_across_the_bend(tmp_path):
    model = Model(
        x=500_000, z=0.3, rule="depth16", fluctuations=write_table(tmp_path, lumps_of(4000, 2))
    )
    with pytest.warns(ConvergenceWarning, match="vary too much"):
        replace(model, expansion="saddle").cumulants("meson", 2)


@pytest.mark.parametrize("expansion", ["converged", "saddle"])
def test_lumps_as_large_as_the_system_leave_only_conserved_charges(tmp_path, expansion):
    rows = [*lumps_of(1, 2), "u " * 6 + ",1e18,u"]
    model = Model(
        z=0.2, fluctuations=write_table(tmp_path, rows), expansion=expansion, decays="none"
    )
    with pytest.raises(InputError, match=r"too few quarks"):
        model.cumulants("p", 2)
    assert model.cumulants("net-baryon", 2)[2] == pytest.approx(5000 / 9)


@pytest.mark.parametrize("lump", [300, 700, 1000])
@pytest.mark.parametrize(("x", "z"), [(2658, 0), (38_180, -0.48), (13_606, 0.1)])
def test_the_saddle_points_rounding_grows_with_the_lumps(tmp_path, x, z, lump):
    model = Model(x=x, z=z, fluctuations=write_table(tmp_path, lumps_of(lump)), expansion="saddle")
    exact = [(x * z if n % 2 else x) * lump ** (n - 1) / 3**n for n in range(1, 5)]
    result = model.cumulants("net-baryon")
    assert_covers(result, exact, 0)
    assert result.values == pytest.approx(exact, rel=1e-7, abs=1e-7 * exact[1])
