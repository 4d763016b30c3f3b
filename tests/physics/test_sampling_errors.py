import pytest

from qcm.physics.observables.sampling_errors import errors_by_name


def test_the_errors_of_a_poisson_number():
    """Fisher's index of dispersion C2/C1 has the variance 2/N, whatever the mean."""
    errors = errors_by_name([3.0] * 4)
    assert errors["C1"] ** 2 == pytest.approx(3)
    assert errors["C2"] ** 2 == pytest.approx(3 + 2 * 3**2)
    assert errors["C2/C1"] ** 2 == pytest.approx(2)


def test_a_poisson_numbers_factorial_ratio_has_its_known_error():
    # Var(κ2) = 2 μ² for one event, and κ2 itself vanishes.
    assert errors_by_name([7.0] * 4, factorial=True)["k2/k1"] == pytest.approx(2**0.5)
