import math

import pandas as pd
import pytest

from qcm.base.measured import Measurement
from qcm.studies.comparison.chi_squared import chi_squared

QUANTITY = "net-proton", "C4/C2"
DATA = [Measurement("data", energy, "", *QUANTITY, 0.0, 3.0, None) for energy in (50, 60)]
CURVE = [Measurement("model", energy, "", *QUANTITY, 10.0, 4.0, None) for energy in (50, 60)]


def test_a_curves_errors_add_in_quadrature():
    (row,) = chi_squared(CURVE, DATA)
    assert (row.chi2, row.chi2_with_model_error) == pytest.approx((200 / 9, 200 / 25))
    assert (row.degrees_of_freedom, row.p_value) == (2, pytest.approx(math.exp(-4)))


def test_an_error_that_the_energies_share_counts_once():
    shared = pd.DataFrame([("model", *QUANTITY, a, b, 16.0) for a in (50, 60) for b in (50, 60)])
    (row,) = chi_squared(CURVE, DATA, shared, {("model", QUANTITY, "data"): 1})
    assert row.chi2_with_model_error == pytest.approx(100 / (9 / 2 + 16))
    assert (row.fitted, row.degrees_of_freedom) == (True, 1)
