"""A model's predictions, and how they move with its settings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qcm.api.model import Model, resolved
from qcm.base.errors import InputError
from qcm.base.numerics.precision import Array
from qcm.physics.observables.table_quantities import Quantity, values_of

Direction = Mapping[str, float]  # how far each of some settings moves

_STEP = 1e-5  # for derivatives, relative to the setting or to 0.1


class Case(NamedTuple):
    """Quantities of a model, and the directions in which its settings are to be moved."""

    model: Model
    quantities: Sequence[Quantity]
    directions: Sequence[Direction] = ()


def predicted(
    cases: Sequence[Case], expansion: str | None = None, searching: bool = True
) -> list[Array]:
    """`expansion` takes the place of the models' own."""
    points = [resolved(case.model) for case in cases]
    points = [replace(point, expansion=expansion) if expansion else point for point in points]
    wanted = [(point, case.quantities) for point, case in zip(points, cases, strict=True)]
    return values_of(wanted, searching)


def shifts(cases: Sequence[Case], expansion: str | None = None) -> list[Array]:
    """For each case, the linear change of each quantity (rows) along each direction (columns).

    The settings are moved one by one, since a direction may lead out of their ranges both ways.
    """
    moves = [
        {name: _nudged(case.model, name) for name in _settings_of(case.directions)}
        for case in cases
    ]
    every = [
        case._replace(model=model)
        for case, own in zip(cases, moves, strict=True)
        for model in (case.model, *own.values())
    ]
    values, found = iter(predicted(every, expansion)), []
    for case, own in zip(cases, moves, strict=True):
        centre = next(values)
        total = np.zeros((len(centre), len(case.directions)))
        for name, moved in own.items():
            slope = (next(values) - centre) / (getattr(moved, name) - getattr(case.model, name))
            total += np.outer(slope, [direction.get(name, 0) for direction in case.directions])
        found.append(total)
    return found


def _settings_of(directions: Sequence[Direction]) -> list[str]:
    return sorted({name for direction in directions for name in direction if direction[name]})


def _nudged(model: Model, name: str) -> Model:
    """A small step up, or down where the range ends."""
    now = getattr(model, name)
    step = _STEP * max(abs(now), 0.1)
    try:
        return replace(model, **{name: now + step})
    except InputError:
        return replace(model, **{name: now - step})
