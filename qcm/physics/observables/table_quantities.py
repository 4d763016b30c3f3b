"""The model's value of each quantity that a table of measurements can hold."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from qcm.base.measured import COVARIANCE, WHOLE_YIELD, YIELD, Quantity
from qcm.base.numerics.precision import Array
from qcm.physics.cumulants import Cumulants, quotient
from qcm.physics.observables.statistics import cumulants_of_requests, weights_of
from qcm.physics.resolved_model import ResolvedModel

_NUCLEONS = ("p", "pbar", "n", "nbar")
_SUM, _KAONS, _BOTH = "p + pbar", "net-kaon", "net-proton + net-kaon"


def matched_stage(species: str, of_nucleons: str = "all") -> str:
    """Return the decay stage at which a species' yield is compared with a measured yield.

    STAR's protons include feed-down from weak decays, so nucleons take the stage `of_nucleons`.
    STAR's other yields are taken to have none.
    """
    return of_nucleons if species in _NUCLEONS else "strong"


def corrected_yields(
    wanted: Sequence[tuple[ResolvedModel, Sequence[str]]],
    searching: bool = False,
    nucleon_stage: str = "all",
) -> list[list[float]]:
    """Return dN/dy of each listed species, for each pair of a resolved model and a list of species.

    The yields are those that an experiment publishes: inside the model's cuts, corrected for
    efficiency, and each at its `matched_stage` with full feed-down. `searching` is passed to
    `cumulants_of_requests`.
    """
    requests = []
    for selected, species in wanted:
        # A class's yields are those of its mean number of participants.
        resolved = selected.with_selection(None)
        inclusive = (
            replace(resolved, spectrum=resolved.spectrum.changed(feed_down=1.0))
            if species
            else resolved
        )
        stages = [matched_stage(name, nucleon_stage) for name in species]
        staged = {stage: inclusive.fully_counted(stage) for stage in set(stages)}
        resolved_models = map(staged.__getitem__, stages)
        requests += [
            (at_stage, weights_of(at_stage, name))
            for at_stage, name in zip(resolved_models, species, strict=True)
        ]
    results = iter(cumulants_of_requests(requests, 1, searching))
    return [
        [next(results)[1] / _rapidity_width(resolved) for _ in species]
        for resolved, species in wanted
    ]


def _rapidity_width(resolved: ResolvedModel) -> float:
    """Return the width in rapidity by which a yield is divided to give dN/dy.

    The width is 1 for a closed window, which stands for one unit, and for a yield in 4π.
    """
    low, high = resolved.cuts.rapidities
    return high - low if math.isfinite(high - low) else 1.0


def values_of(
    wanted: Sequence[tuple[ResolvedModel, Sequence[Quantity]]],
    searching: bool = False,
    nucleon_stage: str = "all",
) -> list[Array]:
    """Return an array of the quantities' values, for each pair of a resolved model and quantities.

    `searching` is passed to `cumulants_of_requests`, and `nucleon_stage` to `corrected_yields`.
    """
    by_order = defaultdict(list)
    for place, (_, quantities) in enumerate(wanted):
        # Orders 1 and 2 cost the same.
        orders: dict[str, int] = defaultdict(lambda: 2)
        for name, order in (
            need for quantity in quantities for need in _orders_needed(*quantity).items()
        ):
            orders[name] = max(orders[name], order)
        for name, order in orders.items():
            by_order[order].append((place, name))
    if by_order and searching and not wanted[0][0].has_rapidities:
        # One batch is quicker than several, and in a search the extra orders draw no warning.
        by_order = defaultdict(list, {max(by_order): [*chain(*by_order.values())]})
    results: list[dict[str, Cumulants]] = [{} for _ in wanted]
    for order, cases in by_order.items():
        requests = [(wanted[n][0], weights_of(wanted[n][0], name)) for n, name in cases]
        for (place, name), result in zip(
            cases, cumulants_of_requests(requests, order, searching), strict=True
        ):
            results[place][name] = result

    values = []
    species = [
        (resolved, [species_named(q[0]) for q in asked if not _orders_needed(*q)])
        for resolved, asked in wanted
    ]
    every_yield = map(iter, corrected_yields(species, searching, nucleon_stage))
    for (_, quantities), cumulants, yields in zip(wanted, results, every_yield, strict=True):
        values.append(
            np.array(
                [
                    _value_from_cumulants(*q, cumulants) if _orders_needed(*q) else next(yields)
                    for q in quantities
                ]
            )
        )
    return values


def species_named(particle: str) -> str:
    """Return the species' name for a table's particle, such as ``pbar`` for ``antiproton``."""
    return {"proton": "p", "antiproton": "pbar"}.get(particle, particle)


def _orders_needed(particle: str, observable: str) -> dict[str, int]:
    """Return the sums of species whose cumulants a quantity needs, each with its highest order.

    A yield needs no cumulants, and gives an empty dict.
    """
    if observable in (YIELD, WHOLE_YIELD):
        return {}
    if observable == COVARIANCE:
        return {particle: 2, _KAONS: 2, _BOTH: 2}
    order = max(map(int, re.findall("[0-9]+", observable)))
    return {particle: order} | ({_SUM: 1} if observable == "C2/<p+pbar>" else {})


def _value_from_cumulants(
    particle: str, observable: str, results: Mapping[str, Cumulants]
) -> float:
    """Return a quantity such as ``C4/C2`` or ``k2/k1``, from the cumulants of `_orders_needed`."""
    of_particle = results[particle]
    if observable == COVARIANCE:
        return quotient(
            (results[_BOTH][2] - of_particle[2] - results[_KAONS][2]) / 2, results[_KAONS][2]
        )
    if observable == "C2/<p+pbar>":
        return quotient(of_particle[2], results[_SUM][1])
    values = of_particle.factorial if observable[0] == "k" else of_particle.values
    parts = [values[int(part[1:]) - 1] for part in observable.split("/")]
    return quotient(*parts) if len(parts) == 2 else parts[0]
