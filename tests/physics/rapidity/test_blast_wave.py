import math

import numpy as np
import pytest
from pytest import approx

from qcm.base.cuts import Cuts
from qcm.physics.fluctuations.rapidity import BlastWave
from qcm.physics.rapidity.blast_wave import acceptance, roughness
from tests.blast_wave import chance

PROTON, PION = 0.938272, 0.13957


@pytest.mark.parametrize(
    ("mass", "temperature", "flow", "cuts"),
    [
        (PROTON, 0.115, 0.47, Cuts(y_max=0.5, pt_min=0.4, pt_max=2)),
        (PROTON, 0.089, 0.592, Cuts(eta_max=0.8, p_min=0.6, p_max=1.5)),
        (PION, 0.115, 0.66, Cuts(y_min=-0.2, y_max=0.7, eta_max=0.9, p_min=0.3)),
        (1.67245, 0.03, 0.6, Cuts(y_max=0.01, pt_min=1)),
        (0.0, 0.5, 0.0, Cuts(eta_max=3, p_max=2)),
        (PROTON, 0.03, 0.66, Cuts(y_max=0.5, pt_min=0.4, pt_max=2)),
        (PION, 0.115, 0.47, Cuts(y_min=0.3)),
    ],
)
def test_acceptance_is_the_integral_of_the_spectrum(mass, temperature, flow, cuts):
    wave = BlastWave(temperature, flow)
    found = acceptance(mass, wave, cuts)
    for place in (0, 10, -15):
        expected = chance(mass, temperature, flow, cuts, 0.04 * place)
        assert found[place] == approx(expected, abs=max(2e-6, roughness(mass, wave)) * found.max())
    assert roughness(mass, wave) < (1e-2 if flow > 0.65 or temperature < 0.05 else 1e-7)


def test_a_window_in_y_alone_holds_its_width():
    assert 0.04 * acceptance(PION, BlastWave(0.1, 0.3), Cuts(y_max=0.35)).sum() == approx(
        0.7, rel=1e-10
    )


def test_a_window_that_a_mass_cannot_reach_is_empty():
    assert PROTON * math.sinh(1) > 0.5
    assert not np.any(acceptance(PROTON, BlastWave(0.1, 0.3), Cuts(y_min=1, y_max=2, p_max=0.5)))


@pytest.mark.parametrize(("flow", "exponent"), [(0.66, 0.01), (0.462, 0.45), (0.5, 1.5), (0.27, 5)])
def test_the_profile_has_its_exponent(flow, exponent):
    cuts = Cuts(y_max=0.5, pt_min=0.4, pt_max=1)
    found = acceptance(PROTON, BlastWave(0.116, flow, exponent), cuts)[5]
    assert found == approx(chance(PROTON, 0.116, flow, cuts, 0.2, exponent), rel=2e-6)
