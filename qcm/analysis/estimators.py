"""Which estimator STAR used for a collision, and its efficiency from the edge of the 0-5% class."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from qcm.base.measured import Collision
from qcm.physics.centrality.route import multiplicities
from qcm.physics.point import Point

AS_MEASURED = "STAR's"  # in the place of an estimator's name: that of each collision
_LAST_UPGRADED = 20  # GeV. Up to here BES-II had the new inner sectors of the TPC,
_BEFORE_UPGRADE = 0.83  # without which STAR finds this share of the tracks.
_CENTRAL_SHARE = 0.05


def _is_upgraded(collision: Collision) -> bool:
    return not collision.is_bes1 and collision.energy < _LAST_UPGRADED


def usual_estimator(collision: Collision) -> str:
    return collision.estimator or ("RefMult3X" if _is_upgraded(collision) else "RefMult3")


def estimator_efficiency(collision: Collision, central: Point, edge: float) -> float:
    """BES-I's puts 5% of the collisions of the model `central` above the `edge`."""
    return min(_solved(central, edge) / (_BEFORE_UPGRADE if _is_upgraded(collision) else 1), 1)


@lru_cache(maxsize=256)
def _solved(point: Point, edge: float) -> float:
    assert point.selection
    efficiency = 0.8
    # The edge is nearly proportional to the efficiency, so each step gains a factor of hundreds.
    for _ in range(3):
        chances = multiplicities(
            point.with_selection(replace(point.selection, efficiency=efficiency))
        )
        found = np.interp(_CENTRAL_SHARE, np.cumsum(chances[::-1]), np.arange(len(chances))[::-1])
        efficiency = min(efficiency * (edge + 1) / float(found), 1)
    return efficiency
