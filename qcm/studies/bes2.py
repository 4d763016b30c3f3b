"""Cumulant ratios in STAR's acceptance. Nothing is fitted to C2 or above."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from qcm.api.model import Model, resolved
from qcm.base.errors import InputError
from qcm.base.measured import Measurement
from qcm.physics.cumulants import QUICKEST, Cumulants, quotient
from qcm.physics.questions import cumulants, weights_of
from qcm.studies.inputs import AcceptanceInputs
from qcm.studies.yields import YieldRow

MODELS = ("paper", "poisson", "window")
_NET_RATIOS = ((3, 1), (4, 2), (5, 1), (6, 2))
OBSERVABLES = (
    ("net-proton", "C2/<p+pbar>"),
    *(("net-proton", f"C{n}/C{m}") for n, m in _NET_RATIOS),
    *(("proton", f"k{n}/k1") for n in (2, 3, 4)),
)


class Prediction(NamedTuple):
    sqrt_s_nn_gev: float
    model: str
    particle: str
    observable: str
    value: float
    error: float
    z: float
    x: float
    efficiency: float
    window_fraction: float | None
    interpolated: str
    inputs_without_error: str


def predict(model: Model, fit: YieldRow, inputs: AcceptanceInputs) -> list[Prediction]:
    """The three models' ratios at one energy. NaN and a warning if the inputs rule one out."""
    energy, rows = fit.sqrt_s_nn_gev, []
    central = {"z": fit.z, "x": fit.x, "net_protons": inputs.net_protons}
    errors = {"z": fit.z_error, "x": fit.x_error, "net_protons": inputs.net_protons_error}
    estimated = filter(None, [fit.interpolated, "" if inputs.n_part_tabulated else "N_part"])
    interpolated = ", ".join(estimated)
    known = {name: error for name, error in errors.items() if error is not None and error >= 0}
    for name in MODELS:
        place = partial(_in_acceptance, model, name, inputs.n_part)
        try:
            placed = place(**central)
            values = _ratios(placed)
            # Linear propagation from a tenth of each error, stepping away from efficiency 1.
            steps = {k: error / (-10 if k == "net_protons" else 10) for k, error in known.items()}
            moved = [_ratios(place(**central | {k: central[k] + steps[k]})) for k in steps]
            acceptance = resolved(placed).spectrum.efficiency.default, placed.window_fraction
        except InputError as cause:
            warnings.warn(f"no '{name}' prediction at {energy:g} GeV: {cause}", stacklevel=1)
            values, moved, acceptance = dict.fromkeys(OBSERVABLES, math.nan), [], (math.nan, None)
        notes = interpolated, ", ".join(sorted(errors.keys() - known.keys()))
        for key, value in values.items():
            error = 10 * math.hypot(*(other[key] - value for other in moved or [values]))
            rows.append(
                Prediction(energy, name, *key, value, error, fit.z, fit.x, *acceptance, *notes)
            )
    return rows


def _in_acceptance(
    model: Model, fluctuations: str, n_part: float, z: float, x: float, net_protons: float
) -> Model:
    """α is the window's share of the net quarks; the efficiency matches the measured C1."""
    alpha = abs(z) * x / (3 * n_part)
    if not 0 < alpha <= 1:
        raise InputError(f"z = {z:.3g}, x = {x:.0f} and N_part = {n_part:g} give α = {alpha:.3g}")
    fraction = alpha if fluctuations == "window" else None
    full = replace(
        model,
        z=z,
        x=x,
        fluctuations=fluctuations,
        decays="all",
        window_fraction=fraction,
        efficiency=1.0,
    )
    mean = _cumulants(full, "net-proton", 1)[1]
    if not 0 < net_protons / mean <= 1:
        raise InputError(
            f"no efficiency turns the model's {mean:.3g} net protons at x = {x:.0f} into the "
            f"measured C1 = {net_protons:g}"
        )
    return replace(full, efficiency=net_protons / mean)


def _cumulants(model: Model, observable: str, order: int) -> Cumulants:
    point = replace(resolved(model), expansion=QUICKEST)
    return cumulants(point, weights_of(point, observable), order)


def _ratios(model: Model) -> dict[tuple[str, str], float]:
    net, protons = _cumulants(model, "net-proton", 6), _cumulants(model, "p", 4).factorial
    values = [quotient(net[2], _cumulants(model, "p + pbar", 1)[1])]
    values += [net.ratio(n, m) for n, m in _NET_RATIOS]
    values += [quotient(factorial, protons[0]) for factorial in protons[1:]]
    return dict(zip(OBSERVABLES, values, strict=True))


def as_curves(predictions: Sequence[Prediction]) -> list[Measurement]:
    """The predictions in the form of the published baselines, with the model as the source."""
    return [
        Measurement(p.model, p.sqrt_s_nn_gev, "", p.particle, p.observable, p.value, p.error, None)
        for p in predictions
    ]
