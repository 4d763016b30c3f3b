"""The widths in rapidity that follow from the collision energy."""

import math
from collections.abc import Mapping
from typing import Any

from qcm.base.errors import InputError

NUCLEON_MASS = 0.938272
# The width of the hadrons' distribution in η over the beam rapidity. It was chosen to match NA49's
# and BRAHMS's ratios of 4π to midrapidity yields.
_WIDTH_SHARE = 0.4
# What a fit to all energies varies in the place of `blur`, with the ranges. The first two are b and
# y₀ in b (y_b − y₀). The last is the blur at y_b = 3 in the law of the fit without a selection.
BLUR_LAW = {"blur_slope": (0, 3), "blur_onset": (-3, 5), "blur_scale": (0, 3)}


def beam_rapidity(energy: float) -> float:
    return math.acosh(max(energy / (2 * NUCLEON_MASS), 1))


def at_beam_energy(shared: Mapping[str, Any], energy: float) -> dict[str, Any]:
    """`Model`'s settings from those that all energies share. A given `blur` wins over its law."""
    settings = {name: value for name, value in shared.items() if name not in BLUR_LAW}
    if BLUR_LAW.keys() & shared.keys():
        settings.setdefault("blur", blur_at(shared, beam_rapidity(energy)))
    return settings


def blur_at(law: Mapping[str, float], rapidity: float) -> float:
    if "blur_slope" in law:
        return law["blur_slope"] * max(rapidity - law["blur_onset"], 0)
    return law["blur_scale"] * math.sqrt(rapidity / 3)


def source_width_at(energy: float, blur: float) -> float:
    whole = _WIDTH_SHARE * beam_rapidity(energy)
    if blur >= whole:
        raise InputError(
            f"at {energy:g} GeV blur must be below the hadrons' whole width, {whole:.3g}"
        )
    return math.sqrt(whole**2 - blur**2)


def energy_of_width(whole: float) -> float:
    """The energy at which the hadrons have this width in η."""
    return 2 * NUCLEON_MASS * math.cosh(whole / _WIDTH_SHARE)
