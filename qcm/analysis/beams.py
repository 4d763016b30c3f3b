"""The description of the beams in an event file, which the model itself does not need."""

import math

from qcm.analysis.energies import NUCLEON_MASS, energy_of_width
from qcm.analysis.nuclei import as_geometry, geometry_setting
from qcm.analysis.shipped import shipped_inputs
from qcm.base.events import Beams
from qcm.base.limits import NARROWEST_CLASS
from qcm.base.measured import GOLD_ON_GOLD, percentiles
from qcm.base.system import System
from qcm.model.model import Model, resolve
from qcm.model.systems import NuclearGeometry, shipped_systems
from qcm.physics.fluctuations.selection import Geometry


def beams_of(
    model: Model, energy: float | None, named: System | None = None, centrality: str | None = None
) -> Beams:
    """Return the beams and the class of centrality that label a model's events.

    `energy` is √s_NN in GeV. Without it, the energy is inferred from the model's width in rapidity.
    `named` is the system that the user named, if any. `centrality` is the class that the model was
    calibrated for, and counts only if no estimator selects a class.
    """
    system, selection = _system_of(model, energy, named), resolve(model).selection
    remark = "" if energy else ". No energy was given: this one stands for the source's width"
    energy = energy or energy_of_width(math.hypot(model.source_width or 0, model.blur))
    sigma_nn: float | None
    if selection:
        geometry, shares = selection.geometry, selection.shares
        sigma_nn = model.sigma_nn if isinstance(model.geometry, str) else None
    else:
        sigma_nn = shipped_inputs().sigma_nn(energy)
        geometry = as_geometry(geometry_setting(system, sigma_nn), sigma_nn)
        shares = _shares_of(centrality, geometry, model.n_part or 0)
    cross_section = None
    if geometry.cross_section and (selection or centrality):
        cross_section = (shares[1] - shares[0]) * geometry.cross_section
    name, nucleons, charge, *_ = system
    code = 10**9 + 10_000 * charge + 10 * nucleons
    meaning = f"{name} at sqrt(s_NN) = {energy:.4g} GeV{remark}"
    nucleus = code, nucleons * energy / 2, nucleons * NUCLEON_MASS
    return Beams(*nucleus, meaning, cross_section, shares, sigma_nn)


def _system_of(model: Model, energy: float | None, named: System | None) -> System:
    """Return the named system, or else the geometry's, or else the one measured at this energy."""
    if named:
        return named
    if isinstance(model.geometry, NuclearGeometry) and model.geometry.system:
        return model.geometry.system
    if isinstance(model.geometry, str) and resolve(model).selection:
        return shipped_systems()[model.geometry]
    return shipped_systems()[shipped_inputs().measured_system(energy) if energy else GOLD_ON_GOLD]


def _shares_of(centrality: str | None, geometry: Geometry, n_part: float) -> tuple[float, float]:
    """Return the edges of a class as shares of all collisions, from 0 to 1.

    Without `centrality`, take the narrowest class that has `n_part` participants.
    """
    if centrality:
        low, high = percentiles(centrality)
        return low / 100, high / 100
    width = NARROWEST_CLASS / 100
    above = min(sum(geometry.chances[round(n_part) + 1 :]), 1 - width)
    return above, above + width
