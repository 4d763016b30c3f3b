"""The result of a simulation."""

import math
from dataclasses import dataclass, field

import numpy as np

from qcm.cumulants import Cumulants
from qcm.model import Model
from qcm.numerics.moments import to_factorial
from qcm.numerics.precision import Array
from qcm.simulation.statistics import Histogram, covariance, k_statistics


@dataclass(frozen=True)
class Simulation(Cumulants):
    """Simulated cumulants. `model` has the means that were drawn: compare with that."""

    model: Model
    events: int
    _covariance: Array = field(repr=False, compare=False)

    @property
    def factorial_errors(self) -> tuple[float, ...]:
        """The standard errors of `factorial`."""
        transform = np.array(to_factorial(list(np.eye(len(self.values)))))
        variances = (transform @ self._covariance @ transform.T).diagonal()
        return tuple(np.sqrt(np.maximum(variances, 0)).tolist())

    def ratio_error(self, numerator: int, denominator: int) -> float:
        """The standard error of ``ratio(numerator, denominator)``."""
        if not self[denominator]:
            return math.nan
        gradient = np.zeros(len(self.values))
        gradient[numerator - 1] += 1 / self[denominator]
        gradient[denominator - 1] -= self[numerator] / self[denominator] ** 2
        return math.sqrt(max(float(gradient @ self._covariance @ gradient), 0.0))


def summarise(model: Model, histogram: Histogram, order: int) -> Simulation:
    matrix = covariance(histogram, order)
    errors = tuple(np.sqrt(matrix.diagonal()).tolist())
    values = tuple(k_statistics(histogram, order))
    return Simulation(values, errors, model, sum(histogram.values()), matrix)
