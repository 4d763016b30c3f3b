"""The beams that an event file names. The model itself has none."""

import math

from qcm.analysis.energies import NUCLEON_MASS, energy_of_width
from qcm.analysis.shipped import shipped_survey
from qcm.base.events import Beams
from qcm.base.measured import GOLD_ON_GOLD, Collision
from qcm.model.model import Model, resolved

_NUCLEI = {GOLD_ON_GOLD: (79, 197), "Pb+Pb": (82, 208)}  # Z and A


def beams_of(model: Model, energy: float | None) -> Beams:
    selection, cross_section = resolved(model).selection, None
    system = shipped_survey().system_for(Collision(energy)) if energy else GOLD_ON_GOLD
    if selection and selection.geometry.cross_section:
        low, high = selection.shares
        system, cross_section = model.geometry, (high - low) * selection.geometry.cross_section
    remark = "" if energy else ". No energy was given: this one stands for the source's width"
    energy = energy or energy_of_width(math.hypot(model.source_width or 0, model.blur))
    charge, nucleons = _NUCLEI[system]
    code = 10**9 + 10_000 * charge + 10 * nucleons
    meaning = f"{system} at sqrt(s_NN) = {energy:.4g} GeV{remark}"
    return Beams(code, nucleons * energy / 2, nucleons * NUCLEON_MASS, meaning, cross_section)
