"""The band: the errors of predictions, from the errors of the fit and of the measured inputs."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from qcm.analysis.fits import Fit
from qcm.analysis.inputs import UNCERTAIN
from qcm.analysis.setup import Setup
from qcm.analysis.tangent import Tangent
from qcm.base.measured import CENTRAL, Collision
from qcm.base.numerics.precision import Array


class Band(NamedTuple):
    """The covariances between the rows of a prediction, each of shape (rows, rows).

    The variance of a row that has no predicted value is NaN.
    """

    covariance: Array
    of_inputs: Array  # the part that the inputs would give if they did not move the fit

    @property
    def errors(self) -> Array:
        return np.sqrt(np.maximum(self.covariance.diagonal(), 0))


def band_of(predicted: pd.DataFrame, setup: Setup) -> Band:
    """Return the covariance of these predictions, from the errors of the fit and the inputs.

    The errors of an energy's inputs move the predictions at that energy directly. They also move
    the fit, and through the fit the predictions at all energies.
    """
    covariance, of_inputs = np.zeros((2, len(predicted), len(predicted)))
    is_predicted = predicted.model.notna().to_numpy()
    covariance[~is_predicted, ~is_predicted] = np.nan
    fits = [
        calibration.fit.name if calibration and calibration.fit else ""
        for calibration in predicted.calibration
    ]
    for name in dict.fromkeys(fits):
        rows = np.flatnonzero(is_predicted & (np.array(fits) == name))
        block = np.ix_(rows, rows)
        covariance[block], of_inputs[block] = _band_of_one_fit(predicted.iloc[rows], setup, name)
    return Band(covariance, of_inputs)


def _band_of_one_fit(predicted: pd.DataFrame, setup: Setup, name: str) -> Band:
    """Return the band of rows that all use the fit `name`, or no fit if the name is empty."""
    fit = setup.fits.get(name)
    numbers = fit.values if fit else {}
    tangent = Tangent.of(list(predicted.point), setup, numbers)
    collisions = [calibration.inputs_of for calibration in predicted.calibration]
    share_inputs = np.array([[a[:2] == b[:2] for a in collisions] for b in collisions], bool)
    of_inputs = share_inputs * (tangent.by_inputs @ tangent.by_inputs.T)
    if not fit or not collisions:
        return Band(of_inputs, of_inputs)

    by_numbers = tangent.by_numbers(np.array(list(numbers.values())))
    # The covariance of each prediction's direct move with the fitted numbers.
    pairs = zip(collisions, tangent.by_inputs, strict=True)
    shared = np.array(
        [_shifts_of_fitted_numbers(fit, collision) @ moves for collision, moves in pairs]
    )
    through_fit = by_numbers @ _whole_covariance(fit) @ by_numbers.T
    return Band(of_inputs + through_fit + shared @ by_numbers.T + by_numbers @ shared.T, of_inputs)


def _whole_covariance(fit: Fit) -> Array:
    """Return the covariance of the fitted numbers, from the data and from the inputs."""
    if not fit.spread:
        return np.where(np.isfinite(fit.covariance), fit.covariance, 0)
    return fit.spread.by_data + sum(moves @ moves.T for moves in fit.spread.by_inputs.values())


def _shifts_of_fitted_numbers(fit: Fit, collision: Collision) -> Array:
    """Return how far one standard error of each input of a collision moves the fitted numbers.

    The shape is (numbers, inputs). Between the fit's energies the shifts are interpolated, as the
    inputs are. They are 0 outside those energies, and for classes other than 0-5%, whose inputs did
    not enter the fit.
    """
    moves = np.zeros((len(fit.values), len(UNCERTAIN)))
    if fit.spread and collision.centrality == CENTRAL:
        energies = sorted(fit.spread.by_inputs)
        for energy, alone in zip(energies, np.eye(len(energies)), strict=True):
            share = np.interp(math.log(collision.energy), np.log(energies), alone, 0, 0)
            moves += share * fit.spread.by_inputs[energy]
    return moves
