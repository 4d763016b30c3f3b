"""χ² of a model against measurements at several energies."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from qcm.api.model import Model, resolved
from qcm.api.settings import ABOUT
from qcm.base.errors import InputError
from qcm.base.measured import Measurement
from qcm.base.numerics import least_squares
from qcm.base.numerics.precision import Array
from qcm.physics.observables.table_quantities import Quantity, values_of

LIMITS = {name: about.limits for name, about in ABOUT.items() if about.limits} | {
    "efficiency": (0, 1)
}
_STEP = 1e-5  # for derivatives, relative to the setting or to 0.1


class Setup(NamedTuple):
    """The model at one energy, and the errors of its inputs.

    Each source of error says how far one standard error of it moves each setting.
    """

    model: Model
    errors: Sequence[Mapping[str, float]] = ()


class Parameter(NamedTuple):
    setting: str
    energy: float | None = None  # None if all energies share it

    def __str__(self) -> str:
        return self.setting if self.energy is None else f"{self.setting} at {self.energy:g} GeV"


class Case(NamedTuple):
    """Quantities of a model, and the directions in which its settings are to be moved."""

    model: Model
    quantities: Sequence[Quantity]
    directions: Sequence[Mapping[str, float]] = ()


def predicted(
    cases: Sequence[Case], expansion: str | None = None, searching: bool = True
) -> list[Array]:
    """`expansion` takes the place of the models' own."""
    points = [resolved(case.model) for case in cases]
    points = [replace(point, expansion=expansion) if expansion else point for point in points]
    wanted = [(point, case.quantities) for point, case in zip(points, cases, strict=True)]
    return values_of(wanted, searching)


def shifts(cases: Sequence[Case], expansion: str | None = None) -> list[Array]:
    """For each case, the linear change of each quantity (rows) along each direction (columns)."""
    moves = [[_nudged(case.model, direction) for direction in case.directions] for case in cases]
    every = [
        case._replace(model=model)
        for case, own in zip(cases, moves, strict=True)
        for model in (case.model, *(moved for moved, _ in own))
    ]
    values, found = iter(predicted(every, expansion)), []
    for own in moves:
        centre = next(values)
        columns = [(next(values) - centre) / step for _, step in own]
        found.append(np.array(columns).reshape(len(own), len(centre)).T)
    return found


def _nudged(model: Model, direction: Mapping[str, float]) -> tuple[Model, float]:
    """A small step along the direction, or against it where a range ends."""
    now = {name: getattr(model, name) for name in direction}
    size = max((abs(d) / max(abs(now[name]), 0.1) for name, d in direction.items()), default=0)

    def moved(step: float) -> tuple[Model, float]:
        return replace(model, **{name: now[name] + step * d for name, d in direction.items()}), step

    try:
        return moved(_STEP / (size or 1))
    except InputError:
        return moved(-_STEP / (size or 1))


class Likelihood:
    """The inputs' errors enter the covariance linearly, at the values of the last `linearise`."""

    def __init__(
        self,
        points: Sequence[Measurement],
        setups: Mapping[float, Setup],
        parameters: Sequence[Parameter],
        correlated: bool,
        expansion: str | None = None,
    ) -> None:
        self.expansion = expansion
        self.points, self.setups, self.parameters = points, setups, parameters
        self.measured = np.array([point.value for point in points])
        energies = np.array([point.sqrt_s_nn_gev for point in points])
        self._rows = {energy: np.flatnonzero(energies == energy).tolist() for energy in setups}
        self._own = {
            e: [n for n, p in enumerate(parameters) if p.energy in (None, e)] for e in setups
        }
        self._quantities = {e: [points[n].quantity for n in rows] for e, rows in self._rows.items()}
        stat, sys = np.array([(p.stat or 0.0, p.sys or 0.0) for p in points]).T
        series = [(p.source, p.centrality, p.particle, p.observable) for p in points]
        shared = (
            np.array([[a == b for a in series] for b in series])
            if correlated
            else np.eye(len(points))
        )
        self._of_data = np.diag(stat**2) + shared * np.outer(sys, sys)
        self.covariance = self._of_data

    def model_at(self, energy: float, values: Array) -> Model:
        own: dict[str, Any] = {
            self.parameters[n].setting: float(values[n]) for n in self._own[energy]
        }
        return replace(self.setups[energy].model, **own)

    def predictions(self, values: Array, searching: bool = True) -> Array:
        cases = [Case(self.model_at(e, values), self._quantities[e]) for e in self.setups]
        found, each = np.empty(len(self.points)), predicted(cases, self.expansion, searching)
        for rows, own in zip(self._rows.values(), each, strict=True):
            found[rows] = own
        return found

    def linearise(self, values: Array) -> None:
        self.covariance = self._of_data.copy()
        cases = [
            Case(self.model_at(e, values), self._quantities[e], s.errors)
            for e, s in self.setups.items()
        ]
        for rows, own in zip(self._rows.values(), shifts(cases, self.expansion), strict=True):
            self.covariance[np.ix_(np.array(rows), np.array(rows))] += own @ own.T
        try:
            np.linalg.cholesky(self.covariance)
        except np.linalg.LinAlgError:
            raise InputError(
                "correlated systematic errors need statistical ones beside them"
            ) from None

    def residuals(self, values: Array) -> Array:
        """Independent, and in units of their errors."""
        return least_squares.whitened(self.predictions(values) - self.measured, self.covariance)

    def chi2(self, values: Array) -> float:
        return least_squares.chi2(self.residuals(values))

    def jacobian(self, values: Array) -> Array:
        """Of the residuals, by the parameters."""
        found = np.zeros((len(self.points), len(self.parameters)))
        cases = [
            Case(
                self.model_at(e, values),
                self._quantities[e],
                [{self.parameters[n].setting: 1} for n in own],
            )
            for e, own in self._own.items()
        ]
        for energy, own in zip(self.setups, shifts(cases, self.expansion), strict=True):
            found[np.array(self._rows[energy])[:, None], self._own[energy]] = own
        return least_squares.whitened(found, self.covariance)
