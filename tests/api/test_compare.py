import pandas as pd
import pytest
from pytest import approx

from qcm import InputWarning, calibrate, compare

CUTS = {"y_max": 0.5, "pt_min": 0.4, "pt_max": 2.0}
POINT = {"energy": 19.6, "centrality": "0-5%", "system": "Au+Au", "particle": "net-proton"}
POINT |= {"observable": "C4/C2", "value": 0.5, "error": 0.1} | CUTS


def table(*changes):
    return pd.DataFrame([POINT | each for each in changes])


def test_each_point_has_its_own_collision_and_cuts():
    rows = [{}, {"centrality": "10-20%"}, {"energy": 33, "y_max": 0.3, "particle": "net-kaon"}]
    for given, row in zip(rows, compare(table(*rows)).itertuples(), strict=True):
        point = POINT | given
        cuts = {name: point[name] for name in CUTS}
        cuts |= {"observable": point["particle"]}
        model = calibrate(point["energy"], point["centrality"], fluctuations="rapidity", **cuts)
        expected = model.cumulants(point["particle"]).ratio(4, 2)
        assert (row.model, row.pull) == approx((expected, (0.5 - expected) / 0.1), rel=1e-4)


def test_a_point_that_the_model_cannot_give_has_a_reason_and_the_rest_go_on():
    found = compare(table({"system": "Xe+Xe"}, {"centrality": "80-90%"}, {}))
    assert found.model.isna().tolist() == [True, True, False]
    assert "Xe+Xe" in found.reason[0] and "80%" in found.reason[1] and pd.isna(found.reason[2])


def test_points_that_something_was_tuned_to_say_so():
    rows = [{"observable": name} for name in ("C1", "C2/<p+pbar>", "C4/C2")]
    rows += [{"observable": "C2/<p+pbar>", "centrality": "5-10%"}]
    assert compare(table(*rows)).tuned.fillna("").str[:10].tolist() == [
        "efficiency",
        "blur",
        "",
        "",
    ]
    assert compare(table(rows[0]), efficiency=0.8).tuned.isna().all()
    yields = {"energy": 19.6, "centrality": "0-5%", "particle": ["p", "K+", "Xi-"], "dN/dy": 9.0}
    assert compare(pd.DataFrame(yields)).tuned.fillna("").tolist() == ["z, x", "x", ""]


def test_a_point_without_cuts_is_taken_in_stars_with_a_warning():
    with pytest.warns(InputWarning, match="1 of 1 points: .* in STAR's cuts"):
        found = compare(table({}).drop(columns=list(CUTS)))
    assert found.model[0] == approx(compare(table({})).model[0])
    assert compare(table({}).drop(columns=list(CUTS)), **CUTS).model[0] == approx(found.model[0])


def test_a_closed_window_serves_only_in_the_cuts_that_its_efficiency_stands_for():
    rows = {"observable": "C1"}, {"energy": 27, "y_max": 0.2}, {"particle": "net-kaon"}
    found = compare(table(*rows), fluctuations="participants")
    assert found.model[0] == approx(22.8157)
    assert found.reason[1:].str.contains("without rapidities").all()
