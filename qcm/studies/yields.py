"""The system size x from measured dN/dy, and the model's yields at that size."""

import math
from dataclasses import replace
from typing import NamedTuple

from qcm.base.errors import InputError
from qcm.physics.cumulants import QUICKEST
from qcm.physics.fit import fit_point
from qcm.physics.particles import PARTICLES
from qcm.physics.point import Point
from qcm.physics.questions import means
from qcm.physics.saddle.route import TOLERANCE
from qcm.studies.inputs import YieldInputs

_NUCLEONS = ("p", "pbar", "n", "nbar")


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


def matched_stage(species: str) -> str:
    """STAR's protons include feed-down from weak decays. Its other yields are taken not to."""
    return "all" if species in _NUCLEONS else "strong"


def fit_yields(point: Point, inputs: YieldInputs) -> list[YieldRow]:
    """One row for each final hadron, with x from a weighted least-squares fit."""
    measured = inputs.yields
    fitted = {
        name: (measured[name][0], error)
        for name in inputs.fitted_species
        if (error := measured.get(name, (0, None))[1])
    }
    point = replace(point, expansion=QUICKEST)
    # Yields are proportional to x, and z is independent of it, up to terms in 1/x.
    for _ in range(3):
        z, z_error = fit_point(point, inputs.ratio, inputs.ratio_error, TOLERANCE)
        point = replace(point, z=z)
        pairs = [(_mean(point, name), *data) for name, data in fitted.items()]
        weight = sum((mean / error) ** 2 for mean, _, error in pairs)
        if not weight:
            raise InputError(f"the model makes none of the fitted species {', '.join(fitted)}")
        scale = sum(mean * value / error**2 for mean, value, error in pairs) / weight
        point = replace(point, x=point.x * scale)
    chi2 = sum(((scale * mean - value) / error) ** 2 for mean, value, error in pairs)
    # Where the species disagree, the error is scaled up as the Particle Data Group does.
    x_error = point.x * math.sqrt(max(chi2 / max(len(fitted) - 1, 1), 1) / weight)

    final = point.fully_counted("strong").spectrum.final_species
    hadrons = [name for name in final if PARTICLES[name].kind != "other"]
    fit = inputs.sqrt_s_nn_gev, z, z_error, point.x, x_error, chi2, len(fitted)
    return [
        YieldRow(
            *fit,
            ", ".join(inputs.interpolated),
            name,
            matched_stage(name),
            _mean(point, name),
            measured=measured.get(name, (None, None))[0],
            measured_error=measured.get(name, (None, None))[1],
            in_fit=name in fitted,
        )
        for name in dict.fromkeys([*hadrons, *measured])
    ]


def _mean(point: Point, species: str) -> float:
    return means(point.fully_counted(matched_stage(species)), [species])[0]
