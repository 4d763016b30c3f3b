"""The simulation held against the calculation."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from qcm.api.model import resolved
from qcm.api.simulate import Simulation
from qcm.physics.cumulants import CONVERGED, RATIOS, quotient
from qcm.physics.questions import response_of
from qcm.physics.taylor import QuarkSystem, partial_sums

PUBLISHED_ORDER = 4
_TAYLOR_ORDERS = tuple(range(2, 13))


class Sample(NamedTuple):
    """Which events to generate."""

    observables: list[str]
    events: int
    seed: int | list[int]
    order: int = 4


class Bin(NamedTuple):
    observable: str
    value: int
    events: int


class Pull(NamedTuple):
    rule: str
    x: float
    z: float
    strangeness: float
    decays: str
    observable: str
    events: int
    quantity: str
    simulated: float
    error: float
    expansion: str
    calculated: float
    pull: float


class TaylorRow(NamedTuple):
    rule: str
    decays: str
    taylor_order: int
    calculated: Mapping[str, float]
    simulated: float
    error: float


def as_bins(observable: str, histogram: Mapping[int, int]) -> list[Bin]:
    # A shard beyond the last batch is empty, but its file still needs typed columns.
    return [Bin(observable, *entry) for entry in sorted(histogram.items()) or [(0, 0)]]


def merged(bins: Iterable[Bin]) -> dict[str, Counter[int]]:
    """Each observable's histogram."""
    histograms: dict[str, Counter[int]] = defaultdict(Counter)
    for observable, value, events in bins:
        if events:
            histograms[observable][value] += events
    return histograms


def pull_rows(simulation: Simulation, observable: str) -> list[Pull]:
    """(simulated − calculated)/error, for the converged and for the published expansion."""
    model, order = simulation.model, len(simulation.values)
    estimates = {f"C{n}": (simulation[n], simulation.errors[n - 1]) for n in range(1, order + 1)}
    ratios = [(n, m) for n, m in RATIOS if n <= order and m == 2]
    for n, m in ratios:
        estimates[f"C{n}/C{m}"] = simulation.ratio(n, m), simulation.ratio_error(n, m)
    place = model.rule, model.x, model.z, model.strangeness, model.decays, observable
    rows = []
    for expansion in (CONVERGED, PUBLISHED_ORDER):
        result = replace(model, expansion=expansion).cumulants(observable, order)
        calculated = result.as_dict() | {f"C{n}/C{m}": result.ratio(n, m) for n, m in ratios}
        for name, (value, error) in estimates.items():
            comparison = str(expansion), calculated[name], quotient(value - calculated[name], error)
            rows.append(Pull(*place, simulation.events, name, value, error, *comparison))
    return rows


def taylor_rows(simulation: Simulation) -> list[TaylorRow]:
    """Net-proton C4/C2 with the Taylor series cut after each order."""
    model, point = simulation.model, resolved(simulation.model)
    sums = partial_sums(QuarkSystem.at(point), response_of(point, "net-proton", 4), _TAYLOR_ORDERS)
    simulated = simulation.ratio(4, 2), simulation.ratio_error(4, 2)
    return [
        TaylorRow(
            model.rule, model.decays, n, {"C4/C2": quotient(sums[n][3], sums[n][1])}, *simulated
        )
        for n in _TAYLOR_ORDERS
    ]
