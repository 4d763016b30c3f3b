"""The model's value for each measured point, in the cuts of that point."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qcm.base.cuts import Cuts
from qcm.base.measured import WHOLE_YIELD, YIELD, Measurement
from qcm.base.numerics.precision import Array
from qcm.model.model import Model, resolve
from qcm.physics.observables.table_quantities import values_of


def values_at(
    models: Sequence[Model],
    points: Sequence[Measurement],
    expansion: str | None = None,
    searching: bool = True,
    nucleon_stage: str = "all",
) -> Array:
    """Return the value of each point in its model, with the shape (points,).

    `models` has one model for each point, and `expansion` replaces their expansions. `searching` is
    for the steps of a fit, which give no warnings. `nucleon_stage` is the decay stage of the
    nucleons' yields.
    """
    groups = defaultdict(list)
    for row, (model, point) in enumerate(zip(models, points, strict=True)):
        groups[id(model), window_of(point, model)].append(row)
    wanted = []
    for (_, cuts), rows in groups.items():
        placed = resolve(models[rows[0]]).with_cuts(cuts)
        placed = replace(placed, expansion=expansion or placed.expansion)
        wanted.append((placed, [points[row].quantity for row in rows]))
    values = np.empty(len(points))
    for rows, group_values in zip(
        groups.values(), values_of(wanted, searching, nucleon_stage), strict=True
    ):
        values[rows] = group_values
    return values


def window_of(point: Measurement, model: Model) -> Cuts:
    """Return the cuts in which a point is calculated.

    For a cumulant, the model's cuts fill in those that the point does not state. A yield ignores
    the model's cuts. A model without rapidities has no cuts at all.
    """
    if not resolve(model).has_rapidities or point.observable == WHOLE_YIELD:
        return Cuts()
    if point.observable == YIELD:
        return point.cuts.for_yield
    return point.cuts.over(resolve(model).cuts)
