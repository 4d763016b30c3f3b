"""The model's yields in a closed window, at the x that is fitted to the measured ones."""

from dataclasses import replace
from typing import NamedTuple

from qcm.analysis.inputs import YieldInputs
from qcm.analysis.size import fit_size, for_means
from qcm.physics.fit import fit_point
from qcm.physics.fluctuations.models import NamedFluctuations
from qcm.physics.observables.table_quantities import corrected_yields, matched_stage
from qcm.physics.point import Point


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


def in_closed_window(point: Point) -> Point:
    closed = NamedFluctuations("poisson") if point.has_rapidities else point.fluctuations
    return for_means(replace(point, fluctuations=closed))


def fit_yields(point: Point, inputs: YieldInputs) -> list[YieldRow]:
    """One row for each final hadron."""
    size, measured = fit_size(point := in_closed_window(point), inputs), inputs.yields
    point = replace(point, x=size.x, z=size.z)
    z_error = fit_point(point, inputs.ratio, inputs.ratio_error).z_error
    fit = inputs.sqrt_s_nn_gev, size.z, z_error, *size[1:], ", ".join(inputs.interpolated)
    final = point.fully_counted("strong").spectrum.final_species
    hadrons = (name for name in final if point.spectrum.species[name].kind != "other")
    names = list(dict.fromkeys([*hadrons, *measured]))
    rows = []
    for name, mean in zip(names, corrected_yields([(point, names)])[0], strict=True):
        value, error = measured.get(name, (None, None))
        in_fit = name in inputs.fitted_species and bool(error)
        rows.append(YieldRow(*fit, name, matched_stage(name), mean, value, error, in_fit))
    return rows
