"""The model's yields in a closed window, at the x that is fitted to the measured ones."""

from dataclasses import replace
from typing import NamedTuple

from qcm.analysis.inputs import YieldInputs
from qcm.analysis.size import fit_size, model_for_yields
from qcm.physics.fit import fit_asymmetry
from qcm.physics.fluctuations.models import NamedFluctuations
from qcm.physics.observables.table_quantities import corrected_yields, matched_stage
from qcm.physics.resolved_model import ResolvedModel


class YieldRow(NamedTuple):
    """One species' calculated and measured yield, with the fit of z and x at its energy."""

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


def in_closed_window(resolved: ResolvedModel) -> ResolvedModel:
    """Return the model as the yield fits use it, with `poisson` in the place of `rapidity`."""
    closed = NamedFluctuations("poisson") if resolved.has_rapidities else resolved.fluctuations
    return model_for_yields(replace(resolved, fluctuations=closed))


def fit_yields(resolved: ResolvedModel, inputs: YieldInputs) -> list[YieldRow]:
    """Fit z and x at one energy, and return the yields at these values.

    There is a row for each hadron that survives the strong decays, and for each measured species.
    """
    size, measured = fit_size(resolved := in_closed_window(resolved), inputs), inputs.yields
    resolved = replace(resolved, x=size.x, z=size.z)
    z_error = fit_asymmetry(resolved, inputs.ratio, inputs.ratio_error).z_error
    fit = inputs.sqrt_s_nn_gev, size.z, z_error, *size[1:], ", ".join(inputs.interpolated)
    final = resolved.fully_counted("strong").spectrum.final_species
    hadrons = (name for name in final if resolved.spectrum.species[name].kind != "other")
    names = list(dict.fromkeys([*hadrons, *measured]))
    rows = []
    for name, mean in zip(names, corrected_yields([(resolved, names)])[0], strict=True):
        value, error = measured.get(name, (None, None))
        in_fit = name in inputs.fitted_species and bool(error)
        rows.append(YieldRow(*fit, name, matched_stage(name), mean, value, error, in_fit))
    return rows
