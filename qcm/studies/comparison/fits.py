"""The variants of a fit to all energies, and a row of results for each."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain, compress
from typing import Any, NamedTuple

import numpy as np

from qcm.analysis.energies import blur_at
from qcm.analysis.shipped import FittedSetting
from qcm.analysis.size import fit_size
from qcm.api.fitting.minimum import minimise
from qcm.base.errors import InputError, warn
from qcm.base.measured import Collision, Measurement
from qcm.base.numerics import least_squares
from qcm.model.model import resolved
from qcm.model.settings import DEFAULTS
from qcm.storage.rows import Columns
from qcm.studies.comparison.bes2 import BEST_MEASURED
from qcm.studies.comparison.energy_fit import (
    GOLD,
    MAIN,
    STARTS,
    EnergyFit,
    FitInputs,
    Variant,
    at_own_energies,
)
from qcm.studies.comparison.recipe import predicted

COLUMNS = {"blur_scale": "blur"}  # where a released column has another name than its setting
# These differ only in their errors.
ERROR_TREATMENTS = (
    MAIN,
    Variant("data's errors alone", input_errors=False, is_systematic=True),
    Variant("inputs correlated by 0.8", input_correlation=0.8, is_systematic=True),
    Variant("correlated systematics", correlated=True, is_systematic=True),
)


class FitRow(NamedTuple):
    variant: str
    settings: Mapping[str, float]  # each with its error, and the correlation of the first two
    points: int
    chi2_of_fit: float  # with the variant's own errors
    chi2: Mapping[str, float]  # of each observable, with the data's errors alone
    notes: str
    degrees_of_freedom: int = 0
    p_value: float = math.nan


def attempted(model: str, inputs: FitInputs, variant: Variant, **options: Any) -> EnergyFit | str:
    """The fit, or why it cannot be made. Only the main fit's problems are warnings."""
    try:
        fit = EnergyFit(model, inputs, variant, **options)
    except InputError as cause:
        if variant.name == MAIN.name:
            warn(f"no fit of the {model} model: {cause}")
        return f"this fit cannot be made: {cause}"
    for problem in [*fit.left_out, *fit.minimum.problems] if variant.name == MAIN.name else ():
        warn(f"the fit of the {model} model: {problem}")
    return fit


def with_other_errors(model: str, inputs: FitInputs) -> list[EnergyFit | str]:
    """One for each of `ERROR_TREATMENTS`. The others start from the main fit's tangents."""
    fits = [main := attempted(model, inputs, MAIN)]
    if isinstance(main, str):
        return fits * len(ERROR_TREATMENTS)
    for variant in ERROR_TREATMENTS[1:]:
        near = variant.likelihood(main.likelihood.tangents)
        start = near.named(minimise(near, main.minimum.values).values)
        fits.append(attempted(model, inputs, variant, start=start))
    return fits


def compared_points(data: Sequence[Measurement]) -> dict[str, list[Measurement]]:
    """STAR's, by observable."""
    return {
        " ".join(q): [p for p in data if (p.quantity, p.source) == (q, s)]
        for q, s in BEST_MEASURED.items()
    }


def fit_row(
    variant: Variant,
    fit: EnergyFit | str,
    groups: Mapping[str, list[Measurement]],
    names: Sequence[str],
) -> FitRow:
    """`names` are the settings that the table shows."""
    values, errors = dict.fromkeys(names, math.nan), dict.fromkeys(names, math.nan)
    if isinstance(fit, EnergyFit):
        values = {**DEFAULTS, **fit.recipe.settings}
        errors |= zip(fit.values, fit.minimum.errors.tolist(), strict=True)
        if "blur_slope" in fit.values:
            values["blur_scale"], errors["blur_scale"] = _blur_at_three(fit)
    settings = {
        COLUMNS.get(name, name) + ending: float(own.get(name, math.nan))
        for name in names
        for ending, own in (("", values), ("_error", errors))
    } | {"correlation": math.nan}
    if isinstance(fit, str):
        unknown = {f"chi2 {name}": math.nan for name in (*groups, "yields")}
        return FitRow(variant.name, settings, 0, math.nan, unknown, fit)
    found, notes = fit.minimum, "; ".join([*fit.left_out, *fit.minimum.problems])
    if len(fit.values) > 1:
        settings["correlation"] = float(found.covariance[0, 1] / found.errors[:2].prod())
    summary = len(fit.likelihood.points), found.chi2, _chi2_of_each(fit, groups), notes
    return FitRow(variant.name, settings, *summary, found.degrees_of_freedom, found.p_value)


def _blur_at_three(fit: EnergyFit) -> tuple[float, float]:
    """The table's `blur` is that at y_b = 3, whichever law is fitted."""
    gradient = np.array([3 - fit.values["blur_onset"], -fit.values["blur_slope"]])
    return blur_at(fit.values, 3), math.sqrt(abs(gradient @ fit.minimum.covariance @ gradient))


def _chi2_of_each(fit: EnergyFit, groups: Mapping[str, list[Measurement]]) -> dict[str, float]:
    """With the data's errors alone."""
    own = {name: at_own_energies(points, fit.energies) for name, points in groups.items()}
    values = iter(predicted([fit.recipe], [*chain(*own.values())])[0])
    chi2 = {
        f"chi2 {name}": least_squares.chi2([(next(values) - p.value) / p.error for p in points])
        for name, points in own.items()
    } | {"chi2 yields": 0.0}
    for collision in map(Collision, fit.energies):
        if not (inputs := fit.recipe.survey.yield_inputs(collision)).interpolated:
            chi2["chi2 yields"] += fit_size(resolved(fit.recipe.model(collision)), inputs).chi2
    return chi2


def with_ranges(table: Columns, variants: Sequence[Variant], names: Sequence[str]) -> Columns:
    """A table of `FitRow`s. Its first row gains the range of each of these settings over the fits
    of the same model."""
    alike = {MAIN.name, *(variant.name for variant in variants if variant.is_systematic)}
    rows = zip(table["variant"], table["points"], strict=True)
    is_counted = [name in alike and points > 0 for name, points in rows]
    ranges, empty = dict[str, list[float | None]](), [None] * (len(is_counted) - 1)
    for name in (COLUMNS.get(name, name) for name in names):
        values = list(compress(table[name], is_counted)) or [math.nan]
        ranges |= {f"{name}_low": [min(values), *empty], f"{name}_high": [max(values), *empty]}
    return {**table, **ranges}


def fitted_settings(model: str, table: Columns) -> list[FittedSetting]:
    """From the first of a table's `FitRow`s. There are none if that fit could not be made."""
    columns = {name: COLUMNS.get(name, name) for name in STARTS[model]}
    found = {name: (table[own][0], table[f"{own}_error"][0]) for name, own in columns.items()}
    held = {name: (value, None) for name, value in GOLD.items()}
    return [
        FittedSetting(model, n, *own) for n, own in (found | held).items() if table["points"][0]
    ]
