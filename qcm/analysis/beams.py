"""The beams that an event file names. The model itself has none."""

import math

from qcm.analysis.energies import NUCLEON_MASS, energy_of_width
from qcm.analysis.shipped import shipped_inputs
from qcm.base.events import Beams
from qcm.base.measured import GOLD_ON_GOLD
from qcm.base.system import System
from qcm.model.model import Model, resolved
from qcm.model.systems import NuclearGeometry, shipped_systems


def beams_of(model: Model, energy: float | None, named: System | None = None) -> Beams:
    """Return the beams of the named system, or else the geometry's, or else the measured one."""
    selection, cross_section = resolved(model).selection, None
    system = shipped_systems()[shipped_inputs().measured_system(energy) if energy else GOLD_ON_GOLD]
    if named:
        system = named
    elif isinstance(model.geometry, NuclearGeometry):
        system = model.geometry.system or system
    elif isinstance(model.geometry, str) and selection:
        system = shipped_systems()[model.geometry]
    if selection and selection.geometry.cross_section:
        low, high = selection.shares
        cross_section = (high - low) * selection.geometry.cross_section
    remark = "" if energy else ". No energy was given: this one stands for the source's width"
    energy = energy or energy_of_width(math.hypot(model.source_width or 0, model.blur))
    name, nucleons, charge, *_ = system
    code = 10**9 + 10_000 * charge + 10 * nucleons
    meaning = f"{name} at sqrt(s_NN) = {energy:.4g} GeV{remark}"
    return Beams(code, nucleons * energy / 2, nucleons * NUCLEON_MASS, meaning, cross_section)
