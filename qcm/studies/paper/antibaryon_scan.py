"""The numbers of Fig. 1: antibaryon cumulants against z, at fixed quark numbers."""

import numpy as np

from qcm.base.numerics.moments import cumulants_from_moments
from qcm.physics.counting.distribution import large_x_antibaryons, probabilities
from qcm.physics.rule import rule_depth
from qcm.studies.rows import ScanRow

SIZES = (200, 2000)


def antibaryon_scan() -> list[ScanRow]:
    """Return the ratios of Eq. (43) for both rules and sizes, at z = 0, 0.03, … 0.96.

    These values of z give whole quark numbers at both sizes.
    """
    return [
        _row(rule, x, 3 * step) for rule in ("qcr", "gqcr") for x in SIZES for step in range(33)
    ]


def _row(rule: str, x: int, z_percent: int) -> ScanRow:
    quarks = x * (100 + z_percent) // 200
    chances = probabilities(quarks, x - quarks, rule_depth(rule), 1e-40)
    counts = np.arange(len(chances), dtype=float)
    mean = chances @ counts
    _, c2, c3, c4 = cumulants_from_moments([chances @ (counts - mean) ** n for n in range(1, 5)])
    quantities = {
        "C1/x": mean / x,
        "C1/x_formula": large_x_antibaryons(quarks, x - quarks, rule_depth(rule)) / x,
        "C2/C1": c2 / mean,
        "C3/C2": c3 / c2,
        "C4/C2": c4 / c2,
    }
    return ScanRow(rule, x, z_percent / 100, quantities)
