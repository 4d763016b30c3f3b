"""The simulation held against the calculation."""

from dataclasses import replace
from typing import Any

from qcm.cumulants import CONVERGED, quotient
from qcm.engine import partial_sums
from qcm.simulation.estimate import Simulation
from qcm.studies.rows import RATIOS

PUBLISHED_ORDER = 4
_TAYLOR_ORDERS = tuple(range(2, 13))


def pull_rows(simulation: Simulation, observable: str) -> list[dict[str, Any]]:
    """(simulated − calculated)/error, for the converged and for the published expansion."""
    model, order = simulation.model, len(simulation.values)
    estimates = {f"C{n}": (simulation[n], simulation.errors[n - 1]) for n in range(1, order + 1)}
    ratios = [(n, m) for n, m in RATIOS if n <= order and m == 2]
    for n, m in ratios:
        estimates[f"C{n}/C{m}"] = simulation.ratio(n, m), simulation.ratio_error(n, m)
    rows = []
    for expansion in (CONVERGED, PUBLISHED_ORDER):
        result = replace(model, expansion=expansion).cumulants(observable, order)
        calculated = result.as_dict() | {f"C{n}/C{m}": result.ratio(n, m) for n, m in ratios}
        for quantity, (value, error) in estimates.items():
            rows.append(
                {"rule": model.rule, "x": model.x, "z": model.z, "strangeness": model.strangeness}
                | {"decays": model.decays, "observable": observable, "events": simulation.events}
                | {"quantity": quantity, "simulated": value, "error": error}
                | {"expansion": str(expansion), "calculated": calculated[quantity]}
                | {"pull": quotient(value - calculated[quantity], error)}
            )
    return rows


def taylor_rows(simulation: Simulation) -> list[dict[str, Any]]:
    """Net-proton C4/C2 with the Taylor series cut after each order."""
    model = simulation.model
    counted = model._response(model._weights("net-proton"), 4)
    sums = partial_sums(model._system, counted, _TAYLOR_ORDERS)
    return [
        {"rule": model.rule, "decays": model.decays, "taylor_order": order}
        | {"C4/C2": quotient(sums[order][3], sums[order][1])}
        | {"simulated": simulation.ratio(4, 2), "error": simulation.ratio_error(4, 2)}
        for order in _TAYLOR_ORDERS
    ]
