"""The system size x from measured dN/dy, and the model's yields at that size."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qcm.api.calibration.interpolation import YieldInputs
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError
from qcm.base.numerics import least_squares
from qcm.physics.cumulants import QUICKEST
from qcm.physics.fit import fit_point, fit_points, in_window_of_ratio
from qcm.physics.fluctuations.models import NamedFluctuations
from qcm.physics.observables.table_quantities import corrected_yields, matched_stage
from qcm.physics.point import Point

_MOST_ROUNDS = 30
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
    species = list(map(fitted_species, energies))
    points = [replace(for_means(point), x=max(point.x, _SAFE_START))] * len(energies)
    # Yields are proportional to x, and z is independent of it, up to terms in 1/x.
    for searching in (True, True, False):
        cases = [(p, e.ratio, e.ratio_error) for p, e in zip(points, energies, strict=True)]
        asymmetries = fit_points(cases, searching=searching)
        points = [replace(p, z=fit.z) for p, fit in zip(points, asymmetries, strict=True)]
        means = corrected_yields(list(zip(points, species, strict=True)), searching)
        fits = list(
            map(scaled_to_yields, points, (z.z_error for z in asymmetries), energies, means)
        )
        points = [replace(p, x=fit.x) for p, fit in zip(points, fits, strict=True)]
    return fits


def fit_size_with_rapidities(point: Point, inputs: YieldInputs, ratio_cuts: Cuts) -> SizeFit:
    """`fit_size` with this model's own yields, which the tails of its source change."""
    point = replace(
        point, x=fit_size(point, inputs).x, spectrum=point.spectrum.changed(feed_down=1.0)
    )
    for _ in range(_MOST_ROUNDS):
        z, z_error = fit_point(
            in_window_of_ratio(point, ratio_cuts), inputs.ratio, inputs.ratio_error
        )
        point = replace(point, z=z)
        fit = scaled_to_yields(
            point, z_error, inputs, yields_in_windows(point, fitted_species(inputs))
        )
        if abs(fit.x / point.x - 1) < 1e-5:
            return fit._replace(x=point.x)
        point = replace(point, x=fit.x)
    raise InputError(
        f"the fit of x to the yields at {inputs.sqrt_s_nn_gev:g} GeV does not converge"
    )


def fitted_species(inputs: YieldInputs) -> list[str]:
    return [name for name in inputs.fitted_species if inputs.yields.get(name, (0, None))[1]]


def yields_in_windows(point: Point, species: Sequence[str]) -> list[float]:
    """STAR measures π, K and p at |y| < 0.1, and the hyperons at |y| < 0.5."""
    particles = [point.spectrum.species[name] for name in species]
    windows = (Cuts(y_max=0.5 if p.baryon_number and p.strangeness else 0.1) for p in particles)
    wanted = [(point.with_cuts(cuts), [name]) for cuts, name in zip(windows, species, strict=True)]
    return [mean for (mean,) in corrected_yields(wanted, searching=True)]


def scaled_to_yields(
    point: Point, z_error: float | None, inputs: YieldInputs, at_point: list[float]
) -> SizeFit:
    """x by least squares, as if the `fitted_species`' yields were proportional to it."""
    species = fitted_species(inputs)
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
    return SizeFit(inputs.sqrt_s_nn_gev, point.z, z_error, x, x_error, chi2, len(species), notes)


def for_means(point: Point) -> Point:
    """Means hardly depend on the fluctuations, and the participants would limit x z on the way."""
    if math.isfinite(point.fluctuations.most_net_quarks):
        point = replace(point, fluctuations=NamedFluctuations("poisson"))
    return replace(point, expansion=QUICKEST, spectrum=point.spectrum.changed(feed_down=1.0))


def fit_yields(point: Point, inputs: YieldInputs) -> list[YieldRow]:
    """One row for each final hadron."""
    fit, measured = fit_size(point, inputs), inputs.yields
    point = replace(for_means(point), x=fit.x, z=fit.z)
    final = point.fully_counted("strong").spectrum.final_species
    hadrons = (name for name in final if point.spectrum.species[name].kind != "other")
    names = list(dict.fromkeys([*hadrons, *measured]))
    rows = []
    for name, mean in zip(names, corrected_yields([(point, names)])[0], strict=True):
        value, error = measured.get(name, (None, None))
        in_fit = name in inputs.fitted_species and bool(error)
        rows.append(YieldRow(*fit, name, matched_stage(name), mean, value, error, in_fit))
    return rows
