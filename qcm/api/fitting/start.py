"""Where the search for z and x begins. Ratios have poles at z = 0, so a far start can go astray."""

from contextlib import suppress
from itertools import product

import numpy as np

from qcm.api.fitting.likelihood import Likelihood
from qcm.base.errors import InputError
from qcm.base.numerics.precision import Array

_SIZES = (0.01, 0.03, 0.1, 0.2, 0.35, 0.55)
_GRID = {"z": (*_SIZES, *(-z for z in _SIZES)), "x": (400.0, 1000.0, 3000.0)}


def nearer_start(likelihood: Likelihood, start: Array, unset: list[str]) -> Array:
    """The best point of a coarse grid in the `unset` settings.

    Each energy picks its own point, and a shared setting the best for all together.
    """
    if not (names := [name for name in _GRID if name in unset]):
        return start
    energies = np.array([point.sqrt_s_nn_gev for point in likelihood.points])
    errors, parameters = likelihood.errors, likelihood.parameters
    trials, misses = [], []
    for choice in product(*(_GRID[name] for name in names)):
        values = dict(zip(names, choice, strict=True))
        trial = np.array([values.get(p.setting, s) for p, s in zip(parameters, start, strict=True)])
        with suppress(InputError):
            pulls = (likelihood.predictions(trial) - likelihood.measured) / errors
            # The logarithm keeps one precise point from deciding alone.
            misses.append(np.nan_to_num(np.log1p(pulls**2), nan=1e3))
            trials.append(trial)
    if not trials:
        return start
    best = start.copy()
    for n, parameter in enumerate(parameters):
        own = energies == (parameter.energy or energies)
        best[n] = trials[np.array(misses)[:, own].sum(axis=1).argmin()][n]
    return best
