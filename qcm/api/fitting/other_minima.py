"""The search for a second minimum of χ². Ratios such as C4/C2 do not depend on the sign of z."""

from collections.abc import Iterator

import numpy as np

from qcm.api.fitting.likelihood import Likelihood
from qcm.api.fitting.minimum import Minimum, minimise, search
from qcm.base.numerics.precision import Array

_AS_GOOD, _WORTH_NAMING = 1.0, 4.0  # of Δχ²
_WORTH_A_SEARCH = 100.0


def best_minimum(likelihood: Likelihood, minimum: Minimum, start: Array) -> Minimum:
    """Return the lowest of `minimum` and the minima that other starting values lead to.

    Of two that are about as good, take the one in which z has the same sign as in `start`. Any
    other minimum that is nearly as good is named among the problems.
    """
    is_z = np.array([parameter.setting == "z" for parameter in likelihood.parameters])
    wanted = np.where(start < 0, -1, 1)[is_z]

    def rank(values: Array) -> float:
        return likelihood.chi2(values) + _AS_GOOD * int((values[is_z] * wanted < 0).sum())

    starts = _other_starts(likelihood, minimum, is_z)
    others = [
        search(likelihood, values, tolerance=0.01 / (1 + minimum.chi2))[0] for values in starts
    ]
    others = [values for values in others if _is_distinct(likelihood, values, minimum)]
    if others and rank(best := min(others, key=rank)) < rank(minimum.values) - 0.01:
        # With several z, another one may still have the wrong sign, so look again from there.
        better = minimise(likelihood, best)
        if rank(better.values) < rank(minimum.values):
            return best_minimum(likelihood, better, start)
    problems = [
        _describe_minimum(likelihood, minimum, values, rise)
        for values in others
        if (rise := likelihood.chi2(values) - minimum.chi2) < _WORTH_NAMING
    ]
    return minimum._replace(problems=[*minimum.problems, *dict.fromkeys(problems)])


def _other_starts(likelihood: Likelihood, minimum: Minimum, is_z: Array) -> Iterator[Array]:
    """Yield starting values with the sign of each z reversed, or the other settings far away."""
    for place in np.flatnonzero(is_z):
        mirrored = minimum.values.copy()
        mirrored[place] *= -1
        if likelihood.chi2(mirrored) < minimum.chi2 + _WORTH_A_SEARCH:
            yield mirrored
    if is_z.all():
        return
    low, high = np.transpose([parameter.limits for parameter in likelihood.parameters])
    is_narrow = high - low <= 1
    beyond = np.minimum(2 * minimum.values + 1, low + 0.9 * (high - low))
    for share in (0.1, 0.9) if is_narrow.any() else (0.9,):
        far = np.where(is_narrow, low + share * (high - low), beyond)
        yield from _nearest_allowed(likelihood, np.where(is_z, minimum.values, far), minimum.values)


def _nearest_allowed(likelihood: Likelihood, far: Array, allowed: Array) -> Iterator[Array]:
    """Yield the first values on the way from `far` to `allowed` that the model accepts, if any."""
    for share in (1, 0.8, 0.6, 0.4, 0.2):
        if np.isfinite(likelihood.chi2(trial := allowed + share * (far - allowed))):
            yield trial
            return


def _is_distinct(likelihood: Likelihood, values: Array, minimum: Minimum) -> bool:
    """Return whether `values` is another minimum, and not just further along the same valley."""
    if not (np.abs(values - minimum.values) > minimum.errors).any():
        return False
    ends = likelihood.chi2(values), minimum.chi2
    return ends[0] < ends[1] - 0.01 or not likelihood.chi2((values + minimum.values) / 2) < max(
        ends
    )


def _describe_minimum(likelihood: Likelihood, minimum: Minimum, values: Array, rise: float) -> str:
    """Return the warning about a second minimum at `values`, whose χ² is higher by `rise`."""
    moved = np.flatnonzero(np.abs(values - minimum.values) > minimum.errors).tolist()
    places = ", ".join(f"{likelihood.parameters[n]} = {values[n]:.3g}" for n in moved)
    is_sign = len(moved) == 1 and values[moved[0]] * minimum.values[moved[0]] < 0
    about = (
        f"the data leave the sign of {likelihood.parameters[moved[0]]} open: " if is_sign else ""
    )
    return f"{about}a second minimum at {places} is about as good (Δχ² = {round(rise, 1) + 0:.1f})"
