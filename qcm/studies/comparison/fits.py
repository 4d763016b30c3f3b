"""The main fits to STAR's ratios, and the table that has a row for each variant of a fit."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from qcm.analysis.calibration import calibrate
from qcm.analysis.chi2 import chi2_of
from qcm.analysis.energies import blur_at
from qcm.analysis.fits import Fit
from qcm.analysis.prediction import predict
from qcm.analysis.setup import Setup
from qcm.analysis.size import fit_size
from qcm.base.errors import InputError, warn
from qcm.base.measured import Collision, Measurement
from qcm.base.numerics.least_squares import p_value
from qcm.model.model import resolve
from qcm.model.settings import DEFAULTS
from qcm.studies.comparison.energy_fit import MAIN, MAIN_VARIANTS, EnergyFit, FitInputs, Variant
from qcm.studies.comparison.measurements import at_matching_energies

_COLUMNS = {"blur_scale": "blur"}  # where a released column has another name than its setting
NOT_MADE = "this fit cannot be made"


class VariantRow(NamedTuple):
    """The result of one variant of a fit. If the fit could not be made, `notes` says why."""

    variant: str
    settings: Mapping[str, float]  # each with its error, and the correlation of the first two
    points: int
    chi2_of_fit: float  # with the errors as the variant treats them
    chi2: Mapping[str, float]  # of each observable, with the data's errors alone
    notes: str
    degrees_of_freedom: int = 0
    p_value: float = math.nan


def main_fits(inputs: FitInputs) -> list[Fit]:
    """Return those of the three fits that can be made, and warn of their problems."""
    fits = []
    for name, variant in MAIN_VARIANTS.items():
        if isinstance(energy_fit := fit_or_reason(name, inputs, variant), str):
            warn(f"the model '{name}': {energy_fit}")
            continue
        for problem in energy_fit.problems:
            warn(f"the fit of the model '{name}': {problem}")
        fits.append(energy_fit.with_spread())
    return fits


def fit_or_reason(
    name: str, inputs: FitInputs, variant: Variant, **options: Any
) -> EnergyFit | str:
    """Return the fit, or a text that says why it cannot be made. `options` go to `EnergyFit`."""
    try:
        return EnergyFit(name, inputs, variant, **options)
    except InputError as cause:
        return f"{NOT_MADE}: {cause}"


def variant_row(
    variant: Variant,
    energy_fit: EnergyFit | str,
    groups: Mapping[str, list[Measurement]],
    names: Sequence[str],
) -> VariantRow:
    """Return one row of the table of fits: a variant's fitted settings and its χ².

    `energy_fit` is the fit, or the reason why it failed. `names` are the settings that the table
    shows, and each of the `groups` of points gets a column of χ².
    """
    return fit_row(
        variant.name, energy_fit if isinstance(energy_fit, str) else energy_fit.setup, groups, names
    )


def fit_row(
    variant: str, setup: Setup | str, groups: Mapping[str, list[Measurement]], names: Sequence[str]
) -> VariantRow:
    """Return the table's row for the one fit in `setup`.

    If the fit could not be made, `setup` is the reason, and the row has NaN for its results.
    `names` are the settings that the table shows. Each of the `groups` of points gets a column of
    χ².
    """
    if isinstance(setup, str):
        unknown = {f"chi2 {name}": math.nan for name in (*groups, "yields")}
        return VariantRow(
            variant, _setting_cells(names, {}, {}, math.nan), 0, math.nan, unknown, setup
        )
    (fit,) = setup.fits.values()
    values, errors = {**DEFAULTS, **fit.settings}, fit.errors
    correlation = math.nan
    if len(errors) > 1:
        correlation = float(fit.covariance[0, 1] / math.prod(list(errors.values())[:2]))
    if "blur_slope" in fit.values:
        values["blur_scale"], errors["blur_scale"] = _blur_at_beam_rapidity_three(fit)
    _, points, chi2, freedom, notes, _ = fit.quality
    cells, by_group = (
        _setting_cells(names, values, errors, correlation),
        _chi2_by_group(setup, groups),
    )
    return VariantRow(
        variant, cells, points, chi2, by_group, notes, freedom, p_value(chi2, freedom)
    )


def _setting_cells(
    names: Sequence[str], values: Mapping[str, Any], errors: Mapping[str, float], correlation: float
) -> dict[str, float]:
    cells = {}
    for name in names:
        column = _COLUMNS.get(name, name)
        cells[column] = float(values.get(name, math.nan))
        cells[f"{column}_error"] = errors.get(name, math.nan)
    return cells | {"correlation": correlation}


def _blur_at_beam_rapidity_three(fit: Fit) -> tuple[float, float]:
    """Return the blur at y_b = 3 and its error, from the fitted slope and onset.

    The table shows this value whichever law of the blur is fitted.
    """
    gradient = np.array([3 - fit.values["blur_onset"], -fit.values["blur_slope"]])
    return blur_at(fit.values, 3), math.sqrt(abs(gradient @ fit.covariance @ gradient))


def _chi2_by_group(setup: Setup, groups: Mapping[str, list[Measurement]]) -> dict[str, float]:
    """Return χ² of each group and of the yields, with the data's errors alone."""
    (fit,) = setup.fits.values()
    points = {
        name: at_matching_energies(group, fit.quality.energies) for name, group in groups.items()
    }
    predicted = predict(
        [point for group in points.values() for point in group], setup, searching=True
    )
    group_of = np.repeat(list(points), list(map(len, points.values())))
    chi2 = {f"chi2 {name}": chi2_of(predicted[group_of == name]) for name in points}
    chi2["chi2 yields"] = 0.0
    for collision in map(Collision, fit.quality.energies):
        if not (yields := setup.inputs.yield_inputs(collision)).interpolated:
            resolved = resolve(calibrate(collision, setup, ()).model)
            chi2["chi2 yields"] += fit_size(resolved, yields).chi2
    return chi2


def with_ranges(
    table: pd.DataFrame, variants: Sequence[Variant], names: Sequence[str]
) -> pd.DataFrame:
    """Return a table of `VariantRow`s with each setting's systematic range in its first row.

    The range is over the main fit and the variants with `is_systematic`, as far as they could be
    made. It goes into the columns ``NAME_low`` and ``NAME_high``.
    """
    alike = {MAIN, *(variant.name for variant in variants if variant.is_systematic)}
    counted, table = table[table.variant.isin(alike) & (table.points > 0)], table.copy()
    for column in (_COLUMNS.get(name, name) for name in names):
        table.loc[0, f"{column}_low"] = counted[column].min()
        table.loc[0, f"{column}_high"] = counted[column].max()
    return table
