"""A colliding system, as a row of resources/systems.csv or of a user's file gives it."""

from typing import NamedTuple


class System(NamedTuple):
    """Two equal spherical nuclei."""

    name: str
    nucleons: int
    protons: int
    radius: float  # fm, of the Woods-Saxon density
    skin: float  # fm, the diffuseness of that density
    w: float = 0.0  # the density has the further factor 1 + w (r/radius)²
