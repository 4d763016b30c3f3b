"""Drawing each event's quark numbers, on the lattice that the fluctuation model needs."""

import warnings
from dataclasses import replace
from itertools import product

import numpy as np

from qcm.base.errors import InputError, LatticeWarning
from qcm.base.limits import MAX_SPIN_OR_FLAVOUR_RATIO, MAX_X
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.models import NamedFluctuations
from qcm.physics.point import Point

# Below this variance of N_q − N_q̄, keeping only multiples of 3 visibly changes the moments.
_SMOOTH_VARIANCE = 20


def _event_form(point: Point) -> NamedFluctuations:
    if not isinstance(point.fluctuations, NamedFluctuations):
        raise InputError("a table of quark cumulants has no event form, so it cannot be simulated")
    return point.fluctuations


def on_lattice(point: Point) -> Point:
    """The nearest point whose means can be drawn. Warns if that is not `point` itself."""
    model, means = _event_form(point), point.means
    fraction = model.window_fraction
    variance = float(means.total - 2 * means.s * model.tie_strangeness) * (1 - fraction)
    narrow = model.name in ("window", "poisson") and variance < _SMOOTH_VARIANCE
    if narrow and variance:
        warnings.warn(
            "N_q − N_q̄ hardly fluctuates, and the simulation keeps only its multiples of 3; "
            "expect it to differ from the calculation",
            LatticeWarning,
            stacklevel=4,
        )
    if model.name == "poisson":
        return point
    unit = {"fixed": 1.0, "paper": 3.0, "window": fraction}[model.name]
    wanted = [float(mean) / unit for mean in (means.u, means.ubar, means.s)]
    by_threes = model.name != "window" or narrow
    whole = _nearest_whole(wanted, by_threes, most=MAX_X / (2 * unit))
    if max(abs(a - b) for a, b in zip(whole, wanted, strict=True)) < 1e-6:
        return point
    u, ubar, s = (unit * count for count in whole)
    x = 2 * (u + ubar + s)
    strangeness = s / min(u, ubar) if s else point.strangeness * (min(u, ubar) == 0)
    used = replace(point, x=x, z=2 * (u - ubar) / x, strangeness=strangeness)
    warnings.warn(
        f"'{model.name}' events need means on a lattice, so the simulation uses "
        f"⟨u, d, ū, d̄, s⟩ = {u:g}, {u:g}, {ubar:g}, {ubar:g}, {s:g}; compare it with "
        f"--x {used.x:.15g} --z {used.z!r} --strangeness {used.strangeness!r}",
        LatticeWarning,
        stacklevel=4,
    )
    return used


def _nearest_whole(wanted: list[float], by_threes: bool, most: float) -> tuple[int, ...]:
    """Whole (u, ū, s) that keep N_q − N_q̄ first, then x, then s as near as they can be."""

    def distance(counts: tuple[int, ...]) -> float:
        u, ubar, s = (count - goal for count, goal in zip(counts, wanted, strict=True))
        return 10 * (u - ubar) ** 2 + 3 * (u + ubar + s) ** 2 + s**2

    nearby = product(*(range(max(round(goal) - 3, 0), round(goal) + 4) for goal in wanted))
    allowed = (
        (u, ubar, s)
        for u, ubar, s in nearby
        if s < u + ubar + s <= most
        and s <= MAX_SPIN_OR_FLAVOUR_RATIO * min(u, ubar)
        and not (by_threes and (u - ubar) % 3)
    )
    return min(allowed, key=distance)


def draw_quark_numbers(point: Point, events: int, rng: np.random.Generator) -> Array:
    """An (events, 6) array of N_u, N_d, N_s, N_ū, N_d̄, N_s̄.

    An event that would leave quarks over is drawn again, since the model has no such events.
    """
    model = _event_form(point)
    numbers = np.empty((events, 6), dtype=np.int64)
    pending = np.arange(events)
    while len(pending):
        for flavour, mean in enumerate(point.means):
            if flavour == 5 and model.tie_strangeness:
                numbers[pending, 5] = numbers[pending, 2]
            else:
                numbers[pending, flavour] = _draw(model, float(mean), len(pending), rng)
        pending = pending[(numbers[pending] @ [1, 1, 1, -1, -1, -1]) % 3 != 0]
    return numbers


def _draw(model: NamedFluctuations, mean: float, size: int, rng: np.random.Generator) -> Array:
    if model.name == "paper":
        return round(2 * mean / 3) + 3 * rng.poisson(mean / 9, size)
    if model.name == "poisson":
        return rng.poisson(mean, size)
    if model.window_fraction:
        return rng.binomial(round(mean / model.window_fraction), model.window_fraction, size)
    return np.full(size, round(mean))
