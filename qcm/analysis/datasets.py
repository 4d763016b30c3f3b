"""The data sets: detectors with the conventions of their analyses, from resources/datasets.csv."""

from collections.abc import Collection, Sequence
from functools import cache
from typing import NamedTuple

from qcm.base.cuts import Cuts
from qcm.base.measured import COVARIANCE, Quantity
from qcm.base.paths import DATASETS
from qcm.reading.shipped import shipped_rows

PROTONS, _KAONS = frozenset({"p", "pbar"}), frozenset({"K+", "K-"})
_NUCLEONS = PROTONS | {"n", "nbar"}
Species = Collection[str]  # the names of the species that one observable counts


class Dataset(NamedTuple):
    """A detector with the conventions of its analyses, as one row of resources/datasets.csv."""

    name: str
    experiment: str
    system: str
    below_gev: float  # the row describes the detector below this energy
    estimator: str
    kaon_estimator: str
    covariance_estimator: str  # for the covariance of protons and kaons
    bes1_tracks: float  # the share of its tracks that BES-I's detector would have found
    nucleon_stage: str
    other_stage: str
    counted_protons: tuple[str, ...]  # data sets that give the protons' factor; later ones win
    cuts: Cuts
    kaon_cuts: Cuts
    lambda_cuts: Cuts
    covariance_cuts: Cuts

    def estimator_for(self, observables: Sequence[Species]) -> str:
        """Return the estimator of centrality that this data set uses with these observables."""
        of_kaons = [bool(species) and _KAONS.issuperset(species) for species in observables]
        if not any(of_kaons):
            return self.estimator
        return self.kaon_estimator if all(of_kaons) else self.covariance_estimator

    def stage_for(self, observables: Sequence[Species]) -> str:
        """Return the decay stage at which this experiment counts these observables."""
        has_nucleons = any(_NUCLEONS.intersection(species) for species in observables)
        return self.nucleon_stage if has_nucleons else self.other_stage

    def cuts_for(self, quantity: Quantity) -> Cuts:
        """Return the cuts in which this experiment measures a cumulant."""
        particle, observable = quantity
        special = {"net-kaon": self.kaon_cuts, "net-lambda": self.lambda_cuts}
        cuts = self.covariance_cuts if observable == COVARIANCE else special.get(particle)
        return cuts if cuts and cuts.stated else self.cuts


@cache
def shipped_datasets() -> list[Dataset]:
    """Return the rows of the table, the latest first."""
    readers = {str: str, float: float, Cuts: _cuts, tuple[str, ...]: lambda c: tuple(c.split())}
    fields = Dataset.__annotations__.items()
    rows = shipped_rows(DATASETS)
    return [Dataset._make(readers[kind](row[name]) for name, kind in fields) for row in rows]  # type: ignore[operator]


def _cuts(cell: str) -> Cuts:
    """Return the cuts in a cell such as ``y_max=0.5 pt_min=0.4``."""
    pairs = (part.split("=") for part in cell.split())
    return Cuts(**{name: float(value) for name, value in pairs})


def dataset_at(energy: float, system: str, name: str = "") -> Dataset:
    """Return the data set of this name, or else the latest that has this system and energy."""
    rows = [
        row for row in shipped_datasets() if (row.name == name if name else row.system == system)
    ]
    return next((row for row in rows if energy < row.below_gev), rows[-1])


def usual_cuts(quantity: Quantity, dataset: str = "") -> Cuts:
    """Return the cuts in which a data set measures a cumulant, or STAR's if none is named."""
    return next(row for row in shipped_datasets() if dataset in ("", row.name)).cuts_for(quantity)


def proton_cuts() -> Cuts:
    """Return the cuts of STAR's protons."""
    return usual_cuts(("net-proton", "C1"))
