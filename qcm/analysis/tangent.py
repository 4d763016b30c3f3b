"""How predictions move with a fit's numbers and with the measured inputs, to first order."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from qcm.analysis.calibration import Calibration, calibrate
from qcm.analysis.datasets import dataset_at
from qcm.analysis.energies import at_beam_energy
from qcm.analysis.inputs import UNCERTAIN
from qcm.analysis.prediction import predict
from qcm.analysis.setup import Setup
from qcm.analysis.size import fit_size
from qcm.base.errors import InputError
from qcm.base.measured import Collision, Measurement
from qcm.base.numerics.precision import Array
from qcm.model.model import resolve

# The step of each uncertain input, in standard errors. Each sign lowers the protons' factor, which
# must not exceed 1.
_INPUT_STEPS = dict(zip(UNCERTAIN, (-0.05, 0.05, -0.05), strict=True))
_STEP = 2e-3
_POWERS = {"blur": 2}  # predictions are nearly linear in this power of a setting


class _Step(NamedTuple):
    """A setup in which one setting or input has moved a little."""

    name: str
    size: float
    setup: Setup


class Tangent(NamedTuple):
    """Predictions and their derivatives, at some values of the fitted numbers.

    A point whose calculation failed has a text in `reasons`, and NaN in `by_inputs`.
    """

    points: Sequence[Measurement]
    numbers: Mapping[str, float]
    values: Array
    slopes: Mapping[str, Array]  # (points,), by each setting that follows from the numbers
    by_inputs: Array  # (points, inputs), for one standard error of each
    reasons: Sequence[str]

    @classmethod
    def of(
        cls,
        points: Sequence[Measurement],
        setup: Setup,
        numbers: Mapping[str, float],
        with_inputs: bool = True,
    ) -> "Tangent":
        """Predict the points, and differentiate by recalibrating with small steps.

        `numbers` are the fitted numbers of the setup's fit. Without `with_inputs`, the derivatives
        by the measured inputs are left at 0.
        """
        centre = predict(points, setup, searching=True)
        values, reasons = centre.model.to_numpy(float), centre.reason.fillna("").tolist()
        steps: dict[Collision, list[_Step]] = {}
        moves: list[tuple[int, _Step]] = []
        for row, (point, calibration) in enumerate(zip(points, centre.calibration, strict=True)):
            try:
                if not reasons[row] and point.collision not in steps:
                    steps[point.collision] = _steps(
                        point.collision, calibration, setup, numbers, with_inputs
                    )
            except InputError as cause:
                reasons[row] = str(cause)
            moves += [] if reasons[row] else [(row, step) for step in steps[point.collision]]

        moved = predict([points[row] for row, _ in moves], [s.setup for _, s in moves], True)
        slopes = {
            name: np.zeros(len(points)) for name in (*_linear_settings(numbers, 10), *UNCERTAIN)
        }
        for (row, step), value, reason in zip(
            moves, moved.model, moved.reason.fillna(""), strict=True
        ):
            slopes[step.name][row] = (value - values[row]) / step.size
            reasons[row] = reasons[row] or reason
        by_inputs = np.transpose([slopes.pop(name) for name in UNCERTAIN])
        by_inputs[np.array(list(map(bool, reasons)), bool)] = np.nan
        return cls(points, numbers, values, slopes, by_inputs, reasons)

    def only(self, is_kept: Array) -> "Tangent":
        """Return the tangent of the points at which the mask `is_kept` is true."""
        rows = np.flatnonzero(is_kept).tolist()
        return Tangent(
            [self.points[row] for row in rows],
            self.numbers,
            self.values[rows],
            {name: slopes[rows] for name, slopes in self.slopes.items()},
            self.by_inputs[rows],
            [self.reasons[row] for row in rows],
        )

    def at(self, numbers: Array) -> Array:
        """Return the predictions at other values of the fitted numbers."""
        named, predictions = (
            dict(zip(self.numbers, numbers.tolist(), strict=True)),
            self.values.copy(),
        )
        for row, point in enumerate(self.points):
            there, here = (
                _linear_settings(each, point.sqrt_s_nn_gev) for each in (named, self.numbers)
            )
            predictions[row] += sum(
                (there[name] - here[name]) * self.slopes[name][row] for name in here
            )
        return predictions

    def by_numbers(self, numbers: Array) -> Array:
        """Return the derivatives of the predictions (rows) by the fitted numbers (columns)."""
        from scipy.optimize import approx_fprime

        if not len(numbers):
            return np.zeros((len(self.points), 0))
        return np.reshape(approx_fprime(numbers, self.at), (-1, len(numbers)))


def _linear_settings(numbers: Mapping[str, float], energy: float) -> dict[str, float]:
    """Return the settings that these numbers give at an energy, raised to their `_POWERS`."""
    settings = at_beam_energy(numbers, energy)
    return {name: value ** _POWERS.get(name, 1) for name, value in settings.items()}


def _steps(
    collision: Collision,
    calibration: Calibration,
    setup: Setup,
    numbers: Mapping[str, float],
    with_inputs: bool,
) -> list[_Step]:
    """Return a step for each fitted setting that is used, and for each input with an error."""
    steps = []
    for name, value in _linear_settings(numbers, calibration.inputs_of.energy).items():
        if name in calibration.origins:
            size = math.copysign(_STEP, 0.5 - value)  # away from the nearer end of the range
            moved = {name: (value + size) ** (1 / _POWERS.get(name, 1))}
            steps.append(_Step(name, size, setup.giving(moved)))
    for name, error in input_errors(calibration, setup).items() if with_inputs else ():
        if error:
            steps.append(
                _Step(
                    name,
                    _INPUT_STEPS[name],
                    _with_input_moved(collision, calibration, setup, name, error),
                )
            )
    return steps


def _with_input_moved(
    collision: Collision, calibration: Calibration, setup: Setup, name: str, error: float
) -> Setup:
    """Return the setup with the input `name`, of relative error `error`, moved by its step.

    In a model without rapidities, a step of p̄/p moves z and leaves x as it is.
    """
    moved, model = setup.scaled(name, 1 + _INPUT_STEPS[name] * error), calibration.model
    if name != "z" or setup.policy.assumed_factor or resolve(model).has_rapidities:
        return moved
    return moved.giving({"z": calibrate(collision, moved, ()).model.z, "x": model.x})


def input_errors(calibration: Calibration, setup: Setup) -> dict[str, float | None]:
    """Return each uncertain input's relative error, or None where the tables give none.

    The error of the counted protons is always the latest data set's, even for a calibration with an
    earlier one.
    """
    collision, inputs = calibration.inputs_of, setup.inputs
    measured = inputs.yield_inputs(collision)
    latest = dataset_at(collision.energy, calibration.dataset.system)
    counted = inputs.counted_near(collision, latest)[0]
    of_size = None
    if "x" in calibration.origins:
        z = None if "z" in calibration.origins else calibration.model.z
        size = fit_size(
            resolve(calibration.model), measured, z, inputs.ratio_cuts(collision.energy)
        )
        of_size = size.x_error / size.x
    of_ratio = measured.ratio_error and measured.ratio_error / measured.ratio
    of_counted = counted.error and counted.error / counted.value
    return dict(zip(UNCERTAIN, (of_ratio, of_size, of_counted), strict=True))
