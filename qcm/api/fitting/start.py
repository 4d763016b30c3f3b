"""The starting values of a fit: settings that the model accepts, with z and x near the minimum."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from qcm.api.fitting.likelihood import LIMITS, Likelihood
from qcm.base.errors import InputError, number_within
from qcm.base.numerics.precision import Array
from qcm.model.model import Model
from qcm.model.settings import DEFAULTS

# Starting values for the settings whose default is missing or would be a poor start.
_STARTS = {"z": 0.2, "x": 1000.0, "n_part": 400.0, "n_part_variance": 0.8, "efficiency": 0.7}
_STARTS |= {"source_width": 1.0}
_FACTORS = [2.0 ** (sign * power) for power in range(1, 11) for sign in (-1, 1)]
_SIZES = (0.01, 0.03, 0.1, 0.2, 0.35, 0.55)
_ASYMMETRIES = (*_SIZES, *(-z for z in _SIZES))


def starting_values(
    model_with: Callable[[Mapping[str, float]], Model],
    given: Mapping[str, Any],
    free: Sequence[str],
) -> dict[str, float]:
    """Return a starting value for each free setting, such that the model accepts them all.

    If the model refuses the usual values, one value that the user did not give is multiplied by the
    nearest power of 2 that works.
    """
    usual = {name: _start(name, given.get(name)) for name in free}
    try:
        model_with(usual)
    except InputError:
        for factor, name in product(_FACTORS, [n for n in free if given.get(n) is None]):
            with suppress(InputError):
                model_with(moved := usual | {name: factor * usual[name]})
                return moved
        raise
    return usual


def _start(name: str, given: Any) -> float:
    """Return the given or usual value of a setting, or a value inside if that is on a bound.

    A search is slow to leave a bound that it starts on.
    """
    low, high = LIMITS[name]
    usual = _STARTS.get(name, DEFAULTS.get(name))
    value = usual if given is None else number_within(name, given, low, high)
    if value is not None and low < value < high:
        return float(value)
    return _STARTS.get(name, min((low + high) / 2, 0.5) if low >= 0 else 0.5)


def nearer_start(likelihood: Likelihood, start: Array, unset: list[str]) -> Array:
    """Return `start` with z and x at the best values of a coarse grid, if they are in `unset`.

    Ratios have poles at z = 0, so a search from far away can go astray. A parameter of one energy
    takes the best value for that energy's points, and a shared one the best for all points.
    """
    errors, parameters = likelihood.errors, likelihood.parameters
    x = min((s for p, s in zip(parameters, start, strict=True) if p.setting == "x"), default=0)
    grid = {"z": _ASYMMETRIES, "x": (0.4 * x, x, 3 * x)}
    if not (names := [name for name in grid if name in unset]):
        return start
    trials, misses = [], []
    for choice in product(*(grid[name] for name in names)):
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
        rows = likelihood.rows_of(parameter)
        best[n] = trials[np.array(misses)[:, rows].sum(axis=1).argmin()][n]
    return best
