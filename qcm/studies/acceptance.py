"""The model in STAR's acceptance at one energy, and its predictions there with their errors."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from qcm.api.likelihood import Case, Setup, predicted, shifts
from qcm.api.model import Model, resolved
from qcm.api.settings import DEFAULTS
from qcm.base.errors import InputError
from qcm.base.measured import Measurement
from qcm.physics.cumulants import QUICKEST, SADDLE
from qcm.physics.fluctuations.models import OWN_SETTINGS
from qcm.physics.measurable import Quantity
from qcm.studies.inputs import AcceptanceInputs
from qcm.studies.yields import SizeFit

_FOLLOWING = ("z", "x", "efficiency", "window_fraction")  # what the measured inputs set
_STEP = 0.01  # of an input's error, for the linear propagation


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
    fitted: bool = False  # whether the model was fitted to this very quantity


class Site(NamedTuple):
    """All that is measured beforehand at one energy."""

    fit: SizeFit
    inputs: AcceptanceInputs

    @property
    def errors(self) -> dict[str, float | None]:
        return {
            "z": self.fit.z_error,
            "x": self.fit.x_error,
            "net_protons": self.inputs.net_protons_error,
        }

    def rows(
        self,
        name: str,
        model: Model | None,
        quantities: Sequence[Quantity],
        values: Any,
        errors: Any,
    ) -> list[Prediction]:
        fit, efficiency = (
            self.fit,
            resolved(model).spectrum.efficiency.default if model else math.nan,
        )
        estimated = filter(
            None, [fit.interpolated, "" if self.inputs.n_part_tabulated else "N_part"]
        )
        unknown = sorted(key for key, error in self.errors.items() if error is None)
        fraction = model.window_fraction if model else None
        blank = Prediction(
            fit.sqrt_s_nn_gev,
            name,
            "",
            "",
            0,
            0,
            fit.z,
            fit.x,
            efficiency,
            fraction,
            ", ".join(estimated),
            ", ".join(unknown),
        )
        return [
            blank._replace(
                particle=particle, observable=observable, value=float(value), error=float(error)
            )
            for (particle, observable), value, error in zip(quantities, values, errors, strict=True)
        ]


def with_fluctuations(model: Model, name: str, **changes: Any) -> Model:
    """Another fluctuation model, without the settings that only the present one takes."""
    own = {key: DEFAULTS[key] for keys in OWN_SETTINGS.values() for key in keys}
    return replace(model, fluctuations=name, **own | changes)


def in_acceptance(model: Model, name: str, site: Site, **settings: Any) -> Setup:
    """α is the window's share of the net quarks, and the efficiency matches the measured C1."""

    def placed(z: float, x: float, net_protons: float) -> Model:
        n_part = site.inputs.n_part
        alpha = abs(z) * x / (3 * n_part)
        if not 0 < alpha <= 1:
            raise InputError(
                f"z = {z:.3g}, x = {x:.0f} and N_part = {n_part:g} give α = {alpha:.3g}"
            )
        own = {"window": {"window_fraction": alpha}, "participants": {"n_part": n_part}}.get(
            name, {}
        )
        point = {"z": z, "x": x, "decays": "all", "efficiency": 1.0, "expansion": SADDLE}
        full = with_fluctuations(model, name, **point, **own, **settings)
        ((mean,),) = predicted([Case(full, [("net-proton", "C1")])], QUICKEST)
        if not 0 < net_protons / mean <= 1:
            raise InputError(
                f"no efficiency turns the model's {mean:.3g} net protons at x = {x:.0f} into the "
                f"measured C1 = {net_protons:g}"
            )
        return replace(full, efficiency=net_protons / mean)

    central = {"z": site.fit.z, "x": site.fit.x, "net_protons": site.inputs.net_protons}
    centre = placed(**central)
    known = {key: error for key, error in site.errors.items() if error}
    return Setup(centre, [_direction(placed, centre, central, key, known[key]) for key in known])


def _direction(
    placed: Callable[..., Model],
    centre: Model,
    central: Mapping[str, float],
    key: str,
    error: float,
) -> dict[str, float]:
    """How the settings follow one standard error of an input. The step lowers the efficiency."""
    step = -_STEP if key == "net_protons" else math.copysign(_STEP, central[key])
    moved = placed(**{**central, key: central[key] + step * error})
    names = [name for name in _FOLLOWING if getattr(centre, name) is not None]
    return {name: (getattr(moved, name) - getattr(centre, name)) / step for name in names}


def predictions(
    name: str, sites: Sequence[Site], setups: Sequence[Setup], quantities: Sequence[Quantity]
) -> list[Prediction]:
    cases = [Case(setup.model, quantities, setup.errors) for setup in setups]
    found = zip(
        sites, setups, predicted(cases, QUICKEST, quiet=False), shifts(cases, QUICKEST), strict=True
    )
    return [
        row
        for site, setup, values, moved in found
        for row in site.rows(name, setup.model, quantities, values, np.linalg.norm(moved, axis=1))
    ]


def as_curves(rows: Sequence[Prediction]) -> list[Measurement]:
    """The predictions in the form of the published baselines, with the model as the source."""
    return [
        Measurement(p.model, p.sqrt_s_nn_gev, "", p.particle, p.observable, p.value, p.error, None)
        for p in rows
    ]
