"""A model's value for each measured point, in that point's own cuts."""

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
    """Each point has its model, and `expansion` takes the place of the models' own.

    `searching` is for the steps of a fit, which give no warnings. `nucleon_stage` is that of the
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
    """The model's own cuts fill in what a cumulant's row does not state. Yields ignore them."""
    if not resolve(model).has_rapidities or point.observable == WHOLE_YIELD:
        return Cuts()
    if point.observable == YIELD:
        return point.cuts.for_yield
    return point.cuts.over(resolve(model).cuts)
