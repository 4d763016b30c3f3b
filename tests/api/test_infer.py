import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from qcm import ConvergenceWarning, InputError, InputWarning, Model, calibrate, infer

KNOWN = {"fluctuations": "participants", "n_part": 338, "x": 950, "efficiency": 0.7}
TRUTH = {"balance": 0.5, "n_part_variance": 0.9}


def table(z=0.2, energy=20, noise=None, **changes):
    """Return pseudo-data that are made without the fit's route to the observables."""
    model = Model(z=z, expansion="saddle", **KNOWN | TRUTH | changes)
    net, protons, antiprotons = (model.cumulants(name) for name in ("net-proton", "p", "pbar"))
    rows = [
        ("net-proton", "C2/<p+pbar>", net[2] / (protons[1] + antiprotons[1]), 0.002),
        ("net-proton", "C3/C1", net.ratio(3, 1), 0.005),
        ("proton", "k2/k1", protons[2] / protons[1] - 1, 0.002),
        ("net-kaon", "C2", model.cumulants("net-kaon", 2)[2], 0.2),
        (
            "net-proton",
            "C11(p,k)/C2(k)",
            model.correlation("net-proton", "net-kaon") / model.cumulants("net-kaon", 2)[2],
            0.002,
        ),
    ]
    found = pd.DataFrame(rows, columns=["particle", "observable", "value", "stat"])
    found["value"] += 0 if noise is None else noise.normal(size=len(found)) * found.stat
    return found.assign(sqrt_s_nn_gev=energy, centrality="0-5%")


def test_exact_data_give_the_settings_back():
    fit = infer(table(), "balance,n_part_variance", z=0.2, **KNOWN)
    assert fit.values == pytest.approx(TRUTH, abs=1e-3)
    assert (fit.points, fit.chi2) == (5, pytest.approx(0, abs=1e-3))
    assert fit.correlations.loc["balance", "balance"] == pytest.approx(1)


@pytest.mark.thorough
def test_the_errors_cover_the_truth_at_their_stated_rate():
    """The true z differs from the one that the fit is told, by its stated error."""
    rng, pulls, chi2 = np.random.default_rng(0), [], []
    for _ in range(100):
        data = table(z=0.2 + 0.006 * rng.normal(), noise=rng)
        fit = infer(data, list(TRUTH), z=0.2, z_error=0.006, **KNOWN | TRUTH)
        pulls.append([(fit.values[name] - TRUTH[name]) / fit.errors[name] for name in TRUTH])
        chi2.append(fit.chi2)
    # Each bound is three standard errors of what 100 fits give.
    assert (np.abs(pulls) < 1).mean(axis=0) == pytest.approx(0.683, abs=0.14)
    assert np.std(pulls, axis=0) == pytest.approx(1, abs=0.21)
    assert np.mean(chi2) == pytest.approx(3, abs=0.74)


def test_settings_can_be_shared_or_free_at_each_energy():
    data = pd.concat([table(0.3, 12, efficiency=0.6), table(0.1, 40, efficiency=0.8)])
    inputs = {12: {"z": 0.3}, 40: {"z": 0.1}}
    fit = infer(data, list(TRUTH), per_energy="efficiency", inputs=inputs, **KNOWN)
    assert fit.values == pytest.approx(
        TRUTH | {"efficiency at 12 GeV": 0.6, "efficiency at 40 GeV": 0.8}, abs=2e-3
    )


def test_correlated_systematics_do_not_average_out():
    data = pd.concat([table(energy=energy).iloc[:1] for energy in (10, 20, 30, 40)]).assign(
        stat=1e-4, sys=0.01
    )
    settings = KNOWN | {
        "n_part_variance": 0.9,
        "inputs": {e: {"z": 0.2} for e in data.sqrt_s_nn_gev},
    }
    apart, together = (
        infer(data, "balance", systematics=kind, **settings)
        for kind in ("independent", "correlated")
    )
    assert together.errors["balance"] == pytest.approx(2 * apart.errors["balance"], rel=1e-3)


def test_yields_fix_x_and_z():
    strong, final = (Model(x=1300, z=0.3, decays=stage).yields() for stage in ("strong", "all"))
    means = {"pi+": strong["pi+"], "p": final["p"], "pbar": final["pbar"]}
    data = pd.DataFrame({"particle": list(means), "dN/dy": list(means.values()), "energy": 12})
    fit = infer(data.assign(error=data["dN/dy"] / 20, centrality="0-5%"), "x,z", efficiency=0.5)
    assert fit.values == pytest.approx({"x": 1300, "z": 0.3}, rel=1e-3)


@pytest.mark.parametrize(
    ("data", "free", "message"),
    [
        (table().iloc[:3], "balance,vector_ratio", "do not constrain vector_ratio"),
        (table().iloc[:1], "balance,n_part_variance", "do not constrain"),
        (table(balance=1).iloc[:1].assign(value=0.5), "balance", "balance ends on its bound, 1"),
    ],
)
def test_what_the_data_do_not_determine_is_named(data, free, message):
    with pytest.warns(ConvergenceWarning, match=message):
        assert infer(data, free, z=0.2, n_part_variance=0.9, **KNOWN).problems


@pytest.mark.parametrize(
    ("data", "arguments", "message"),
    [
        (table(), {"free": "rule", "z": 0.2}, "unknown numeric setting 'rule'"),
        (table().assign(system="Xe+Xe"), {"free": "balance"}, "not know the nuclei of Xe"),
        (table(), {"free": "z", "z_error": 0.1}, "z is free"),
        (table().assign(stat=None), {"free": "z"}, "no point of the table has an error"),
        (pd.concat([table(), table(energy=9)]), {"free": "z"}, "cannot share one z"),
        (table().assign(system=[*["Au+Au"] * 4, "p+p"]), {"free": "z"}, "mixes the systems"),
        (table().assign(y_max=[0.5, 0.5, 0.1, 0.5, 0.5]), {"free": "z"}, "mixes the cuts"),
    ],
)
def test_refusals(data, arguments, message):
    with pytest.raises(InputError, match=message):
        infer(data, **KNOWN | arguments)


def with_yields(energy, z, x):
    model = Model(z=z, x=x, efficiency=0.6, expansion="saddle")
    net = model.cumulants()
    rows = [("net-proton", "C1", net[1])]
    rows += [("net-proton", f"C{n}/C{m}", net.ratio(n, m)) for n, m in ((2, 1), (3, 2), (4, 2))]
    for stage, names in (("all", ("p", "pbar")), ("strong", ("pi+", "K+"))):
        full = Model(z=z, x=x, decays=stage, expansion="saddle")
        rows += [(name, "dN/dy", full.cumulants(name, 1)[1]) for name in names]
    found = pd.DataFrame(rows, columns=["particle", "observable", "value"])
    return found.assign(stat=0.01 * found.value.abs(), sqrt_s_nn_gev=energy, centrality="0-5%")


def test_z_and_x_are_found_without_starting_values():
    truth = {7.7: (0.55, 800), 19.6: (-0.21, 1200), 200: (0.03, 1800)}
    data = pd.concat([with_yields(energy, *z_and_x) for energy, z_and_x in truth.items()])
    fit = infer(data, "efficiency", per_energy="z,x")
    expected = [0.6, *(z for z, _ in truth.values()), *(x for _, x in truth.values())]
    assert list(fit.values.values()) == pytest.approx(expected, rel=1e-3)


def test_a_default_x_and_a_hopeless_chi2_are_named():
    with pytest.warns((InputWarning, ConvergenceWarning)) as caught:
        fit = infer(with_yields(20, 0.2, 1200), "efficiency", z=0.2)
    assert "takes x = 5000" in str(caught[0].message)
    assert "errors mean little" in fit.problems[0]


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [({10: {"x": 800}, 20: {"x": 900}}, "cannot share one z"), ({10: 0.2, 20: 0.1}, "must map")],
)
def test_inputs_are_checked(inputs, cause):
    data = pd.concat([table(energy=energy) for energy in (10, 20)])
    with pytest.raises(InputError, match=cause):
        infer(data, "balance", z=0.2, inputs=inputs, **KNOWN)


def test_with_rapidities_each_row_has_its_own_cuts():
    source = {"fluctuations": "rapidity", "x": 1000, "n_part": 300, "source_width": 1.0}
    source |= {"temperature": 0.115, "flow": 0.47}
    true = Model(z=0.2, blur=0.4, **source)
    rows = []
    for y_max in (0.2, 0.5, 1.0):
        result = replace(true, y_max=y_max, pt_min=0.4).cumulants("net-proton", 2)
        rows.append(("net-proton", "C2/C1", result.ratio(2, 1), -y_max, y_max))
    forward = replace(true, y_min=-0.1, y_max=0.3).cumulants("p", 1)[1] / 0.4
    rows.append(("p", "dN/dy", forward, -0.1, 0.3))
    table = pd.DataFrame(rows, columns=["particle", "observable", "value", "y_min", "y_max"])
    table = table.assign(sqrt_s_nn_gev=19.6, centrality="0-5%", error=0.002 * table["value"])
    with pytest.warns(InputWarning, match="3 points .* share their events"):
        found = infer(table, "z,blur", pt_min=0.4, **source)
    assert found.values == pytest.approx({"z": 0.2, "blur": 0.4}, rel=1e-4)


SOURCE = {"fluctuations": "rapidity", "z": 0.18, "x": 1100, "n_part": 338, "source_width": 1.0}
SOURCE |= {"temperature": 0.115, "flow": 0.47}


def counted_protons(model, windows):
    rows = [(low, high, replace(model, pt_min=low, pt_max=high)) for low, high in windows]
    rows = [(low, high, in_window.cumulants("p", 1)[1]) for low, high, in_window in rows]
    found = pd.DataFrame(rows, columns=["pt_min", "pt_max", "proton C1"])
    return found.assign(error=0.002 * found["proton C1"], energy=20, centrality="0-5%", y_max=0.5)


@pytest.mark.parametrize(
    ("name", "true", "windows"),
    [("flow", 0.6, [(0.6, 1.2)]), ("temperature", 0.3, [(0.6, 1.2)])],
)
def test_a_second_search_starts_inside_what_the_model_takes(name, true, windows):
    """A middle window in pT holds as many protons from a soft spectrum as from a hard one."""
    known = SOURCE | {"flow": 0.1 if name == "temperature" else 0.3, "temperature": 0.06}
    data = counted_protons(Model(y_max=0.5, **known | {name: true}), windows)
    with pytest.warns(ConvergenceWarning, match=f"second minimum at {name} = {true}"):
        infer(data, name, **known)


@pytest.mark.parametrize("free", ["x", "x,z", "n_part", "source_width"])
@pytest.mark.filterwarnings("ignore::qcm.ConvergenceWarning")
def test_a_peripheral_class_is_not_refused_for_a_start_that_nobody_gave(free):
    true = SOURCE | {"x": 90, "n_part": 26, "source_width": 0.5, "z": 0.55}
    if free == "n_part":
        true |= {"x": 3000, "n_part": 900}
    data = counted_protons(Model(y_max=0.5, **true), [(0.4, 2)])
    known = {name: value for name, value in true.items() if name not in free.split(",")}
    assert infer(data, free, **known).chi2 < 0.01


def test_windows_that_only_touch_share_no_particles():
    data = counted_protons(Model(y_max=0.5, efficiency=0.8, **SOURCE), [(0.4, 0.8), (0.8, 2)])
    assert infer(data, "efficiency", **SOURCE | {"efficiency": 0.9}).points == 2


@pytest.mark.parametrize("progress", [True, False])
def test_the_search_and_the_intervals_show_their_progress(progress, monkeypatch, capsys):
    monkeypatch.setattr("qcm.base.progress._DELAY", 0)
    fit = infer(table(), "balance", z=0.2, n_part_variance=0.9, progress=progress, **KNOWN)
    assert bool(re.search(r"search: [1-9]\d* steps", capsys.readouterr().err)) == progress
    assert fit.intervals
    assert ("2/2" in capsys.readouterr().err) == progress


def at_two_energies(**settings):
    """Return pseudo-data of the calibrated model, with the defaults that `infer` keeps."""
    settings |= {"efficiency": 1, "charge_fraction": 0.5, "n_part_variance": 0}
    cuts, rows = {"y_max": 0.5, "pt_min": 0.4, "pt_max": 2}, []
    for energy in (11.5, 200):
        found = calibrate(energy, "10-20%", fluctuations="rapidity", **settings | cuts).cumulants(
            "p", 2
        )
        rows += [(energy, "C1", found[1]), (energy, "C2/C1", found.ratio(2, 1))]
    table = pd.DataFrame(rows, columns=["energy", "observable", "value"])
    return table.assign(particle="p", centrality="10-20%", error=0.002 * table.value, **cuts)


def test_what_is_not_given_follows_from_each_rows_collision():
    fit = infer(at_two_energies(blur=0.55), "blur", fluctuations="rapidity")
    assert (fit.values["blur"], fit.chi2) == pytest.approx((0.55, 0), abs=2e-3)


def test_the_blast_wave_is_each_energys_unless_it_is_given():
    source = {"x": 1000, "n_part": 300, "source_width": 1.5, "blur": 0.5}
    inputs = {11.5: {"z": 0.2}, 200: {"z": 0.2}}
    for wave in ({}, {"flow": 0.3}):
        data = at_two_energies(z=0.2, **source | wave)
        fit = infer(data, "blur", inputs=inputs, fluctuations="rapidity", **source | wave)
        assert (fit.values["blur"], fit.chi2) == pytest.approx((0.5, 0), abs=1e-3)
