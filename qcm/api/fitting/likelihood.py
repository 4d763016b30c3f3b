"""χ² of a model against measurements at several energies."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from qcm.api.fitting.linear import Case, Direction, predicted, shifts
from qcm.api.model import Model, resolved, with_cuts
from qcm.api.settings import ABOUT
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError
from qcm.base.measured import YIELD, Measurement
from qcm.base.numerics import least_squares
from qcm.base.numerics.precision import Array

LIMITS = {name: about.limits for name, about in ABOUT.items() if about.limits} | {
    "efficiency": (0, 1)
}


class Setup(NamedTuple):
    """The model at one energy, and how far one standard error of each input moves its settings."""

    model: Model
    errors: Mapping[str, Direction] = {}


class Parameter(NamedTuple):
    setting: str
    energy: float | None = None  # None if all energies share it

    def __str__(self) -> str:
        return self.setting if self.energy is None else f"{self.setting} at {self.energy:g} GeV"


class Correlations(NamedTuple):
    """Between energies."""

    systematics: bool = False  # whether each observable's systematic errors move together
    inputs: Mapping[str, float] = {}  # the correlation of each input's errors


def data_covariance(points: Sequence[Measurement], correlated: bool) -> Array:
    errors = np.array([point.error or 0.0 for point in points])
    if not correlated:
        return np.diag(errors**2)
    series = [(p.source, p.centrality, p.quantity) for p in points]
    is_same = np.array([[a == b for a in series] for b in series])
    common = np.array([point.correlated_error for point in points])
    return np.where(is_same, np.outer(common, common), 0) + np.diag(errors**2 - common**2)


class Likelihood:
    """The inputs' errors enter the covariance linearly, at the values of the last `linearise`."""

    def __init__(
        self,
        points: Sequence[Measurement],
        setups: Mapping[float, Setup],
        parameters: Sequence[Parameter],
        correlations: Correlations,
        expansion: str | None = None,
    ) -> None:
        self.points, self.setups, self.parameters = points, setups, parameters
        self.correlations, self.expansion = correlations, expansion
        self.measured = np.array([point.value for point in points])
        self.covariance = self.of_data = data_covariance(points, correlations.systematics)
        self.inputs = list(dict.fromkeys(name for s in setups.values() for name in s.errors))
        self.on_step: Callable[[], object] = lambda: None  # called for each new gradient
        # A search, its check and its errors all ask at the same values.
        self._predicted = lru_cache(maxsize=8)(self._predict)
        self._slopes = lru_cache(maxsize=8)(self._differentiate)

    def model_at(self, energy: float, values: Array) -> Model:
        pairs = zip(self.parameters, values.tolist(), strict=True)
        own: dict[str, Any] = {p.setting: value for p, value in pairs if p.energy in (None, energy)}
        return replace(self.setups[energy].model, **own)

    def predictions(self, values: Array, searching: bool = True) -> Array:
        if searching:
            return self._predicted(tuple(values)).copy()
        return self._predict(tuple(values), searching=False)

    def slopes(self, values: Array) -> Array:
        """Of the predictions (rows) by the parameters (columns)."""
        return self._slopes(tuple(values)).copy()

    def input_shifts(self, values: Array) -> Array:
        """How far each of some independent errors (columns) moves the predictions.
        Each input has one error that all energies share, and one for each energy.
        """
        if not self.inputs:
            return np.zeros((len(self.points), 0))
        whole = self.along_inputs(values)
        shared = np.array([self.correlations.inputs.get(name, 0.0) for name in self.inputs])
        energies = np.array([[point.sqrt_s_nn_gev] for point in self.points])
        own = [np.where(energies == e, whole * np.sqrt(1 - shared), 0) for e in self.setups]
        return np.hstack([whole * np.sqrt(shared), *own])

    def along_inputs(self, values: Array) -> Array:
        """How far one standard error of each input (columns) moves the predictions."""
        directions = {
            energy: [setup.errors.get(name, {}) for name in self.inputs]
            for energy, setup in self.setups.items()
        }
        rows, cases = self._cases(values, directions)
        return _in_order(rows, shifts(cases, self.expansion))

    def linearise(self, values: Array) -> None:
        moved = self.input_shifts(values)
        self.covariance = self.of_data + moved @ moved.T
        if not np.linalg.cond(self.covariance / np.outer(self.errors, self.errors)) < 1e12:
            raise InputError("correlated systematic errors need statistical ones beside them")

    @property
    def errors(self) -> Array:
        return np.sqrt(self.covariance.diagonal())

    def residuals(self, values: Array) -> Array:
        """Independent, and in units of their errors. NaN where the model refuses the settings."""
        try:
            return least_squares.whitened(self.predictions(values) - self.measured, self.covariance)
        except InputError:
            return np.full(len(self.points), np.nan)

    def chi2(self, values: Array) -> float:
        return least_squares.chi2(self.residuals(values))

    def jacobian(self, values: Array) -> Array:
        """Of the residuals, by the parameters."""
        return least_squares.whitened(self.slopes(values), self.covariance)

    def _predict(self, values: tuple[float, ...], searching: bool = True) -> Array:
        rows, cases = self._cases(np.array(values), {})
        return _in_order(rows, predicted(cases, self.expansion, searching))

    def _differentiate(self, values: tuple[float, ...]) -> Array:
        self.on_step()
        directions = {
            energy: [
                {p.setting: 1.0} if p.energy in (None, energy) else {} for p in self.parameters
            ]
            for energy in self.setups
        }
        rows, cases = self._cases(np.array(values), directions)
        return _in_order(rows, shifts(cases, self.expansion))

    def _cases(
        self,
        values: Array,
        directions: Mapping[float, Sequence[Direction]],
    ) -> tuple[list[int], list[Case]]:
        """A case for each energy and window, and where their quantities are among the points."""
        models, groups = {e: self.model_at(e, values) for e in self.setups}, defaultdict(list)
        for place, point in enumerate(self.points):
            energy = point.sqrt_s_nn_gev
            groups[energy, _window(point, models[energy])].append(place)
        rows, cases = [], []
        for (energy, cuts), own in groups.items():
            model = models[energy] if cuts is None else with_cuts(models[energy], cuts)
            quantities = [self.points[place].quantity for place in own]
            cases.append(Case(model, quantities, directions.get(energy, ())))
            rows += own
        return rows, cases


def _window(point: Measurement, model: Model) -> Cuts | None:
    """The model's own cuts fill in what a cumulant's row does not state. Yields ignore them."""
    if not resolved(model).has_rapidities:
        return None
    if point.observable == YIELD:
        return point.cuts.for_yield
    return point.cuts.over(resolved(model).cuts)


def _in_order(rows: list[int], parts: list[Array]) -> Array:
    return np.concatenate(parts)[np.argsort(rows)]
