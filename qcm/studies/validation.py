"""The comparison of generated events with the calculation."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from qcm.api.simulate import Simulation
from qcm.base.errors import InputError, warn
from qcm.model.model import Model, resolve
from qcm.physics.cumulants import CONVERGED, SADDLE, Cumulants, Expansion, quotient, usual_ratios
from qcm.physics.observables.statistics import response_of
from qcm.physics.taylor.quark_system import QuarkSystem
from qcm.physics.taylor.route import partial_sums
from qcm.physics.taylor.truncation import PUBLISHED_ORDER

_TAYLOR_ORDERS = tuple(range(2, 13))


class Sample(NamedTuple):
    """How many events to generate, with which seed, and which cumulants to take from them."""

    observables: list[str]
    events: int
    seed: int | list[int]
    order: int = 4


class Bin(NamedTuple):
    """One bin of a stored histogram: the number of events in which an observable has this value."""

    observable: str
    value: int
    events: int
    multiplicity: int | None = None  # the events' reference multiplicity, if there is an estimator


class Pull(NamedTuple):
    """A simulated cumulant or ratio beside the value that one expansion calculates."""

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
    selection: str = ""


class TaylorRow(NamedTuple):
    """Net-proton C4/C2 at one Taylor order, beside the simulated and saddle-point values."""

    rule: str
    decays: str
    taylor_order: int
    calculated: Mapping[str, float]
    simulated: float
    error: float
    saddle: float


class Frequency(NamedTuple):
    """One value of N_p − N_p̄, with its calculated probabilities and its share of the events."""

    value: int
    saddle: float
    skellam: float
    simulated: float
    error: float
    events: int


def as_bins(observable: str, histogram: Mapping[Any, int]) -> list[Bin]:
    """Return a histogram as rows. Its keys are values, or pairs (multiplicity, value)."""
    # A shard beyond the last batch is empty, but its file still needs typed columns.
    return [
        Bin(observable, key[1], count, key[0])
        if isinstance(key, tuple)
        else Bin(observable, key, count)
        for key, count in sorted(histogram.items()) or [(0, 0)]
    ]


def merge_histograms(bins: Iterable[Bin]) -> dict[str, Counter[Any]]:
    """Return each observable's histogram, summed over these bins. This undoes `as_bins`."""
    histograms: dict[str, Counter[Any]] = defaultdict(Counter)
    for observable, value, events, multiplicity in bins:
        if events:
            histograms[observable][value if multiplicity is None else (multiplicity, value)] += (
                events
            )
    return histograms


def _calculations(
    model: Model, observable: str, order: int
) -> Iterator[tuple[Expansion, Cumulants]]:
    """Yield each expansion with its cumulants, and warn of any that the model refuses.

    A model with rapidities has only the saddle point.
    """
    expansions: list[Expansion] = [CONVERGED, PUBLISHED_ORDER, SADDLE]
    for expansion in expansions[-1:] if resolve(model).has_rapidities else expansions:
        try:
            yield expansion, replace(model, expansion=expansion).cumulants(observable, order)
        except InputError as cause:
            warn(
                f"the simulated cumulants of {observable} are not compared with the expansion "
                f"'{expansion}', which gives no result here: {cause}"
            )


def pull_rows(simulation: Simulation, observable: str) -> list[Pull]:
    """Return (simulated − calculated)/error for each expansion, cumulant and ratio to C2."""
    model, order = simulation.model, len(simulation.values)
    estimates = {f"C{n}": (simulation[n], simulation.errors[n - 1]) for n in range(1, order + 1)}
    ratios = [(n, m) for n, m in usual_ratios(order) if m == 2]
    for n, m in ratios:
        estimates[f"C{n}/C{m}"] = simulation.ratio(n, m), simulation.ratio_error(n, m)
    place = model.rule, model.x, model.z, model.strangeness, model.decays, observable
    rows = []
    for expansion, result in _calculations(model, observable, order):
        calculated = result.as_dict() | {f"C{n}/C{m}": result.ratio(n, m) for n, m in ratios}
        for name, (value, error) in estimates.items():
            comparison = str(expansion), calculated[name], quotient(value - calculated[name], error)
            rows.append(Pull(*place, simulation.events, name, value, error, *comparison))
    return [row._replace(selection=_selection_of(model)) for row in rows]


def _selection_of(model: Model) -> str:
    """Return the model's centrality selection in words, or an empty text if it has none."""
    if not (selection := resolve(model).selection):
        return ""
    correction = "corrected" if selection.is_corrected else "uncorrected"
    return f"{model.centrality} of {selection.estimator.name}, {correction}"


def taylor_rows(simulation: Simulation) -> list[TaylorRow]:
    """Return net-proton C4/C2 with the Taylor series cut after each order."""
    model, resolved = simulation.model, resolve(simulation.model)
    sums = partial_sums(
        QuarkSystem.at(resolved), response_of(resolved, "net-proton", 4), _TAYLOR_ORDERS
    ).by_cut
    saddle = replace(model, expansion=SADDLE).cumulants().ratio(4, 2)
    simulated = simulation.ratio(4, 2), simulation.ratio_error(4, 2), saddle
    return [
        TaylorRow(
            model.rule, model.decays, n, {"C4/C2": quotient(sums[n][3], sums[n][1])}, *simulated
        )
        for n in _TAYLOR_ORDERS
    ]


def frequency_rows(model: Model, histogram: Mapping[int, int]) -> list[Frequency]:
    """Return the calculated net-proton distribution beside the events' `histogram`.

    Each row also has the Skellam distribution with the same mean numbers of p and p̄.
    """
    from scipy.special import ive

    values, chances = model.distribution("net-proton")
    protons, antiprotons = (model.cumulants(name, 1)[1] for name in ("p", "pbar"))
    argument = 2 * math.sqrt(protons * antiprotons)
    skellam = (protons / antiprotons) ** (values / 2) * ive(abs(values), argument)
    skellam *= math.exp(argument - protons - antiprotons)
    events, rows = sum(histogram.values()), []
    for value, *calculated in zip(values.tolist(), chances, skellam, strict=True):
        seen = histogram.get(value, 0)
        rows.append(
            Frequency(
                value, calculated[0], calculated[1], seen / events, math.sqrt(seen) / events, events
            )
        )
    return rows
