"""The widths in rapidity that follow from the collision energy."""

import math
from collections.abc import Mapping
from typing import Any

from qcm.base.errors import InputError

NUCLEON_MASS = 0.938272
# The width of the hadrons' distribution in η over the beam rapidity. It was chosen to match NA49's
# and BRAHMS's ratios of 4π to midrapidity yields.
_WIDTH_SHARE = 0.4
# The numbers that give `blur` at each beam rapidity y_b, with their ranges. With a selection of
# centrality the law is blur_slope (y_b − blur_onset), and without one it is blur_scale √(y_b/3).
BLUR_LAW = {"blur_slope": (0, 3), "blur_onset": (-3, 5), "blur_scale": (0, 3)}


def beam_rapidity(energy: float) -> float:
    return math.acosh(max(energy / (2 * NUCLEON_MASS), 1))


def at_beam_energy(shared: Mapping[str, Any], energy: float) -> dict[str, Any]:
    """Return the settings of `Model` at one energy, from the settings that all energies share.

    The numbers of `BLUR_LAW` are replaced by the `blur` that they give, unless `blur` is given too.
    """
    settings = {name: value for name, value in shared.items() if name not in BLUR_LAW}
    if BLUR_LAW.keys() & shared.keys():
        settings.setdefault("blur", blur_at(shared, beam_rapidity(energy)))
    return settings


def blur_at(law: Mapping[str, float], rapidity: float) -> float:
    """Return the `blur` that the numbers of `BLUR_LAW` give at this beam rapidity."""
    if "blur_slope" in law:
        return law["blur_slope"] * max(rapidity - law["blur_onset"], 0)
    return law["blur_scale"] * math.sqrt(rapidity / 3)


def source_width_at(energy: float, blur: float) -> float:
    """Return the source's width that, with `blur` in quadrature, gives the hadrons' width in η."""
    whole = _WIDTH_SHARE * beam_rapidity(energy)
    if blur >= whole:
        raise InputError(
            f"at {energy:g} GeV blur must be below the hadrons' whole width in η, which is "
            f"{whole:.3g}; give a smaller blur"
        )
    return math.sqrt(whole**2 - blur**2)


def energy_of_width(whole: float) -> float:
    """Return the √s_NN in GeV at which the hadrons have the width `whole` in η."""
    return 2 * NUCLEON_MASS * math.cosh(whole / _WIDTH_SHARE)
