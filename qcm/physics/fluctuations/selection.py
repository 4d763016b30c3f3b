"""The settings with which an experiment picks a centrality class from all its collisions."""

from collections.abc import Mapping
from dataclasses import dataclass

from qcm.base.cuts import Cuts

COUNTS_NOTHING = (
    "the estimator counts no particle, so it cannot sort the collisions into classes; check that "
    "its species are made and have not decayed, and that its range in η and pT holds some"
)


@dataclass(frozen=True)
class Estimator:
    """A reference multiplicity M: the final particles of some species in a range of |η|."""

    name: str
    species: tuple[str, ...]
    eta_min: float
    eta_max: float
    pt_min: float  # in GeV

    def overlaps(self, weights: Mapping[str, int]) -> bool:
        """Return whether the estimator counts any species of the observable with these weights."""
        return any(weights.get(name) for name in self.species)

    def within(self, cuts: Cuts) -> list[tuple[int, Cuts]]:
        """Return the part of `cuts` that the estimator sees, as a list of (sign, window).

        `Cuts` has no lower limit on |η|, so the window below `eta_min` is subtracted, with the sign
        −1.
        """
        pt_min = max(self.pt_min, cuts.pt_min or 0)
        ends = ((1, self.eta_max), (-1, self.eta_min))
        return [
            (sign, cuts._replace(eta_max=min(end, cuts.eta_max or end), pt_min=pt_min))
            for sign, end in ends
            if end
        ]


@dataclass(frozen=True)
class Geometry:
    """The distribution of the number of participants among all collisions."""

    chances: tuple[float, ...]  # of 0, 1, 2, … participants
    cross_section: float | None = None  # in mb


@dataclass(frozen=True)
class Selection:
    """A centrality class, and how its collisions are picked and averaged (docs/centrality.md)."""

    estimator: Estimator
    efficiency: float  # the chance that a particle counts in the estimator
    shares: tuple[float, float]  # the class's edges as shares of all collisions: (0, 0.05) is 0-5%
    is_corrected: bool  # the bin width correction: cumulants are taken at each M, then averaged
    geometry: Geometry
