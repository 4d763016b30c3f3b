"""χ² of a model against measurements at several energies."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from qcm.analysis.energies import BLUR_LAW
from qcm.base.errors import InputError
from qcm.base.measured import Measurement
from qcm.base.numerics import least_squares
from qcm.base.numerics.precision import Array
from qcm.model.settings import ABOUT

LIMITS = {name: about.limits for name, about in ABOUT.items() if about.limits} | {
    "efficiency": (0, 1)
}


class Parameter(NamedTuple):
    """One fitted number: a setting that all energies share, or a setting at one energy."""

    setting: str
    energy: float | None = None  # None if all energies share it

    @property
    def limits(self) -> tuple[float, float]:
        return (LIMITS | BLUR_LAW)[self.setting]

    def __str__(self) -> str:
        return self.setting if self.energy is None else f"{self.setting} at {self.energy:g} GeV"


class Correlations(NamedTuple):
    """How the systematic errors and the inputs' errors are correlated between energies."""

    systematics: bool = False  # whether each observable's systematic errors move together
    inputs: Mapping[str, float] = {}  # the correlation of each input's errors


def data_covariance(points: Sequence[Measurement], correlated: bool) -> Array:
    """Return the covariance of the measured values, with the shape (points, points).

    If `correlated`, points of one source, class and quantity share their systematic errors.
    """
    errors = np.array([point.error or 0.0 for point in points])
    if not correlated:
        return np.diag(errors**2)
    series = [(p.source, p.centrality, p.quantity) for p in points]
    is_same = np.array([[a == b for a in series] for b in series])
    common = np.array([point.correlated_error for point in points])
    return np.where(is_same, np.outer(common, common), 0) + np.diag(errors**2 - common**2)


class Likelihood(ABC):
    """χ² of measured points as a function of the parameters. A subclass gives the predictions.

    `values` always has the shape (parameters,). The inputs are fixed quantities that have errors.
    Those errors enter the covariance to first order, at the values of the last call of `linearise`.
    """

    def __init__(
        self,
        points: Sequence[Measurement],
        parameters: Sequence[Parameter],
        correlations: Correlations,
        inputs: Sequence[str],
    ) -> None:
        self.points, self.parameters = points, parameters
        self.correlations, self.inputs = correlations, inputs
        self.measured = np.array([point.value for point in points])
        self.energies = np.array([point.sqrt_s_nn_gev for point in points])
        self.covariance = self.of_data = data_covariance(points, correlations.systematics)

    @abstractmethod
    def predictions(self, values: Array) -> Array: ...

    @abstractmethod
    def slopes(self, values: Array) -> Array:
        """Return the derivatives of the predictions, with the shape (points, parameters)."""

    @abstractmethod
    def along_inputs(self, values: Array) -> Array:
        """Return how far one standard error of each input moves each point: (points, inputs)."""

    def rows_of(self, parameter: Parameter) -> Array:
        """Return a mask of the points that this parameter can move."""
        return self.energies == (parameter.energy or self.energies)

    def input_shifts(self, values: Array) -> Array:
        """Return how far each independent part of the inputs' errors moves the predictions.

        The shape is (points, parts). Each input's error has one part that all energies share, and
        one part for each energy.
        """
        if not self.inputs:
            return np.zeros((len(self.points), 0))
        whole = self.along_inputs(values)
        shared = np.array([self.correlations.inputs.get(name, 0.0) for name in self.inputs])
        alone, energies = whole * np.sqrt(1 - shared), self.energies[:, None]
        by_energy = [np.where(energies == energy, alone, 0) for energy in np.unique(energies)]
        return np.hstack([whole * np.sqrt(shared), *by_energy])

    def linearise(self, values: Array) -> None:
        """Set the covariance to the data's plus that of the inputs' errors at these values."""
        moved = self.input_shifts(values)
        self.covariance = self.of_data + moved @ moved.T
        if not np.linalg.cond(self.covariance / np.outer(self.errors, self.errors)) < 1e12:
            raise InputError(
                "the points' covariance cannot be inverted: correlated systematic errors need "
                "statistical ones beside them, so give each point a statistical error"
            )

    @property
    def errors(self) -> Array:
        return np.sqrt(self.covariance.diagonal())

    def residuals(self, values: Array) -> Array:
        """Return the misses, decorrelated and in units of their errors.

        They are NaN if the model refuses the settings.
        """
        try:
            return least_squares.whitened(self.predictions(values) - self.measured, self.covariance)
        except InputError:
            return np.full(len(self.points), np.nan)

    def chi2(self, values: Array) -> float:
        return least_squares.chi2(self.residuals(values))

    def jacobian(self, values: Array) -> Array:
        """Return the derivatives of the residuals, with the shape (points, parameters)."""
        return least_squares.whitened(self.slopes(values), self.covariance)
