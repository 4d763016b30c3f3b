"""How an experiment picks a class of centrality from all its collisions."""

from collections.abc import Mapping
from dataclasses import dataclass

from qcm.base.cuts import Cuts


@dataclass(frozen=True)
class Estimator:
    """A reference multiplicity M: the final particles of some species in a range of |η|."""

    name: str
    species: tuple[str, ...]
    eta_min: float
    eta_max: float
    pt_min: float

    def overlaps(self, weights: Mapping[str, int]) -> bool:
        """Whether it counts a species of this observable."""
        return any(weights.get(name) for name in self.species)

    def within(self, cuts: Cuts) -> list[tuple[int, Cuts]]:
        """What it sees inside some cuts, as windows to add (+1) and to take away (−1)."""
        pt_min = max(self.pt_min, cuts.pt_min or 0)
        ends = ((1, self.eta_max), (-1, self.eta_min))
        return [
            (sign, cuts._replace(eta_max=min(end, cuts.eta_max or end), pt_min=pt_min))
            for sign, end in ends
            if end
        ]


@dataclass(frozen=True)
class Geometry:
    chances: tuple[float, ...]  # of 0, 1, 2, … participants
    cross_section: float | None = None  # in mb


@dataclass(frozen=True)
class Selection:
    estimator: Estimator
    efficiency: float
    shares: tuple[float, float]  # of all collisions, that lie above the class's two edges
    is_corrected: bool  # for the width of the bin: the cumulants are taken at each M
    geometry: Geometry
