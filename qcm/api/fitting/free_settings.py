"""The likelihood of `infer`: the whole model, with some of its settings free."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qcm.analysis.values import values_at
from qcm.api.fitting.likelihood import Correlations, Likelihood, Parameter
from qcm.base.errors import InputError
from qcm.base.measured import Measurement
from qcm.base.numerics.precision import Array
from qcm.model.model import Model


class ModelAtEnergy(NamedTuple):
    """How to build the model at one energy, and the errors of its fixed settings."""

    model_with: Callable[[Mapping[str, float]], Model]  # takes the values of the free settings
    errors: Mapping[str, float]  # of those fixed settings that have one
    step: float  # for derivatives, relative to the setting or to 0.1


class FreeSettings(Likelihood):
    """A likelihood that builds and calculates each energy's model anew at every step."""

    def __init__(
        self,
        points: Sequence[Measurement],
        known: Mapping[float, ModelAtEnergy],
        parameters: Sequence[Parameter],
        correlations: Correlations,
        expansion: str | None = None,
    ) -> None:
        inputs = dict.fromkeys(name for at_energy in known.values() for name in at_energy.errors)
        super().__init__(points, parameters, correlations, list(inputs))
        self._known, self._expansion = known, expansion
        self.on_step: Callable[[], object] = lambda: None  # called for each new gradient
        # The search, its check and the errors all ask for predictions at the same values.
        self._predicted = lru_cache(maxsize=8)(self._predict)
        self._slopes = lru_cache(maxsize=8)(self._differentiate)

    def predictions(self, values: Array) -> Array:
        return self._predicted(tuple(values)).copy()

    def checked_predictions(self, values: Array) -> Array:
        """Return the predictions by a route that is accurate at these values, or else warn."""
        return self._predict(tuple(values), searching=False)

    def slopes(self, values: Array) -> Array:
        settings = tuple(dict.fromkeys(parameter.setting for parameter in self.parameters))
        slopes = dict(zip(settings, self._slopes(tuple(values), settings), strict=True))
        return np.transpose([slopes[each.setting] * self.rows_of(each) for each in self.parameters])

    def along_inputs(self, values: Array) -> Array:
        errors = [[self._known[e].errors.get(n, 0) for e in self.energies] for n in self.inputs]
        return (self._slopes(tuple(values), tuple(self.inputs)) * errors).T

    def _free_at(self, energy: float, values: Sequence[float]) -> dict[str, float]:
        pairs = zip(self.parameters, values, strict=True)
        return {p.setting: float(value) for p, value in pairs if p.energy in (None, energy)}

    def _models(self, values: Sequence[float]) -> dict[float, Model]:
        return {e: known.model_with(self._free_at(e, values)) for e, known in self._known.items()}

    def _predict(self, values: tuple[float, ...], searching: bool = True) -> Array:
        models = self._models(values)
        return values_at(
            [models[e] for e in self.energies], self.points, self._expansion, searching
        )

    def _differentiate(self, values: tuple[float, ...], settings: tuple[str, ...]) -> Array:
        """Return the derivatives of the predictions, with the shape (settings, points).

        Each setting takes its step at all energies at once.
        """
        self.on_step()
        centre, models, steps = self._models(values), [], []
        for name in settings:
            moved = {e: self._stepped_model(e, values, name, model) for e, model in centre.items()}
            models += [moved[energy][0] for energy in self.energies]
            steps.append([moved[energy][1] for energy in self.energies])
        predictions = values_at(models, [*self.points] * len(settings), self._expansion)
        return (predictions.reshape(len(settings), -1) - self._predicted(values)) / steps

    def _stepped_model(
        self, energy: float, values: Sequence[float], name: str, centre: Model
    ) -> tuple[Model, float]:
        """Return the model with the setting `name` moved by a small step, and that step.

        The step goes up, or down if the model refuses that. A setting that is neither free nor
        uncertain at this energy does not move.
        """
        known, free = self._known[energy], self._free_at(energy, values)
        if name not in free and name not in known.errors:
            return centre, 1.0
        now = getattr(centre, name)
        step = known.step * max(abs(now), 0.1)
        try:
            return known.model_with(free | {name: now + step}), step
        except InputError:
            return known.model_with(free | {name: now - step}), -step
