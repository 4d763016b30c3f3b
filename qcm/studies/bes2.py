"""Cumulant ratios in STAR's acceptance. Nothing is fitted to C2 or above."""

import math
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from qcm.cumulants import quotient
from qcm.errors import InputError
from qcm.model import Model

MODELS = ("paper", "poisson", "window")
_NET_RATIOS = ((3, 1), (4, 2), (5, 1), (6, 2))
OBSERVABLES = (
    ("net-proton", "C2/<p+pbar>"),
    *(("net-proton", f"C{n}/C{m}") for n, m in _NET_RATIOS),
    *(("proton", f"k{n}/k1") for n in (2, 3, 4)),
)
BES2_RANGE = (7.7, 27.0)
# BES-I ran at 14.5 GeV and BES-II at 14.6.
_SAME_ENERGY = 0.01

Record = dict[str, Any]


def predict(model: Model, inputs: Mapping[str, Any]) -> list[Record]:
    """The three models' ratios at one energy. NaN and a warning if the inputs rule one out."""
    energy, rows = inputs["sqrt_s_nn_gev"], []
    central = {name: inputs[name] for name in ("z", "x", "net_protons")}
    errors = {name: inputs[f"{name}_error"] for name in central}
    known = {name: error for name, error in errors.items() if error is not None and error >= 0}
    for name in MODELS:
        place = partial(_in_acceptance, model, name, inputs["n_part"])
        try:
            placed = place(**central)
            values = _ratios(placed)
            # Linear propagation from a tenth of each error, stepping away from efficiency 1.
            steps = {k: error / (-10 if k == "net_protons" else 10) for k, error in known.items()}
            moved = [_ratios(place(**central | {k: central[k] + steps[k]})) for k in steps]
            acceptance = placed.efficiency, placed.window_fraction
        except InputError as cause:
            warnings.warn(f"no '{name}' prediction at {energy:g} GeV: {cause}", stacklevel=1)
            values, moved, acceptance = dict.fromkeys(OBSERVABLES, math.nan), [], (math.nan, None)
        rows += [
            {"sqrt_s_nn_gev": energy, "model": name}
            | {"particle": key[0], "observable": key[1], "value": value}
            | {"error": 10 * math.hypot(*(other[key] - value for other in moved or [values]))}
            | {"z": central["z"], "x": central["x"], "efficiency": acceptance[0]}
            | {"window_fraction": acceptance[1], "interpolated": inputs["interpolated"]}
            | {"inputs_without_error": ", ".join(sorted(errors.keys() - known.keys()))}
            for key, value in values.items()
        ]
    return rows


def _in_acceptance(
    model: Model, fluctuations: str, n_part: float, z: float, x: float, net_protons: float
) -> Model:
    """α is the window's share of the net quarks; the efficiency matches the measured C1."""
    alpha = abs(z) * x / (3 * n_part)
    if not 0 < alpha <= 1:
        raise InputError(f"z = {z:.3g}, x = {x:.0f} and N_part = {n_part:g} give α = {alpha:.3g}")
    full = replace(
        model,
        z=z,
        x=x,
        fluctuations=fluctuations,
        window_fraction=alpha if fluctuations == "window" else None,
        decays="all",
        efficiency=1.0,
        expansion="converged",
    )
    mean = full.cumulants("net-proton", 1)[1]
    if not 0 < net_protons / mean <= 1:
        raise InputError(
            f"no efficiency turns the model's {mean:.3g} net protons at x = {x:.0f} into the "
            f"measured C1 = {net_protons:g}"
        )
    return replace(full, efficiency=net_protons / mean)


def _ratios(model: Model) -> dict[tuple[str, str], float]:
    net, protons = model.cumulants("net-proton", 6), model.cumulants("p", 4).factorial
    values = [quotient(net[2], model.cumulants("p + pbar", 1)[1])]
    values += [net.ratio(n, m) for n, m in _NET_RATIOS]
    values += [quotient(factorial, protons[0]) for factorial in protons[1:]]
    return dict(zip(OBSERVABLES, values, strict=True))


def chi_squared(curves: Sequence[Record], data: Sequence[Record]) -> list[Record]:
    """χ² of each curve against each data set, where they share energies.

    The points count as independent: STAR's systematic errors come without correlations.
    """
    by_curve = defaultdict(list)
    for point in curves:
        if not math.isnan(point["value"]):
            by_curve[point["particle"], point["observable"], point["model"]].append(point)
    rows = []
    for (particle, observable, model), curve in by_curve.items():
        by_source = defaultdict(list)
        for point in data:
            measured = point["particle"], point["observable"]
            if measured == (particle, observable) and point["error"]:
                by_source[point["source"], point["centrality"]].append(point)
        for (source, centrality), points in by_source.items():
            for label, (low, high) in (("7.7-27 GeV", BES2_RANGE), ("all", (0, math.inf))):
                pairs = list(
                    _paired(curve, [p for p in points if low <= p["sqrt_s_nn_gev"] <= high])
                )
                if pairs:
                    rows.append(
                        {"particle": particle, "observable": observable, "model": model}
                        | {"data": source, "centrality": centrality, "energies": label}
                        | {"points": len(pairs), "chi2": _sum(pairs, with_model_error=False)}
                        | {"chi2_with_model_error": _sum(pairs, with_model_error=True)}
                    )
    return sorted(rows, key=lambda row: (row["particle"], row["observable"], row["energies"]))


def _paired(curve: list[Record], points: list[Record]) -> Iterator[tuple[Record, Record]]:
    for point in points:
        energy = point["sqrt_s_nn_gev"]
        nearest = min(curve, key=lambda own: abs(own["sqrt_s_nn_gev"] - energy))
        if abs(nearest["sqrt_s_nn_gev"] / energy - 1) < _SAME_ENERGY:
            yield nearest, point


def _sum(pairs: list[tuple[Record, Record]], with_model_error: bool) -> float:
    return sum(
        (own["value"] - point["value"]) ** 2
        / (point["error"] ** 2 + with_model_error * (own["error"] or 0) ** 2)
        for own, point in pairs
    )
