"""The rows of the result tables that several studies share."""

from collections.abc import Mapping
from typing import NamedTuple


class ScanRow(NamedTuple):
    """The quantities of Fig. 1 or Fig. 2 for one rule, x and z."""

    rule: str
    x: int
    z: float
    quantities: Mapping[str, float]


class CumulantRow(NamedTuple):
    """One observable's cumulants at one point, decay stage and expansion.

    docs/stages.md explains the columns.
    """

    sqrt_s_nn_gev: float | None
    z: float
    z_error: float | None
    observable: str
    decays: str
    expansion: str
    quantities: Mapping[str, float]  # C1, C4/C2, k2, …, and then each with `_error`
    series_error: float
    route_difference: float | None
