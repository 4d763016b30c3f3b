"""The settings of the `rapidity` model that follow from the collision energy."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qcm.base.errors import InputError

NUCLEON_MASS = 0.938272
# The width of the hadrons' distribution in η over the beam rapidity. It was chosen to match NA49's
# and BRAHMS's ratios of 4π to midrapidity yields.
_WIDTH_SHARE = 0.4


class FreezeOut(NamedTuple):
    sqrt_s_nn_gev: float
    temperature: float
    flow: float


def beam_rapidity(energy: float) -> float:
    return math.acosh(max(energy / (2 * NUCLEON_MASS), 1))


def blur_at(energy: float, scale: float) -> float:
    return scale * math.sqrt(beam_rapidity(energy) / 3)


def source_width_at(energy: float, blur: float) -> float:
    whole = _WIDTH_SHARE * beam_rapidity(energy)
    if blur >= whole:
        raise InputError(
            f"at {energy:g} GeV blur must be below the hadrons' whole width, {whole:.3g}"
        )
    return math.sqrt(whole**2 - blur**2)


def blast_wave_at(energy: float, table: Sequence[FreezeOut]) -> dict[str, float]:
    """Interpolated in log √s, and held beyond the table's ends."""
    energies, *columns = np.transpose(sorted(table))
    values = (float(np.interp(math.log(energy), np.log(energies), own)) for own in columns)
    return dict(zip(FreezeOut._fields[1:], values, strict=True))
