"""Cumulant ratios in STAR's acceptance. Nothing is fitted to C2 or above."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from qcm.cumulants import quotient
from qcm.errors import InputError
from qcm.model import Model

MODELS = ("paper", "poisson", "window")
BES2_RANGE = (7.7, 27.0)
# BES-I ran at 14.5 GeV and BES-II at 14.6.
_SAME_ENERGY = 0.01

Record = dict[str, Any]


def predict(model: Model, inputs: Mapping[str, Any]) -> list[Record]:
    """The three models' ratios at one energy, with the inputs' errors added in quadrature."""
    central = {name: inputs[name] for name in ("z", "x", "net_protons")}
    errors = {name: inputs[f"{name}_error"] for name in central}
    known = {name: error for name, error in errors.items() if error is not None and error >= 0}
    rows = []
    for name in MODELS:
        placed = _in_acceptance(model, name, inputs["n_part"], **central)
        values = _ratios(placed)
        variances = dict.fromkeys(values, 0.0)
        # Linear propagation, from steps of a tenth of each error.
        for varied in ("net_protons", "z", "x"):
            if varied in known:
                step = {**central, varied: central[varied] + known[varied] / 10}
                moved = _ratios(_in_acceptance(model, name, inputs["n_part"], **step))
                for key, value in values.items():
                    variances[key] += (10 * (moved[key] - value)) ** 2
        rows += [
            {"sqrt_s_nn_gev": inputs["sqrt_s_nn_gev"], "model": name}
            | {"particle": particle, "observable": observable, "value": value}
            | {"error": math.sqrt(variances[particle, observable])}
            | {"z": placed.z, "x": placed.x, "efficiency": placed.efficiency}
            | {"window_fraction": placed.window_fraction, "interpolated": inputs["interpolated"]}
            | {"inputs_without_error": ", ".join(sorted(errors.keys() - known.keys()))}
            for (particle, observable), value in values.items()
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
    ratios = {("net-proton", "C2/<p+pbar>"): net[2] / model.cumulants("p + pbar", 1)[1]}
    for n, m in ((3, 1), (4, 2), (5, 1), (6, 2)):
        ratios["net-proton", f"C{n}/C{m}"] = net.ratio(n, m)
    return ratios | {
        ("proton", f"k{n}/k1"): quotient(protons[n - 1], protons[0]) for n in (2, 3, 4)
    }


def chi_squared(curves: Sequence[Record], data: Sequence[Record]) -> list[Record]:
    """χ² of each curve against each data set, where they share energies.

    The points count as independent: STAR's systematic errors come without correlations.
    """
    by_curve = defaultdict(list)
    for point in curves:
        by_curve[point["particle"], point["observable"], point["model"]].append(point)
    rows = []
    for (particle, observable, model), curve in by_curve.items():
        by_source = defaultdict(list)
        for point in data:
            if (point["particle"], point["observable"]) == (particle, observable) and point[
                "error"
            ]:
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
