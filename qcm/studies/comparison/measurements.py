"""The names of STAR's data sets and quantities, and the ratios derived from its tables."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import product

from qcm.analysis.datasets import usual_cuts
from qcm.base.measured import CENTRAL, COVARIANCE, GOLD_ON_GOLD, Measurement, Quantity, same_energy

CITED_SOURCE = "STAR 2014"  # of the data that the paper shows, only these are published
BES1_SOURCE = "STAR 2021"
FIG3_SOURCES = (CITED_SOURCE, BES1_SOURCE)
BES2_SOURCE = "STAR 2025"
BES2_SOURCES = (BES2_SOURCE, "STAR 2023")
# Where the net-proton mean comes from; a later source overrides an earlier one.
MEAN_SOURCES = (BES1_SOURCE, "STAR 2025 (second-hand)")

ANTIPROTONS = ("antiproton", "k2/k1")
# The six ratios that BES-II measured at 0-5%.
_NET_PROTONS = tuple(("net-proton", name) for name in ("C2/<p+pbar>", "C3/C1", "C4/C2"))
_PROTONS = tuple(("proton", f"k{n}/k1") for n in (2, 3, 4))
MAIN_RATIOS = (*_NET_PROTONS, *_PROTONS)
# The best-measured ratios, each with the data set that models are compared with.
BEST_MEASURED = dict.fromkeys(MAIN_RATIOS, BES2_SOURCE) | {ANTIPROTONS: BES1_SOURCE}
PAPERS_RATIOS = (("net-proton", "C2/C1"), ("net-proton", "C3/C2"))
KAON_RATIOS = tuple(("net-kaon", name) for name in ("C1/C2", "C3/C2", "C4/C2"))
LAMBDA_RATIOS = tuple(("net-lambda", name) for name in ("C2/C1", "C3/C2"))
PROTONS_WITH_KAONS = ("net-proton", COVARIANCE)
OTHER_SPECIES = (*KAON_RATIOS, *LAMBDA_RATIOS, PROTONS_WITH_KAONS)
OBSERVABLES = (
    *_NET_PROTONS,
    ("net-proton", "C5/C1"),
    ("net-proton", "C6/C2"),
    *_PROTONS,
    ANTIPROTONS,
    *PAPERS_RATIOS,
)

# Each ratio as a product of powers of quantities that a table may give in its place.
_DERIVATIONS = (
    ("C1/C2", {"C2/C1": -1}),
    ("C1/C2", {"C1": 1, "C2": -1}),
    ("C3/C1", {"C3/C2": 1, "C2/C1": 1}),
    ("C3/C1", {"C3": 1, "C1": -1}),
    ("C3/C2", {"C3": 1, "C2": -1}),
    ("C4/C2", {"C4": 1, "C2": -1}),
)


def point_in_star_conditions(
    source: str, energy: float, quantity: Quantity, value: float, error: float | None = None
) -> Measurement:
    """Return a model's value as a point of 0-5% Au+Au, in STAR's cuts for that quantity."""
    cuts = usual_cuts(quantity)
    return Measurement(source, energy, CENTRAL, *quantity, value, error, None, GOLD_ON_GOLD, cuts)


def point_to_predict(energy: float, quantity: Quantity) -> Measurement:
    """Return a point to predict, in the cuts and data set of STAR's measurement of the quantity."""
    dataset = "BES-I" if quantity in (ANTIPROTONS, *OTHER_SPECIES) else ""
    return point_in_star_conditions("", energy, quantity, 0.0)._replace(dataset=dataset)


def compared_points(data: Sequence[Measurement]) -> dict[str, list[Measurement]]:
    """Return STAR's points of each `BEST_MEASURED` ratio, by names such as ``proton k2/k1``."""
    return {
        " ".join(quantity): [p for p in data if (p.quantity, p.source) == (quantity, source)]
        for quantity, source in BEST_MEASURED.items()
    }


def at_matching_energies(
    points: Sequence[Measurement], energies: Iterable[float]
) -> list[Measurement]:
    """Return the points that have an error and match one of these energies.

    Each point takes the energy that it matches, as when BES-I's 14.5 GeV becomes 14.6 GeV.
    """
    return [
        point._replace(sqrt_s_nn_gev=energy)
        for point, energy in product(points, energies)
        if point.error and same_energy(energy, point.sqrt_s_nn_gev)
    ]


def with_derived(points: Sequence[Measurement]) -> list[Measurement]:
    """Return the points, together with the ratios in `_DERIVATIONS` that follow from them.

    A ratio is derived only where it is not given. The errors of its parts count as independent.
    """
    groups: dict[Hashable, dict[str, Measurement]] = defaultdict(dict)
    for point in points:
        key = point.source, point.particle, point.conditions, point.sqrt_s_nn_gev
        groups[key][point.observable] = point
    for group in groups.values():
        for name, powers in _DERIVATIONS:
            if name not in group and all(part in group and group[part].value for part in powers):
                parts = [group[part] for part in powers]
                value = math.prod(group[part].value ** n for part, n in powers.items())
                stat, sys = (_propagated_error(value, parts, kind) for kind in ("stat", "sys"))
                group[name] = parts[0]._replace(observable=name, value=value, stat=stat, sys=sys)
    return [point for group in groups.values() for point in group.values()]


def _propagated_error(value: float, parts: list[Measurement], kind: str) -> float | None:
    """Return the `stat` or `sys` error of a product or quotient, or None if a part has none."""
    if any(getattr(part, kind) is None for part in parts):
        return None
    return abs(value) * math.hypot(*(getattr(part, kind) / part.value for part in parts))
