"""Which measurements go with which figure, and the ratios that STAR leaves to be derived."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence

from qcm.base.measured import CENTRAL, GOLD_ON_GOLD, Measurement, usual_cuts

CITED_SOURCE = "STAR 2014"  # the only data of the paper's that are published
BES1_SOURCE = "STAR 2021"
FIG3_SOURCES = (CITED_SOURCE, BES1_SOURCE)
BES2_SOURCE = "STAR 2025"
BES2_SOURCES = (BES2_SOURCE, "STAR 2023")
# Where the net-proton mean comes from; a later source overrides an earlier one.
MEAN_SOURCES = (BES1_SOURCE, "STAR 2025 (second-hand)")

# Each ratio as a product of powers of what may be tabulated instead.
_DERIVATIONS = (
    ("C1/C2", {"C2/C1": -1}),
    ("C1/C2", {"C1": 1, "C2": -1}),
    ("C3/C1", {"C3/C2": 1, "C2/C1": 1}),
    ("C3/C1", {"C3": 1, "C1": -1}),
    ("C3/C2", {"C3": 1, "C2": -1}),
    ("C4/C2", {"C4": 1, "C2": -1}),
)


def as_star_has_it(
    source: str, energy: float, quantity: tuple[str, str], value: float, error: float | None = None
) -> Measurement:
    """A model's point, under the conditions of STAR's measurement of that quantity."""
    cuts = usual_cuts(quantity)
    return Measurement(source, energy, CENTRAL, *quantity, value, error, None, GOLD_ON_GOLD, cuts)


def with_derived(points: Sequence[Measurement]) -> list[Measurement]:
    """The points, and the ratios that follow from them if their errors are independent."""
    groups: dict[Hashable, dict[str, Measurement]] = defaultdict(dict)
    for point in points:
        key = point.source, point.particle, point.conditions, point.sqrt_s_nn_gev
        groups[key][point.observable] = point
    for group in groups.values():
        for name, powers in _DERIVATIONS:
            if name not in group and all(part in group and group[part].value for part in powers):
                parts = [group[part] for part in powers]
                value = math.prod(group[part].value ** n for part, n in powers.items())
                stat, sys = (_error(value, parts, kind) for kind in ("stat", "sys"))
                group[name] = parts[0]._replace(observable=name, value=value, stat=stat, sys=sys)
    return [point for group in groups.values() for point in group.values()]


def _error(value: float, parts: list[Measurement], kind: str) -> float | None:
    if any(getattr(part, kind) is None for part in parts):
        return None
    return abs(value) * math.hypot(*(getattr(part, kind) / part.value for part in parts))
