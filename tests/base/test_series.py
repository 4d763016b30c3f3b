import numpy as np
import pytest
from numpy.polynomial import polynomial

from qcm.base.numerics import series

TERMS = np.array([0.3, -0.7, 0.2, 0.5, *[0.0] * 9])


@pytest.mark.parametrize(
    ("function", "exact"),
    [(series.expm1, np.expm1), (series.log1p, np.log1p), (series.inverse1p, lambda v: 1 / (1 + v))],
)
def test_functions_of_a_series(function, exact):
    found = polynomial.polyval(0.1, function(TERMS[None])[0])
    assert found == pytest.approx(exact(polynomial.polyval(0.1, TERMS)), rel=1e-12)


def test_log1p_keeps_the_digits_of_a_small_complex_number():
    assert series.log1p(np.array([1e-20 + 2e-20j]))[0] * 1e20 == pytest.approx(1 + 2j)


def test_the_determinant():
    matrix = np.random.default_rng(0).normal(size=(1, 5, 5, 12))
    matrix[..., 0] = 0
    found = series.log_determinant(matrix)[0]
    exact = np.linalg.det(np.eye(5) + matrix[0] @ 0.02 ** np.arange(12))
    assert polynomial.polyval(0.02, found) == pytest.approx(np.log(exact), rel=1e-10)
