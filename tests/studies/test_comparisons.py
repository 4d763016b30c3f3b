import math
from dataclasses import replace

import pytest

from qcm import Model, fit_z
from qcm.analysis.inputs import Inputs, YieldInputs
from qcm.analysis.interpolation import at_energy
from qcm.analysis.setup import FOR_POINTS, Setup
from qcm.analysis.size import fit_size
from qcm.base.measured import N_PART, RATIO, Measurement, central_point
from qcm.model.model import resolve
from qcm.physics.observables.table_quantities import corrected_yields
from qcm.studies.comparison.bes2 import as_curves, unfitted_predictions
from qcm.studies.comparison.chi_squared import chi_squared
from qcm.studies.comparison.measurements import with_derived
from qcm.studies.comparison.strangeness import fit_strangeness
from qcm.studies.comparison.yields import fit_yields
from qcm.studies.paper.point_tables import ZOrigin, cumulant_row
from tests.pipeline.planning import campaign


def predicted(mean=24.0):
    """Return the unfitted models' predictions for pseudo-data made at z = 0.21 and x = 1100.

    Of the inputs, only the net-proton `mean` has an error that matters.
    """
    made = Model(x=1100, z=0.21, fluctuations="poisson", expansion="saddle").yields()
    central = [
        central_point(19.6, RATIO, made["pbar"] / made["p"]),
        central_point(19.6, N_PART, 338),
    ]
    central.append(central_point(19.6, ("p", "dN/dy"), made["p"], 1e-6))
    counted = [central_point(19.6, ("net-proton", "C1"), mean, 1.0)._replace(dataset="BES-II")]
    tables = campaign().inputs.tables._replace(central=central, counted=counted)
    return unfitted_predictions(Setup(Inputs(tables), FOR_POINTS), 19.6)


def test_the_yield_fit_recovers_the_x_that_made_the_yields():
    truth = Model(x=1234, z=0.25)
    yields = {name: truth.cumulants(name, 1)[1] for name in ("p", "pbar")}
    yields |= {"pi+": replace(truth, decays="strong").cumulants("pi+", 1)[1]}
    measured = {name: (value, value / 10) for name, value in yields.items()}
    inputs = YieldInputs(15, yields["pbar"] / yields["p"], None, measured, list(yields), [])
    row = fit_yields(resolve(Model(z=0)), inputs)[0]
    assert (row.x, row.z) == pytest.approx((1234, 0.25), rel=1e-5)
    assert row.x_error == pytest.approx(123.4 / math.sqrt(3), rel=1e-4)


def test_bes2_takes_the_efficiency_from_c1_and_alpha_from_the_participants():
    rows = predicted().itertuples()
    (row,) = (r for r in rows if (r.model, r.observable) == ("window", "C4/C2"))
    alpha = 0.21 * 1100 / (3 * 338)
    model = Model(x=1100, z=0.21, fluctuations="window", window_fraction=alpha)
    per_proton = 1 / model.cumulants(order=1)[1]
    low, mid, high = (replace(model, efficiency=n * per_proton).cumulants() for n in (23, 24, 25))
    assert row.value == pytest.approx(mid.ratio(4, 2), rel=1e-5)
    assert row.error == pytest.approx(abs(high.ratio(4, 2) - low.ratio(4, 2)) / 2, rel=0.02)
    assert row.inputs_without_error == "z"


def test_a_mean_that_no_efficiency_gives_has_no_prediction():
    with pytest.warns(UserWarning, match="at 19.6 GeV: no efficiency"):
        rows = predicted(500)
    assert len(rows) == 33
    assert rows[["value", "error"]].isna().all(axis=None)
    assert chi_squared(as_curves(rows), campaign().bes2_data()) == []


def test_urqmd_has_its_known_chi_squared():
    (row,) = (
        row
        for row in chi_squared(campaign().baselines(), campaign().bes2_data())
        if (row.model, row.observable, row.energies) == ("UrQMD", "C4/C2", "7.7-27 GeV")
    )
    assert (row.points, row.chi2) == (7, pytest.approx(41, abs=1))


def test_energies_without_measurements_are_marked_as_interpolated():
    inputs = campaign().yield_inputs
    marked = {energy for energy, row in inputs.items() if "pbar/p" in row.interpolated}
    assert marked == {"9.2", "14.6", "17.3", "54.4"}
    assert inputs["62.4"].interpolated == ["yields"]


def test_interpolation_follows_a_power_law_also_beyond_the_table():
    table = {10: (100, 10), 40: (1600, None)}
    assert at_energy(table, 20) == pytest.approx((400, 40))
    assert at_energy(table, 80) == pytest.approx((6400, 640))


def test_the_papers_ratio_is_derived_from_stars_inverse():
    point = Measurement("a", 9, "", "net-proton", "C2/C1", 2.0, 0.2, None)
    assert with_derived([point])[1] == point._replace(observable="C1/C2", value=0.5, stat=0.05)


def test_the_error_of_the_ratio_reaches_the_cumulants():
    z, z_error = fit_z(0.12, 0.002)
    row = cumulant_row(
        Model(z=z), ZOrigin(z, z_error), "net-proton", Model(z=z).cumulants()
    ).quantities
    low, high = (Model(z=fit_z(ratio).z).cumulants() for ratio in (0.118, 0.122))
    assert row["C1_error"] == pytest.approx((low[1] - high[1]) / 2, rel=1e-3)
    assert row["C3/C2_error"] == pytest.approx((low.ratio(3, 2) - high.ratio(3, 2)) / 2, rel=1e-3)


def test_each_bes2_ratio_is_what_its_name_says():
    rows = [row for row in predicted().itertuples() if row.model == "poisson"]
    model = Model(x=1100, z=0.21, fluctuations="poisson", efficiency=rows[0].efficiency)
    net, (c1, c2, c3, c4) = (
        replace(model, expansion="saddle").cumulants(order=6),
        model.cumulants("p").values,
    )
    expected = {"C2/<p+pbar>": net[2] / (c1 + model.cumulants("pbar", 1)[1])}
    expected |= {f"C{n}/C{m}": net[n] / net[m] for n, m in ((3, 1), (4, 2), (5, 1), (6, 2))}
    expected |= {"k2/k1": c2 / c1 - 1, "k3/k1": (c3 - 3 * c2) / c1 + 2}
    expected |= {"k4/k1": (c4 - 6 * c3 + 11 * c2) / c1 - 6}
    assert net[1] == pytest.approx(24, rel=1e-5)
    values = {
        row.observable: row.value
        for row in rows
        if row.observable in expected and row.particle in ("net-proton", "proton")
    }
    assert values == pytest.approx(expected, abs=2e-5)


def test_species_that_disagree_widen_the_error_of_x():
    truth = Model(x=1000, z=0.2, decays="strong")
    means = {name: truth.cumulants(name, 1)[1] for name in ("pi+", "pi-", "K0S")}
    factors = {"pi+": 1.3, "pi-": 0.7, "K0S": 1}
    measured = {name: (factors[name] * mean, mean / 10) for name, mean in means.items()}
    final = replace(truth, decays="all").yields()
    inputs = YieldInputs(15, final["pbar"] / final["p"], None, measured, list(means), [])
    rows = {row.species: row for row in fit_yields(resolve(Model(z=0)), inputs)}
    # Two pulls of 3 on two degrees of freedom triple the error.
    assert (rows["K0S"].chi2, rows["K0S"].x_error) == pytest.approx((18, 300 / math.sqrt(3)), 1e-3)
    assert rows["K0S"].model == pytest.approx(means["K0S"], rel=1e-3)


def test_the_strangeness_that_made_the_yields_is_found():
    names = ["pi+", "K+", "K-", "p", "pbar", "Xi-"]
    (means,) = corrected_yields([(resolve(Model(x=1200, z=0.3, strangeness=0.62)), names)])
    measured = {name: (mean, mean / 20) for name, mean in zip(names, means, strict=True)}
    inputs = YieldInputs(15, means[4] / means[3], None, measured, ["pi+"], [])
    row = fit_strangeness(resolve(Model(z=0)), inputs)[0]
    assert (row.strangeness, row.yields["x"]) == pytest.approx((0.62, 1200), rel=1e-3)
    beside = resolve(Model(z=0, strangeness=0.62 + row.strangeness_error))
    assert fit_size(beside, inputs._replace(fitted_species=names)).chi2 == pytest.approx(1, abs=0.1)
