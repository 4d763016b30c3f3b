import math
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml
from pytest import approx

from qcm import ConvergenceWarning, InputError, Model, fit_z, scan
from tests.exact import assert_cumulants, assert_within_errors, cumulants_of
from tests.slices import leading_and_loops

DATA = Path(__file__).parents[2] / "data"
ROWS = yaml.safe_load((DATA / "reference_rapidity.yaml").read_bytes())
SOURCE = {"fluctuations": "rapidity", "x": 1200, "n_part": 338, "source_width": 1.0, "blur": 0.5}
WHOLE = Model(z=0.19, n_part_variance=0.6, charge_fraction=0.4, **SOURCE)
STAR = replace(WHOLE, y_max=0.5, pt_min=0.4, pt_max=2)


@pytest.mark.filterwarnings("ignore:.*at x = 300")
@pytest.mark.parametrize("row", ROWS, ids=range(len(ROWS)))
def test_reference_row(row):
    (observable,) = row.keys() - {"model", "tolerance"}
    assert_cumulants(Model(**row["model"]).cumulants(observable), row[observable], row["tolerance"])


def binomial(trials, p):
    """Return C_1 … C_4 of a binomial distribution."""
    q = p * (1 - p)
    return trials * np.array([p, q, q * (1 - 2 * p), q * (1 - 6 * q)])


@pytest.mark.parametrize("cuts", [{}, {"y_max": 20}])
def test_the_whole_collision_has_the_participants_charges(cuts):
    model = replace(WHOLE, decays="strong", **cuts)
    assert model.cumulants("net-baryon").values == approx(binomial(338 / 0.4, 0.4), rel=1e-9)
    assert model.cumulants("net-charge").values == approx(binomial(338 / 0.4, 0.16), rel=1e-9)
    assert model.cumulants("net-strangeness", 6).values == (0,) * 6
    assert replace(model, n_part_variance=0).cumulants("net-baryon").values == approx(
        (338, 0, 0, 0)
    )


def test_the_slices_conserve_charge_by_themselves():
    assert sum(leading_and_loops(WHOLE, "net-charge")) == approx(
        binomial(338 / 0.4, 0.16), abs=1e-4
    )


def test_half_of_a_symmetric_collision_is_as_the_other_half():
    with pytest.warns(ConvergenceWarning):
        forward = replace(WHOLE, y_min=0.2, y_max=1.5).cumulants("pbar").values
        backward = replace(WHOLE, y_min=-1.5, y_max=-0.2).cumulants("pbar").values
    assert forward == approx(backward, rel=1e-9)


def test_negative_z_is_the_charge_conjugate():
    assert replace(STAR, z=-0.19).cumulants("pbar").values == approx(STAR.cumulants("p").values)


def test_a_wide_source_has_the_closed_windows_yields():
    wide = replace(WHOLE, x=1e5, n_part=1e5, source_width=5, pair_spread=2, y_max=0.05, blur=0, z=0)
    closed = Model(z=0, x=1e5, expansion="saddle").yields()
    for name in ("p", "K+", "pi-", "gamma"):
        assert wide.cumulants(name, 1)[1] / 0.1 == approx(closed[name], rel=0.02)


@pytest.mark.parametrize(
    "changes",
    [{}, {"z": 1e-4, "y_max": 4}, {"rule": "depth8", "blur": 0}, {"temperature": 0.03, "blur": 0}],
)
def test_the_stated_error_covers_the_grids(changes):
    model = replace(STAR, **changes)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        found = model.cumulants()
    fine = sum(leading_and_loops(model, "net-proton", stride=2))
    assert (np.abs(fine - found.values) <= found.errors).all()


def test_the_distribution_has_the_cumulants():
    model = replace(STAR, pair_spread=0.5, source_width=0.8, blur=0, y_max=0.2)
    values, chances = model.distribution()
    found = cumulants_of(dict(zip(values.tolist(), chances, strict=True)))
    assert_cumulants(found[:4], model.cumulants().values, 1e-8)


def test_the_other_questions_are_answered_without_a_warning():
    protons, antiprotons, net = (STAR.cumulants(name) for name in ("p", "pbar", "net-proton"))
    assert STAR.yields()["pbar"] == approx(antiprotons[1])
    assert 2 * STAR.correlation("p", "pbar") == approx(
        protons[2] + antiprotons[2] - net[2], abs=1e-6
    )
    assert STAR.statistical_errors(events=1e6)["C1"] == approx(math.sqrt(net[2] / 1e6))
    table = scan("p", 2, z=0.19, y_max=[0.2, 0.5], **SOURCE)
    assert table["C1"][1] == approx(Model(z=0.19, y_max=0.5, **SOURCE).cumulants("p")[1])
    assert table["C1"][0] == approx(0.4 * table["C1"][1], rel=0.02)


@pytest.mark.parametrize("z", [0.02, 0.3, -0.1])
def test_fit_z_finds_the_ratio_in_its_cuts(z):
    made = Model(z=z, y_max=0.1, **SOURCE).yields()
    assert fit_z(made["pbar"] / made["p"], y_max=0.1, **SOURCE).z == approx(z, rel=1e-6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"y_min": 0.5}, "window is empty"),
        ({"y_max": -0.1}, "window is empty"),
        ({"p_max": 0.3}, "window is empty"),
        ({"eta_max": 0.5, "p_min": 2.3}, "window is empty"),
        ({"eta_max": 0}, "window is empty"),
        ({"z": 0.34}, "at most 404.5 net quarks"),
        ({"flow": 2 / 3}, "flow must be between 0 and 0.66"),
        ({"flow": 0.6, "flow_exponent": 1.5}, "surface moves at 1.05 c"),
        ({"pair_spread": 0.004}, "too small for x"),
        ({"pair_spread": 2}, "too large for the source"),
        ({"pair_spread": 0.02}, "qcm simulate"),
        ({"source_width": None}, "need source_width"),
        ({"expansion": 4}, "no Taylor series"),
        ({"balance": 0.5}, "only to the 'participants'"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        replace(STAR, **changes).cumulants()


def test_another_model_refuses_a_cut():
    with pytest.raises(InputError, match="y_max applies only to the 'rapidity'"):
        Model(z=0.2, y_max=0.5)


def test_a_table_without_masses_serves_until_a_cut_needs_one():
    (old,) = (DATA / "format_1_with_fits").rglob("hadrons.csv")
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        assert_within_errors(replace(WHOLE, hadron_table=old).cumulants(), WHOLE.cumulants())
    with pytest.raises(InputError, match="momentum of p needs its mass"):
        replace(STAR, hadron_table=old).cumulants()
