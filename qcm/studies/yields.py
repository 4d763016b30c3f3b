"""The system size x from measured dN/dy, and the model's yields at that size."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qcm.base.errors import InputError
from qcm.physics.cumulants import QUICKEST
from qcm.physics.fit import fit_point
from qcm.physics.fluctuations.models import NamedFluctuations
from qcm.physics.measurable import corrected_yields, matched_stage
from qcm.physics.point import Point
from qcm.physics.saddle.route import TOLERANCE
from qcm.studies.inputs import YieldInputs


class YieldRow(NamedTuple):
    sqrt_s_nn_gev: float
    z: float
    z_error: float | None
    x: float
    x_error: float
    chi2: float
    fitted_points: int
    interpolated: str
    species: str
    decays: str
    model: float
    measured: float | None
    measured_error: float | None
    in_fit: bool


class SizeFit(NamedTuple):
    sqrt_s_nn_gev: float
    z: float
    z_error: float | None
    x: float
    x_error: float
    chi2: float
    fitted_points: int
    interpolated: str


def fit_size(point: Point, inputs: YieldInputs) -> SizeFit:
    """z from p̄/p, and x from a weighted least-squares fit to the yields."""
    fitted = [name for name in inputs.fitted_species if inputs.yields.get(name, (0, None))[1]]
    values, errors = np.array([inputs.yields[name] for name in fitted], dtype=float).T
    point = _for_means(point)
    # Yields are proportional to x, and z is independent of it, up to terms in 1/x.
    for _ in range(3):
        z, z_error = fit_point(point, inputs.ratio, inputs.ratio_error, TOLERANCE)
        means = np.array(corrected_yields(replace(point, z=z), fitted))
        weight = float(((means / errors) ** 2).sum())
        if not weight:
            raise InputError(f"the model makes none of the fitted species {', '.join(fitted)}")
        scale = float((means * values / errors**2).sum()) / weight
        point = replace(point, x=point.x * scale)
    chi2 = float((((scale * means - values) / errors) ** 2).sum())
    # Where the species disagree, the error is scaled up as the Particle Data Group does.
    x_error = point.x * math.sqrt(max(chi2 / max(len(fitted) - 1, 1), 1) / weight)
    notes = ", ".join(inputs.interpolated)
    return SizeFit(inputs.sqrt_s_nn_gev, z, z_error, point.x, x_error, chi2, len(fitted), notes)


def _for_means(point: Point) -> Point:
    """Means hardly depend on the fluctuations, and the participants would limit x z on the way."""
    if math.isfinite(point.fluctuations.most_net_quarks):
        point = replace(point, fluctuations=NamedFluctuations("poisson"))
    return replace(point, expansion=QUICKEST, spectrum=point.spectrum.changed(feed_down=1.0))


def fit_yields(point: Point, inputs: YieldInputs) -> list[YieldRow]:
    """One row for each final hadron."""
    fit, measured = fit_size(point, inputs), inputs.yields
    point = replace(_for_means(point), x=fit.x, z=fit.z)
    final = point.fully_counted("strong").spectrum.final_species
    hadrons = (name for name in final if point.spectrum.species[name].kind != "other")
    names = list(dict.fromkeys([*hadrons, *measured]))
    rows = []
    for name, mean in zip(names, corrected_yields(point, names), strict=True):
        value, error = measured.get(name, (None, None))
        in_fit = name in inputs.fitted_species and bool(error)
        rows.append(YieldRow(*fit, name, matched_stage(name), mean, value, error, in_fit))
    return rows
