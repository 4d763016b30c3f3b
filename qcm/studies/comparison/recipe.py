"""One model at every energy, and how its predictions move with its settings and inputs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from qcm.analysis.collision import Settings, as_seen_with, calibrated
from qcm.analysis.energies import at_beam_energy
from qcm.analysis.size import fit_size
from qcm.analysis.survey import Survey
from qcm.analysis.values import values_at
from qcm.base.measured import Collision, Measurement
from qcm.base.numerics.precision import Array
from qcm.model.model import Model, resolved
from qcm.physics.cumulants import QUICKEST

# Each input with its step in standard errors, in the direction that lowers the efficiency.
INPUTS = {"z": -0.05, "x": 0.05, "net_protons": -0.05}
_STEP = 2e-3
_POWERS = {"blur": 2}  # predictions are nearly linear in this power of a setting


class Recipe(NamedTuple):
    survey: Survey
    settings: Settings
    efficiency: float | None = None  # if it is given, x follows from C1 and not from the yields
    afterwards: Mapping[str, Any] = {}  # settings that the calibration does not see

    def given(self, settings: Settings) -> "Recipe":
        return self._replace(settings={**self.settings, **settings})

    def nudged(self, collision: Collision, name: str, error: float) -> "Recipe":
        """By one input's step. In a closed window, p̄/p moves z alone."""
        moved = self._replace(survey=self.survey.scaled(name, 1 + INPUTS[name] * error))
        if (
            name != "z"
            or self.efficiency
            or resolved(model := self.model(collision)).has_rapidities
        ):
            return moved
        return moved.given({"z": moved.model(collision).z, "x": model.x})

    def model(self, collision: Collision) -> Model:
        model = calibrated(collision, self.survey, self.settings)
        if self.efficiency:
            # C1 is nearly proportional to the yields, so two steps are enough.
            survey = self.survey
            for _ in range(2):
                survey = survey.scaled("x", proton_efficiency(model) / self.efficiency)
                model = calibrated(collision, survey, self.settings)
        return replace(model, **self.afterwards) if self.afterwards else model

    def input_errors(self, collision: Collision) -> dict[str, float | None]:
        """Relative ones, or None."""
        inputs, counted = (
            self.survey.yield_inputs(collision),
            self.survey.counted_near(collision)[0],
        )
        size = fit_size(resolved(self.model(collision)), inputs)
        pairs = (
            (inputs.ratio_error, inputs.ratio),
            (size.x_error, size.x),
            (counted.error, counted.value),
        )
        return {
            name: error and error / value
            for name, (error, value) in zip(INPUTS, pairs, strict=True)
        }


def proton_efficiency(model: Model) -> float:
    return resolved(model).spectrum.efficiencies["p"]


def predicted(
    recipes: Sequence[Recipe], points: Sequence[Measurement], searching: bool = True
) -> Array:
    """A row for each recipe."""
    models = []
    for recipe in recipes:
        collisions = [as_seen_with(recipe.settings, point.collision) for point in points]
        own = {collision: recipe.model(collision) for collision in dict.fromkeys(collisions)}
        models += [own[collision] for collision in collisions]
    return values_at(models, [*points] * len(recipes), QUICKEST, searching).reshape(
        len(recipes), -1
    )


class Tangent(NamedTuple):
    """The predictions for the points of one energy, to first order around some shared settings."""

    points: Sequence[Measurement]
    shared: Mapping[str, float]
    values: Array
    slopes: Array  # (settings, points)
    by_inputs: Array  # (points, inputs), for one standard error of each

    @classmethod
    def of(
        cls,
        recipe: Recipe,
        shared: Mapping[str, float],
        points: Sequence[Measurement],
        with_inputs: bool = True,
    ) -> "Tangent":
        collision = points[0].collision
        own = _linear(shared, collision.energy)
        centre = recipe.given(at_beam_energy(shared, collision.energy))
        # Away from the nearer end of the range.
        steps = {name: math.copysign(_STEP, 0.5 - value) for name, value in own.items()}
        moved = [centre.given({n: (own[n] + steps[n]) ** (1 / _POWERS.get(n, 1))}) for n in own]
        errors = (
            {n: e for n, e in centre.input_errors(collision).items() if e} if with_inputs else {}
        )
        moved += [centre.nudged(collision, name, error) for name, error in errors.items()]
        values, *others = predicted([centre, *moved], points)
        sizes = [*steps.values(), *(INPUTS[name] for name in errors)]
        slopes = (np.reshape(others, (-1, len(points))) - values) / np.reshape(sizes, (-1, 1))
        by_input = dict(zip(errors, slopes[len(own) :], strict=True))
        by_inputs = np.transpose([by_input.get(name, 0 * values) for name in INPUTS])
        return cls(points, shared, values, slopes[: len(own)], by_inputs)

    def only(self, points: Sequence[Measurement]) -> "Tangent":
        """For measured points of some of its quantities."""
        rows = [[own.quantity for own in self.points].index(point.quantity) for point in points]
        return Tangent(
            points, self.shared, self.values[rows], self.slopes[:, rows], self.by_inputs[rows]
        )

    def at(self, shared: Mapping[str, float]) -> Array:
        there, here = (_linear(own, self.points[0].sqrt_s_nn_gev) for own in (shared, self.shared))
        return self.values + np.array([there[name] - here[name] for name in here]) @ self.slopes


def _linear(shared: Mapping[str, float], energy: float) -> dict[str, float]:
    settings = at_beam_energy(shared, energy)
    return {name: value ** _POWERS.get(name, 1) for name, value in settings.items()}
