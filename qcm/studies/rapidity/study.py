"""The variants of the `rapidity` model's fit, and what the main one predicts for STAR."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import pandas as pd

from qcm.analysis.calibration import Calibration, calibrate
from qcm.analysis.datasets import usual_cuts
from qcm.analysis.fits import RAPIDITY, UNSELECTED, Fits
from qcm.base.cuts import Cuts
from qcm.base.measured import Collision
from qcm.model.model import resolve
from qcm.physics.observables.statistics import means
from qcm.studies.comparison.bes2 import PredictionTables, predict_curves
from qcm.studies.comparison.energy_fit import MAIN, STARTS, FitInputs, Variant
from qcm.studies.comparison.fits import NOT_MADE, VariantRow, fit_or_reason, fit_row, variant_row
from qcm.studies.comparison.measurements import (
    BEST_MEASURED,
    OTHER_SPECIES,
    PAPERS_RATIOS,
    compared_points,
)

NAME = RAPIDITY
SHOWN = [*STARTS[UNSELECTED], *STARTS[NAME]]
NO_SELECTION = Variant("no selection")
WITH_INPUTS = Variant("with the inputs' errors", is_systematic=True)
WIDER_PAIRS = Variant(
    "pair_spread 0.6", {"pair_spread": 0.6}, input_errors=False, is_systematic=True
)
ASSUMPTIONS = (NO_SELECTION, WITH_INPUTS, WIDER_PAIRS)
_SETTINGS = (
    *("z", "x", "n_part", "n_part_variance", "source_width", "blur", "temperature", "flow"),
    *("charge_fraction", "efficiency", "flow_exponent"),
    *("estimator", "estimator_efficiency", "sigma_nn"),
)


class SettingsRow(NamedTuple):
    """The fitted model's settings at one energy. The efficiency is that of p and p̄."""

    sqrt_s_nn_gev: float
    settings: Mapping[str, float | str]


class ShareRow(NamedTuple):
    """The share of a species' particles at |y| < 0.5 that are inside STAR's cuts."""

    sqrt_s_nn_gev: float
    species: str
    cuts: str
    share: float


class RapidityTables(NamedTuple):
    """The study's tables. Each field is written to the rule's output of the same name."""

    predictions: pd.DataFrame
    covariances: pd.DataFrame
    fits: list[VariantRow]
    settings: list[SettingsRow]
    shares: list[ShareRow]


def study(inputs: FitInputs, fits: Fits) -> RapidityTables:
    """Return the predictions of the stored main fit, and fit the variant with the inputs' errors.

    If there is no main fit, only the table `fits` has rows.
    """
    groups, fit = compared_points(inputs.data), fits.get(NAME)
    # Starting at the main fit's values lets this fit and the error band share their calibrations.
    with_inputs = fit_or_reason(NAME, inputs, WITH_INPUTS, start=fit and fit.values)
    rows = [
        _main_row(MAIN, NAME, inputs, fits),
        variant_row(WITH_INPUTS, with_inputs, groups, SHOWN),
    ]
    if not fit:
        return RapidityTables(*PredictionTables.joined([]), rows, [], [])
    setup, energies = inputs.setup_with(fit), fit.quality.energies
    tables = predict_curves(NAME, setup, energies, [*BEST_MEASURED, *PAPERS_RATIOS, *OTHER_SPECIES])
    calibrations = [calibrate(Collision(energy), setup) for energy in energies]
    shares = [row for calibration in calibrations for row in _shares(calibration)]
    return RapidityTables(*tables, rows, list(map(_settings_row, calibrations)), shares)


def rows_under_other_assumptions(inputs: FitInputs, fits: Fits) -> list[VariantRow]:
    """Return the rows of the stored fit without a selection, and of a new fit with wider pairs."""
    wider = fit_or_reason(NAME, inputs, WIDER_PAIRS)
    return [
        _main_row(NO_SELECTION.name, UNSELECTED, inputs, fits),
        variant_row(WIDER_PAIRS, wider, compared_points(inputs.data), SHOWN),
    ]


def _main_row(variant: str, name: str, inputs: FitInputs, fits: Fits) -> VariantRow:
    """Return the row of the stored fit `name`, listed as this `variant`."""
    reason = f"{NOT_MADE}; the log of the rule tabulate_fit says why"
    setup = inputs.setup_with(fits[name]) if name in fits else reason
    return fit_row(variant, setup, compared_points(inputs.data), SHOWN)


def _settings_row(calibration: Calibration) -> SettingsRow:
    settings = {name: getattr(calibration.model, name) for name in _SETTINGS}
    settings["efficiency"] = calibration.proton_factor
    return SettingsRow(calibration.inputs_of.energy, settings)


def _shares(calibration: Calibration) -> Iterator[ShareRow]:
    resolved = resolve(calibration.model).with_selection(None)
    species = {"p": "net-proton", "K+": "net-kaon", "Lambda": "net-lambda"}
    wholes = means(resolved.with_cuts(Cuts(y_max=0.5)), list(species))
    for (name, observable), whole in zip(species.items(), wholes, strict=True):
        cuts = usual_cuts((observable, "C1"))
        (inside,) = means(resolved.with_cuts(cuts), [name])
        yield ShareRow(calibration.inputs_of.energy, name, str(cuts), inside / whole)
