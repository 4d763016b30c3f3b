"""The table of χ² of curves against data sets, at the energies that they share."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from qcm.analysis.chi2 import chi2_of
from qcm.base.measured import Measurement, Quantity, mismatched_conditions, same_energy
from qcm.base.numerics.least_squares import p_value
from qcm.base.numerics.precision import Array

_RANGES = {"7.7-27 GeV": (7.7, 27.0), "all": (0.0, math.inf)}
# For a model, a quantity and a data set: how many settings were fitted to those points.
FittedCounts = Mapping[tuple[str, Quantity, str], int]


class ChiSquared(NamedTuple):
    """χ² of one model against one data set, for one quantity and one range of energies."""

    particle: str
    observable: str
    model: str
    data: str
    centrality: str
    energies: str  # the name of the range, such as "all"
    points: int
    chi2: float  # with the data's errors alone
    chi2_with_model_error: float
    fitted: bool = False  # whether the model was fitted to these points
    degrees_of_freedom: int | None = None
    p_value: float = math.nan  # of `chi2_with_model_error`
    conditions: str = ""  # the system and the cuts that the data state
    mismatch: str = ""  # the data's conditions that differ from those of the curve

    @property
    def quantity(self) -> Quantity:
        return self.particle, self.observable


def chi_squared(
    curves: Sequence[Measurement],
    data: Sequence[Measurement],
    covariances: pd.DataFrame | None = None,
    fitted: FittedCounts | None = None,
) -> list[ChiSquared]:
    """Return χ² of each model's values (`curves`) against each set of measured points.

    There is one row for 7.7-27 GeV and one for all energies.

    STAR's errors come without correlations, and so count as independent. So do the errors of a
    curve that has no `covariances`. `fitted` counts the settings that were fitted to each set,
    which are taken off its degrees of freedom.
    """
    listed = () if covariances is None else covariances.itertuples(index=False)
    known, rows = {tuple(key): covariance for *key, covariance in listed}, []
    for _, pairs in _pair_by_energy(curves, data).groupby(
        ["name", "quantity", "data_set"], sort=False
    ):
        curve, point = pairs.curve.iloc[0], pairs.point.iloc[0]
        free = (fitted or {}).get((curve.source, curve.quantity, point.source), 0)
        conditions = ", ".join(filter(None, (point.system, point.estimator, str(point.cuts))))
        for label, ends in _RANGES.items():
            if len(inside := pairs[pairs.energy.between(*ends)]):
                with_model = chi2_of(inside, _covariance(inside.curve, known))
                freedom = max(len(inside) - free, 0)
                row = ChiSquared(
                    particle=curve.particle,
                    observable=curve.observable,
                    model=curve.source,
                    data=point.source,
                    centrality=point.centrality,
                    energies=label,
                    points=len(inside),
                    chi2=chi2_of(inside),
                    chi2_with_model_error=with_model,
                    fitted=free > 0,
                    degrees_of_freedom=freedom,
                    p_value=p_value(with_model, freedom),
                    conditions=conditions,
                    mismatch=mismatched_conditions(point, curve),
                )
                rows.append(row)
    return sorted(rows, key=lambda row: (row.particle, row.observable, row.energies))


def _pair_by_energy(curves: Sequence[Measurement], data: Sequence[Measurement]) -> pd.DataFrame:
    """Return a row for each measured point and each curve that has its quantity and energy.

    The row has the curve's point nearest in energy. Measured points without an error are left out.
    """
    of_curves = pd.DataFrame(
        [(c.source, c.quantity, c.sqrt_s_nn_gev, c.value, c) for c in curves],
        columns=["name", "quantity", "curve_energy", "model", "curve"],
    ).dropna(subset="model")
    of_data = pd.DataFrame(
        [
            ((p.source, p.conditions), p.quantity, p.sqrt_s_nn_gev, p.value, p.error, p)
            for p in data
        ],
        columns=["data_set", "quantity", "energy", "value", "error", "point"],
    )
    of_data = of_data[of_data.error.astype(float) > 0].reset_index(names="place")
    of_curves["order"] = of_curves.groupby(["name", "quantity"], sort=False).ngroup()
    pairs = of_curves.merge(of_data, on="quantity")
    pairs = pairs.loc[list(map(same_energy, pairs.curve_energy, pairs.energy))]
    pairs = pairs.assign(distance=(pairs.curve_energy - pairs.energy).abs())
    return pairs.sort_values(["order", "place", "distance"]).drop_duplicates(["order", "place"])


def _covariance(curve: pd.Series, known: Mapping[tuple[object, ...], float]) -> Array:
    """Return the covariance matrix of a curve's points.

    An entry that is not `known` is the squared error on the diagonal, and zero elsewhere.
    """

    def between(a: Measurement, b: Measurement) -> float:
        key = a.source, *a.quantity, a.sqrt_s_nn_gev, b.sqrt_s_nn_gev
        return known.get(key, (a.error or 0) ** 2 if a is b else 0)

    return np.array([[between(a, b) for a in curve] for b in curve])
