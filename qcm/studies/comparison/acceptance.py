"""The model in STAR's acceptance at one energy, and its predictions there with their errors."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from qcm.api.calibration.interpolation import AcceptanceInputs, Energy
from qcm.api.fitting.likelihood import Setup
from qcm.api.fitting.linear import Case, predicted, shifts
from qcm.api.model import Model, resolved
from qcm.api.settings import DEFAULTS
from qcm.base.errors import InputError
from qcm.base.measured import Measurement
from qcm.physics.cumulants import QUICKEST, SADDLE
from qcm.physics.fluctuations.models import OWN_SETTINGS
from qcm.physics.observables.table_quantities import Quantity
from qcm.physics.point import Point
from qcm.studies.comparison.measurements import as_star_has_it
from qcm.studies.comparison.yields import SizeFit, fit_sizes, for_means

INPUTS = ("z", "x", "net_protons")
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

    @property
    def quantity(self) -> tuple[str, str]:
        return self.particle, self.observable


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
        values: Iterable[float],
        errors: Iterable[float],
    ) -> list[Prediction]:
        fit = self.fit
        efficiency = proton_efficiency(model) if model else math.nan
        fraction = model.window_fraction if model else None
        estimated = [fit.interpolated, "" if self.inputs.n_part_tabulated else "N_part"]
        unknown = sorted(key for key, error in self.errors.items() if error is None)
        notes = ", ".join(filter(None, estimated)), ", ".join(unknown)
        energy, z, x = fit.sqrt_s_nn_gev, fit.z, fit.x
        return [
            Prediction(energy, name, *quantity, value, error, z, x, efficiency, fraction, *notes)
            for quantity, value, error in zip(quantities, values, errors, strict=True)
        ]


class SiteFinder:
    """Fits z and x at these energies, once for all the models that have the same yields."""

    def __init__(self, energies: Sequence[Energy]) -> None:
        self.yields = {each.yields.sqrt_s_nn_gev: each.yields for each in energies}
        self._at_point = lru_cache(maxsize=64)(partial(_sites, energies=energies))

    def sites(self, model: Model) -> tuple[list[Site], list[str]]:
        """Those at which the fit succeeds, and why the others are left out."""
        sites, causes = self._at_point(for_means(resolved(replace(model, x=1000))))
        return list(sites), list(causes)


def _sites(point: Point, energies: Sequence[Energy]) -> tuple[list[Site], list[str]]:
    try:
        fits = fit_sizes(point, [e.yields for e in energies])
        return [Site(fit, e.acceptance) for fit, e in zip(fits, energies, strict=True)], []
    except InputError as cause:
        if len(energies) == 1:
            return [], [left_out(energies[0].yields.sqrt_s_nn_gev, cause)]
    each = [_sites(point, [energy]) for energy in energies]
    return [s for sites, _ in each for s in sites], [c for _, causes in each for c in causes]


def proton_efficiency(model: Model) -> float:
    return resolved(model).spectrum.efficiencies["p"]


def left_out(energy: float, cause: InputError) -> str:
    return f"{energy:g} GeV is left out ({cause})"


def with_fluctuations(model: Model, name: str, **changes: Any) -> Model:
    """Another fluctuation model, without the settings that only the present one takes."""
    own = {key: DEFAULTS[key] for keys in OWN_SETTINGS.values() for key in keys}
    return replace(model, fluctuations=name, **own | changes)


def fully_counted(model: Model, name: str, site: Site, **settings: Any) -> Model:
    """These fluctuations at a site. α is the window's share of the net quarks."""
    z, x, n_part = site.fit.z, site.fit.x, site.inputs.n_part
    alpha = abs(z) * x / (3 * n_part)
    if not 0 < alpha <= 1:
        raise InputError(f"z = {z:.3g}, x = {x:.0f} and N_part = {n_part:g} give α = {alpha:.3g}")
    own = {"window": {"window_fraction": alpha}, "participants": {"n_part": n_part}}.get(name, {})
    point = {"z": z, "x": x, "decays": "all", "efficiency": 1.0, "expansion": SADDLE}
    return with_fluctuations(model, name, **point, **own, **settings)


def mean_net_protons(models: Sequence[Model]) -> list[float]:
    cases = [Case(model, [("net-proton", "C1")]) for model in models]
    return [float(mean) for (mean,) in predicted(cases, QUICKEST)]


def with_efficiency(model: Model, site: Site, mean: float) -> Model:
    """The efficiency that turns the model's mean into the measured C1."""
    measured = site.inputs.net_protons
    if not 0 < measured / (mean or math.nan) <= 1:
        raise InputError(
            f"no efficiency turns the model's {mean:.3g} net protons at x = {model.x:.0f} into the "
            f"measured C1 = {measured:g}"
        )
    return replace(model, efficiency=measured / mean)


def with_size(model: Model, site: Site, mean: float, efficiency: float) -> Model:
    """The x that gives the measured C1 at this efficiency, whatever the yields say."""
    return replace(
        model, x=model.x * site.inputs.net_protons / (mean * efficiency), efficiency=efficiency
    )


def in_acceptance(
    model: Model, name: str, site: Site, efficiency: float | None = None, **settings: Any
) -> Setup:
    """The model at a site, and how its settings follow one standard error of each input."""
    nudges = dict(_nudged(site))
    sites = [site, *(moved for moved, _ in nudges.values())]
    full = [fully_counted(model, name, each, **settings) for each in sites]
    matched = partial(with_size, efficiency=efficiency) if efficiency else with_efficiency
    centre, *moved = map(matched, full, sites, mean_net_protons(full))
    names = [name for name in _FOLLOWING if getattr(centre, name) is not None]
    directions = {
        source: {name: (getattr(each, name) - getattr(centre, name)) / step for name in names}
        for each, (source, (_, step)) in zip(moved, nudges.items(), strict=True)
    }
    return Setup(centre, directions)


def _nudged(site: Site) -> Iterator[tuple[str, tuple[Site, float]]]:
    """With each input moved by a step of its error, in the direction that lowers the efficiency."""
    fit, inputs = site
    if fit.z_error:
        step = math.copysign(_STEP, fit.z)
        yield "z", (Site(fit._replace(z=fit.z + step * fit.z_error), inputs), step)
    if fit.x_error:
        yield "x", (Site(fit._replace(x=fit.x + _STEP * fit.x_error), inputs), _STEP)
    if inputs.net_protons_error:
        fewer = inputs.net_protons - _STEP * inputs.net_protons_error
        yield "net_protons", (Site(fit, inputs._replace(net_protons=fewer)), -_STEP)


def predictions(
    name: str, sites: Sequence[Site], setups: Sequence[Setup], quantities: Sequence[Quantity]
) -> list[Prediction]:
    cases = [Case(setup.model, quantities, list(setup.errors.values())) for setup in setups]
    found = zip(
        sites,
        setups,
        predicted(cases, QUICKEST, searching=False),
        shifts(cases, QUICKEST),
        strict=True,
    )
    return [
        row
        for site, setup, values, moved in found
        for row in site.rows(name, setup.model, quantities, values, np.linalg.norm(moved, axis=1))
    ]


def as_curves(rows: Sequence[Prediction]) -> list[Measurement]:
    """The predictions in the form of the published baselines, with the model as the source."""
    return [as_star_has_it(p.model, p.sqrt_s_nn_gev, p.quantity, p.value, p.error) for p in rows]
