import pandas as pd
import pytest
from pytest import approx

import qcm

CUTS = {"y_max": 0.5, "pt_min": 0.4, "pt_max": 2}
SETTINGS = {"fluctuations": "rapidity", "z": 0.3, "x": 500, "n_part": 170, "source_width": 1}
SETTINGS |= {"temperature": 0.12, "flow": 0.45, "sigma_nn": 31}


def table(observable="C2/C1", **columns):
    row = {"sqrt_s_nn_gev": 11.5, "centrality": "20-30%", "particle": "net-proton"}
    return pd.DataFrame(
        row | CUTS | {"observable": observable, "value": 1, "error": 1e-3} | columns
    )


def test_compare_takes_each_rows_estimator():
    found = qcm.compare(table(estimator=["refmult3", "RefMult3X", "FT0"]))
    assert list(found.estimator) == ["RefMult3", "RefMult3X", "FT0"]
    # STAR has 0.022.
    assert found.model[0] - found.model[1] == approx(0.02, abs=0.002)
    assert "'FT0' is not known" in found.reason[2]


def test_each_of_stars_scans_has_its_own_protons():
    found = qcm.compare(table("C1", source=["BES-I", "BES-II"], centrality="0-5%"))
    assert list(found.model) == approx([30.254, 32.3236], rel=1e-6)


def test_infer_takes_the_tables_estimator_and_class():
    names = ["RefMult3", "RefMult3X"]
    made = (
        qcm.Model(**SETTINGS, **CUTS, blur=0.4, estimator=n, centrality="20-30%") for n in names
    )
    both = table(estimator=names, value=[model.cumulants().ratio(2, 1) for model in made])
    assert qcm.infer(both[:1], "blur", **SETTINGS).values["blur"] == approx(0.4, abs=1e-3)
    chosen = qcm.infer(both, "blur", estimator="RefMult3X", **SETTINGS)
    assert (chosen.points, chosen.values["blur"]) == (1, approx(0.4, abs=1e-3))
    with pytest.raises(qcm.InputError, match="RefMult3 and RefMult3X"):
        qcm.infer(both, "blur", **SETTINGS)


@pytest.mark.filterwarnings("error")
def test_rare_antiprotons_put_no_ratio_in_doubt():
    found = qcm.compare(table("C2/<p+pbar>", sqrt_s_nn_gev=[7.7], centrality="40-50%"))
    assert found.model[0] == approx(0.918, abs=0.002)
