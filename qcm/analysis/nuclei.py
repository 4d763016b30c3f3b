"""The geometry of any colliding system, and its mean number of participants in a class."""

from functools import cache, lru_cache

import numpy as np

from qcm.analysis.inputs import Inputs
from qcm.base.measured import GOLD_ON_GOLD, Collision, percentiles
from qcm.base.numerics.precision import Array
from qcm.model.selecting import geometry_at, shipped_geometry
from qcm.model.systems import SIGMAS, NuclearGeometry, System, shipped_systems
from qcm.physics.fluctuations.selection import Geometry

_EVENTS, _SEED = 400_000, 0  # of the Glauber model for a user's nucleus
_CLASS_WIDTH = 5  # in per cent, of the class that lends its inputs to another system
LAST_MEASURED = 80  # the percentile at which STAR's classes end


def geometry_setting(system: System, sigma_nn: float) -> str | Geometry:
    """Return the setting `geometry` of a system: its name if shipped, or else a Glauber table."""
    is_shipped = shipped_systems().get(system.name) == system
    return system.name if is_shipped else _glauber_geometry(system, sigma_nn)


def as_geometry(setting: str | Geometry, sigma_nn: float) -> Geometry:
    return shipped_geometry(setting, sigma_nn) if isinstance(setting, str) else setting


@lru_cache(maxsize=64)
def _glauber_geometry(system: System, sigma_nn: float) -> Geometry:
    geometry = geometry_at(SIGMAS, _cross_sections(system), sigma_nn)
    return NuclearGeometry(geometry.chances, geometry.cross_section, system)


@cache
def _cross_sections(system: System) -> Array:
    from qcm.simulation.glauber import cross_sections  # Numba is slow to import

    return cross_sections(system, SIGMAS, _EVENTS, _SEED)


def mean_participants(geometry: Geometry, centrality: str) -> float:
    """Return the mean N_part of a class, as if the collisions were ordered by N_part itself."""
    chances, shares = np.array(geometry.chances), np.array(percentiles(centrality)) / 100
    from_top = np.cumsum(chances[::-1])[::-1]
    inside = np.clip(from_top, *shares) - np.clip(from_top - chances, *shares)
    return float(np.average(np.arange(len(chances)), weights=inside))


def participants_in(collision: Collision, system: System, inputs: Inputs) -> float:
    """Return a class's mean N_part: STAR's where it has one, and else the Glauber model's."""
    is_measured = percentiles(collision.centrality)[1] <= LAST_MEASURED
    if system == shipped_systems()[GOLD_ON_GOLD] and is_measured:
        return inputs.n_part(collision)
    sigma_nn = inputs.sigma_nn(collision.energy)
    geometry = as_geometry(geometry_setting(system, sigma_nn), sigma_nn)
    return mean_participants(geometry, collision.centrality)


def measured_participants(collision: Collision, inputs: Inputs) -> float:
    """Return a class's mean N_part in the system whose inputs are measured at its energy."""
    system = shipped_systems()[inputs.measured_system(collision.energy)]
    return participants_in(collision, system, inputs)


def class_with(n_part: float, energy: float, system: System, inputs: Inputs) -> str:
    """Return the class of this system whose mean N_part comes nearest to `n_part`."""
    starts = range(0, LAST_MEASURED, _CLASS_WIDTH)
    classes = (Collision(energy, _class_from(start)) for start in starts)
    sizes = np.array([participants_in(collision, system, inputs) for collision in classes])
    return _class_from(round(float(np.interp(-np.log(n_part), -np.log(sizes), starts)), 1))


def _class_from(start: float) -> str:
    return f"{start:g}-{start + _CLASS_WIDTH:g}%"
