"""The fit of the settings that all energies share. Each energy is calibrated anew at each step."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from qcm.analysis.estimators import AS_MEASURED
from qcm.analysis.shipped import UNSELECTED, fit_for
from qcm.analysis.tuning import FITTED
from qcm.api.fitting.likelihood import Correlations, Likelihood, Parameter
from qcm.api.fitting.minimum import minimise, prediction_covariance
from qcm.base.errors import InputError
from qcm.base.measured import Measurement, same_energy
from qcm.base.numerics.precision import Array
from qcm.physics.observables.table_quantities import Quantity
from qcm.studies.comparison.bes2 import BEST_MEASURED, Prediction, as_star_measures, prediction_rows
from qcm.studies.comparison.chi_squared import CovarianceRow
from qcm.studies.comparison.recipe import INPUTS, Recipe, Tangent

GOLD = {"charge_fraction": 0.4}
STARTS = {
    "participants": {"balance": 0.6, "n_part_variance": 0.7},
    "rapidity": {"blur_slope": 0.32, "blur_onset": 1.7},
    UNSELECTED: {"blur_scale": 0.65, "n_part_variance": 0.15},
}
_MOST_ROUNDS = 10
_SETTLED = 0.2  # standard errors; the step after such a one is some twenty times shorter


class FitInputs(NamedTuple):
    recipe: Recipe  # with the hadrons' settings
    energies: Sequence[float]
    data: Sequence[Measurement]


class Variant(NamedTuple):
    """One way to make the fit. The defaults are the main one."""

    name: str
    settings: Mapping[str, Any] = {}  # those that are given are not fitted
    free: Mapping[str, float] = {}  # further ones, each with its start
    input_errors: bool = True
    inputs_in_bands: bool = False  # even if their errors have no weight in the fit
    correlated: bool = False
    input_correlation: float = 0.0
    efficiency: float | None = None
    is_systematic: bool = False  # whether it is the same model, and so counts toward the range

    def likelihood(self, tangents: Sequence[Tangent]) -> "Linearised":
        shared = dict.fromkeys(INPUTS, self.input_correlation)
        inputs = list(INPUTS) if self.input_errors else []
        return Linearised(tangents, Correlations(self.correlated, shared), inputs)


MAIN = Variant("main")
# The inputs' errors, taken as independent between energies, would drown the precise points.
MAIN_WITH_SELECTION = Variant("main", input_errors=False, inputs_in_bands=True)


class Curves(NamedTuple):
    predictions: list[Prediction]
    covariances: list[CovarianceRow]


class Linearised(Likelihood):
    def __init__(
        self, tangents: Sequence[Tangent], correlations: Correlations, inputs: Sequence[str]
    ) -> None:
        self.tangents, self._names = tangents, list(tangents[0].shared)
        points = [point for tangent in tangents for point in tangent.points]
        super().__init__(points, list(map(Parameter, self._names)), correlations, inputs)

    def named(self, values: Array) -> dict[str, float]:
        return dict(zip(self._names, values.tolist(), strict=True))

    def predictions(self, values: Array) -> Array:
        return np.concatenate([tangent.at(self.named(values)) for tangent in self.tangents])

    def slopes(self, values: Array) -> Array:
        from scipy.optimize import approx_fprime

        return np.reshape(approx_fprime(values, self.predictions), (-1, len(values)))

    def along_inputs(self, values: Array) -> Array:
        return np.vstack([tangent.by_inputs for tangent in self.tangents])


class EnergyFit:
    """By Gauss and Newton's method. `left_out` names the energies that the model refuses."""

    def __init__(
        self,
        model: str,
        inputs: FitInputs,
        variant: Variant = MAIN,
        start: Mapping[str, float] | None = None,
        also_fitted: Sequence[Measurement] = (),
    ) -> None:
        self.variant, settings = variant, {"fluctuations": model, **GOLD, **variant.settings}
        if (name := fit_for({**inputs.recipe.settings, **settings})) == "rapidity":
            settings.setdefault("estimator", inputs.recipe.settings.get("estimator", AS_MEASURED))
        self._recipe = inputs.recipe.given(settings)._replace(efficiency=variant.efficiency)
        fitted = [p for p in inputs.data if p.quantity in FITTED[model]]
        fitted = [p for p in fitted if p.source == BEST_MEASURED[p.quantity]]
        starts = {**STARTS[name], **variant.free, **(start or {})}
        self.values = {name: value for name, value in starts.items() if name not in settings}
        for _ in range(_MOST_ROUNDS):
            before = np.array(list(self.values.values()))
            self.likelihood = variant.likelihood(
                self._tangents([*fitted, *also_fitted], inputs.energies)
            )
            self.minimum = minimise(self.likelihood, before)
            self.values = self.likelihood.named(self.minimum.values)
            if (np.abs(self.minimum.values - before) < _SETTLED * self.minimum.errors).all():
                break
        else:
            self.minimum.problems.append("the search did not converge")
        self.energies = list(dict.fromkeys(self.likelihood.energies.tolist()))

    @property
    def recipe(self) -> Recipe:
        """With the fitted settings."""
        return self._recipe.given(self.values)

    def _tangents(self, points: Sequence[Measurement], energies: Sequence[float]) -> list[Tangent]:
        tangents, self.left_out = [], list[str]()
        for energy in energies:
            own = at_own_energies(points, [energy])
            try:
                tangents.append(
                    Tangent.of(self._recipe, self.values, own, self.variant.input_errors)
                )
            except InputError as cause:
                self.left_out.append(left_out(energy, cause))
        if len(tangents) < len(self.values):
            needs = f"it needs {len(self.values)} energies, and this run has {len(tangents)}"
            raise InputError("; ".join([needs, *self.left_out[:1]]))
        return tangents

    def curves(self, name: str, quantities: Sequence[Quantity], **changes: float) -> Curves:
        """At every energy and in STAR's cuts, with the errors that the data and the inputs give.

        `changes` replace settings after the calibration.
        """
        recipe = self._recipe._replace(afterwards={**self._recipe.afterwards, **changes})
        by_energy = [[as_star_measures(e, q) for q in quantities] for e in self.energies]
        has_inputs = self.variant.input_errors or self.variant.inputs_in_bands
        carrying = self.variant._replace(input_errors=has_inputs).likelihood
        wanted = carrying([Tangent.of(recipe, self.values, own) for own in by_energy])
        fitted_with = self.likelihood
        if self.variant.inputs_in_bands:
            # They move the fit too, whose quantities must be among those asked for.
            pairs = zip(wanted.tangents, fitted_with.tangents, strict=True)
            fitted_with = carrying([every.only(own.points) for every, own in pairs])
        covariance = prediction_covariance(fitted_with, self.minimum, wanted)
        in_fit = {(point.sqrt_s_nn_gev, point.quantity) for point in self.likelihood.points}
        predictions, errors = [], np.sqrt(covariance.diagonal()).reshape(len(by_energy), -1)
        for points, own in zip(by_energy, errors, strict=True):
            for row in prediction_rows(name, recipe.given(self.values), points, own):
                predictions.append(row._replace(fitted=(row.sqrt_s_nn_gev, row.quantity) in in_fit))

        # The fit's own errors come from the fitted points, so they count only for others.
        of_inputs, rows = wanted.input_shifts(self.minimum.values), []
        fitted = {quantity for _, quantity in in_fit}
        for (i, first), (j, second) in product(enumerate(wanted.points), repeat=2):
            if first.quantity == second.quantity:
                entry = (
                    of_inputs[i] @ of_inputs[j] if first.quantity in fitted else covariance[i, j]
                )
                energies = first.sqrt_s_nn_gev, second.sqrt_s_nn_gev
                rows.append(CovarianceRow(name, *first.quantity, *energies, float(entry)))
        return Curves(predictions, rows)


def left_out(energy: float, cause: InputError) -> str:
    return f"{energy:g} GeV is left out ({cause})"


def at_own_energies(points: Sequence[Measurement], energies: Iterable[float]) -> list[Measurement]:
    """Those that have an error and one of these energies, moved to it."""
    return [
        point._replace(sqrt_s_nn_gev=energy)
        for point, energy in product(points, energies)
        if point.error and same_energy(energy, point.sqrt_s_nn_gev)
    ]
