"""A model's predictions for the ratios that STAR measures, against the energy."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from qcm.analysis.band import band_of
from qcm.analysis.calibration import Calibration
from qcm.analysis.fits import FITTED
from qcm.analysis.inputs import PARTICIPANTS
from qcm.analysis.prediction import predict
from qcm.analysis.setup import Setup
from qcm.analysis.tangent import input_errors
from qcm.base.errors import warn
from qcm.base.measured import Measurement, Quantity
from qcm.studies.comparison.measurements import (
    OBSERVABLES,
    point_in_star_conditions,
    point_to_predict,
)

MODELS = ("paper", "poisson", "window")
_CALIBRATION_COLUMNS = [
    "z",
    "x",
    "efficiency",
    "window_fraction",
    "interpolated",
    "inputs_without_error",
]
COLUMNS = ["sqrt_s_nn_gev", "model", "particle", "observable", "value", "error"]
COLUMNS += [*_CALIBRATION_COLUMNS, "fitted"]
_COVARIANCE_COLUMNS = ["model", "particle", "observable", "first_gev", "second_gev", "covariance"]


class PredictionTables(NamedTuple):
    """The predictions and their covariances, as the workflow stores them for one model."""

    predictions: pd.DataFrame  # with the `COLUMNS`
    covariances: pd.DataFrame  # between a quantity's values at two energies, for its χ²

    @classmethod
    def joined(cls, parts: Sequence["PredictionTables"]) -> "PredictionTables":
        """Return the parts as one pair of tables, which are empty if there are no parts."""
        if not parts:
            return cls(pd.DataFrame(columns=COLUMNS), pd.DataFrame(columns=_COVARIANCE_COLUMNS))
        return cls._make(
            pd.concat(tables, ignore_index=True) for tables in zip(*parts, strict=True)
        )


def predict_curves(
    name: str, setup: Setup, energies: Iterable[float], quantities: Sequence[Quantity]
) -> PredictionTables:
    """Return a model's predictions in STAR's conditions, with the errors from its fit and inputs.

    `name` goes into the column `model`. An energy that the model refuses gets NaN and a warning.
    """
    points = [point_to_predict(*pair) for pair in product(energies, quantities)]
    predicted = predict(points, setup)
    for doubt in dict.fromkeys(doubt for doubts in predicted.doubts for doubt in doubts):
        warn(doubt)
    refused = predicted.dropna(subset="reason").drop_duplicates(["sqrt_s_nn_gev", "reason"])
    for row in refused.itertuples():
        warn(f"no '{name}' prediction at {row.sqrt_s_nn_gev:g} GeV: {row.reason}")

    band = band_of(predicted, setup)
    fitted = {quantity for fit in setup.fits for quantity in FITTED[fit]}
    is_fitted = np.array([point.quantity in fitted for point in points], bool)
    calibrated = pd.DataFrame(
        [_calibration_cells(calibration, setup) for calibration in predicted.calibration],
        columns=_CALIBRATION_COLUMNS,
    )
    table = predicted.assign(value=predicted.model, error=band.errors, model=name, **calibrated)
    table["fitted"] = is_fitted & predicted.tuned.notna()

    # The fit's errors come from the fitted points, so they count only for the other quantities.
    covariance = np.where(is_fitted[:, None], band.of_inputs, band.covariance)
    rows = [
        (name, *first.quantity, first.sqrt_s_nn_gev, second.sqrt_s_nn_gev, covariance[i, j])
        for (i, first), (j, second) in product(enumerate(points), repeat=2)
        if first.quantity == second.quantity
    ]
    return PredictionTables(table[COLUMNS], pd.DataFrame(rows, columns=_COVARIANCE_COLUMNS))


def _calibration_cells(calibration: Calibration | None, setup: Setup) -> tuple[object, ...]:
    """Return a prediction's cells for the `_CALIBRATION_COLUMNS`."""
    if not calibration:
        return np.nan, np.nan, np.nan, np.nan, "", ""
    model, collision = calibration.model, calibration.inputs_of
    interpolated = setup.inputs.yield_inputs(collision).interpolated
    with_n_part = setup.inputs.measured_at(PARTICIPANTS, collision.energy, calibration.dataset)
    interpolated += [] if collision.energy in with_n_part else [PARTICIPANTS]
    unknown = sorted(name for name, error in input_errors(calibration, setup).items() if not error)
    settings = model.z, model.x, calibration.proton_factor, model.window_fraction or np.nan
    return *settings, ", ".join(interpolated), ", ".join(unknown)


def unfitted_predictions(setup: Setup, energy: float) -> pd.DataFrame:
    """Return the `OBSERVABLES` at one energy for each of the `MODELS`, which have no fit."""
    tables = (
        predict_curves(name, setup.giving({"fluctuations": name}), [energy], OBSERVABLES)
        for name in MODELS
    )
    return PredictionTables.joined(list(tables)).predictions


def as_curves(predictions: pd.DataFrame) -> list[Measurement]:
    """Return predictions in the form of the published baselines, with the model as the source."""
    return [
        point_in_star_conditions(
            p.model, p.sqrt_s_nn_gev, (p.particle, p.observable), p.value, p.error
        )
        for p in predictions.itertuples()
    ]
