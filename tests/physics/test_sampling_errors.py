import pytest

from qcm.physics.observables.sampling_errors import by_name


def test_the_errors_of_a_poisson_number():
    """Fisher's index of dispersion C2/C1 has the variance 2/N, whatever the mean."""
    errors = by_name([3.0] * 4)
    assert errors["C1"] ** 2 == pytest.approx(3)
    assert errors["C2"] ** 2 == pytest.approx(3 + 2 * 3**2)
    assert errors["C2/C1"] ** 2 == pytest.approx(2)
