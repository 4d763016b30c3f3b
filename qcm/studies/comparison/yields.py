"""The system size x from measured dN/dy, and the model's yields at that size."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qcm.base.errors import InputError
from qcm.base.numerics import least_squares
from qcm.physics.cumulants import QUICKEST
from qcm.physics.fit import ZFit, fit_points
from qcm.physics.fluctuations.models import NamedFluctuations
from qcm.physics.observables.table_quantities import corrected_yields, matched_stage
from qcm.physics.point import Point
from qcm.studies.comparison.inputs import YieldInputs

_SAFE_START = 1000.0  # an x at which every measured p̄/p can be reached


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
    return fit_sizes(point, [inputs])[0]


def fit_sizes(point: Point, energies: Sequence[YieldInputs]) -> list[SizeFit]:
    """At each energy, z from p̄/p, and x from a weighted least-squares fit to the yields."""
    if not energies:
        return []
    species = [[n for n in e.fitted_species if e.yields.get(n, (0, None))[1]] for e in energies]
    points = [replace(_for_means(point), x=max(point.x, _SAFE_START))] * len(energies)
    # Yields are proportional to x, and z is independent of it, up to terms in 1/x.
    for _ in range(3):
        cases = [(p, e.ratio, e.ratio_error) for p, e in zip(points, energies, strict=True)]
        asymmetries = fit_points(cases)
        points = [replace(p, z=fit.z) for p, fit in zip(points, asymmetries, strict=True)]
        means = corrected_yields(list(zip(points, species, strict=True)))
        fits = list(map(_scaled, points, asymmetries, energies, species, means))
        points = [replace(p, x=fit.x) for p, fit in zip(points, fits, strict=True)]
    return fits


def _scaled(
    point: Point, z: ZFit, inputs: YieldInputs, species: list[str], at_point: list[float]
) -> SizeFit:
    values, errors = np.array([inputs.yields[name] for name in species], dtype=float).T
    means = np.array(at_point)
    weight = float(((means / errors) ** 2).sum())
    if not weight:
        raise InputError(f"the model makes none of the fitted species {', '.join(species)}")
    scale = float((means * values / errors**2).sum()) / weight
    x, chi2 = point.x * scale, least_squares.chi2(scale * means - values, errors)
    # Where the species disagree, the error is scaled up as the Particle Data Group does.
    x_error = x * math.sqrt(max(chi2 / max(len(species) - 1, 1), 1) / weight)
    notes = ", ".join(inputs.interpolated)
    return SizeFit(inputs.sqrt_s_nn_gev, *z, x, x_error, chi2, len(species), notes)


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
    for name, mean in zip(names, corrected_yields([(point, names)])[0], strict=True):
        value, error = measured.get(name, (None, None))
        in_fit = name in inputs.fitted_species and bool(error)
        rows.append(YieldRow(*fit, name, matched_stage(name), mean, value, error, in_fit))
    return rows
