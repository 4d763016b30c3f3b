import numpy as np
import pandas as pd
import pytest

from qcm import ConvergenceWarning, InputError, Model, scan


def test_arrays_broadcast_to_one_row_for_each_point():
    table = scan("net-kaon", 3, z=np.linspace(-1, 1, 41), x=[[50_000], [90_000]], rule="qcr")
    assert list(table) == ["z", "x", "C1", "C2", "C3"]
    assert len(table) == 82
    for row in table.itertuples():
        model = Model(z=row.z, x=row.x, rule="qcr", expansion="saddle")
        assert row[3:] == pytest.approx(model.cumulants("net-kaon", 3).values, rel=1e-10)


@pytest.mark.parametrize(
    "varied",
    [
        {"efficiency": [0.3, 1]},
        {"decuplet_ratio": [0, 2]},
        {"rule": ["qcr", "depth5"], "fluctuations": ["fixed", "poisson"]},
        {"window_fraction": [0.1, 1], "fluctuations": ["window"] * 2},
        {"expansion": ["converged", "saddle"]},
    ],
)
def test_any_setting_can_vary(varied):
    table = scan(z=0.2, errors=True, **varied)
    for row in table.to_dict("records"):
        result = Model(z=0.2, **{"expansion": "saddle"} | {k: row[k] for k in varied}).cumulants()
        assert (row["C4"], row["C4_error"]) == pytest.approx((result[4], result.errors[3]))


def test_a_point_out_of_reach_is_nan_with_a_warning():
    with pytest.warns(ConvergenceWarning, match="at 1 of 2 points .* NaN"):
        assert scan(z=0.2, x=[20, 3000]).C2.isna().tolist() == [True, False]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"z": [0.1, 2]}, "at {'z': 2.0}: z must be between"),
        ({"z": [0.1, 0.2], "x": [1000] * 3}, "do not broadcast"),
        ({"z": []}, "a scan takes 1 to"),
    ],
)
def test_bad_arrays_are_named(settings, message):
    with pytest.raises(InputError, match=message):
        scan(**settings)


def test_a_series_keeps_its_index():
    frame = pd.DataFrame({"z": [0.3, 0.1, 0.2], "x": [900, 2000, 1500]}).sort_values("z")
    frame["C1"] = scan(z=frame.z, x=frame.x.sort_values(), order=1).C1
    for row in frame.itertuples():
        assert pytest.approx(row.C1, rel=1e-4) == Model(z=row.z, x=row.x).cumulants()[1]
    with pytest.raises(InputError, match="x has another index than z"):
        scan(z=frame.z, x=frame.x.set_axis([4, 5, 6]))
