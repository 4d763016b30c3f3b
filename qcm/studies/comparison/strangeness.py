"""The yield fit with `strangeness` free at each energy, and with every measured species."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from qcm.physics.point import Point
from qcm.studies.comparison.inputs import YieldInputs
from qcm.studies.comparison.yields import fit_size, fit_yields

_RANGE, _STEP = (0.05, 3.0), 0.02


class StrangenessRow(NamedTuple):
    strangeness: float
    strangeness_error: float
    chi2_at_configured: float  # of the same species, with x alone refitted
    yields: Mapping[str, object]  # the columns of a `YieldRow`


def with_every_species(inputs: YieldInputs) -> YieldInputs:
    return inputs._replace(
        fitted_species=[name for name, (_, error) in inputs.yields.items() if error]
    )


def fit_strangeness(point: Point, inputs: YieldInputs) -> list[StrangenessRow]:
    """No rows where the yields are interpolated, or too few for two settings."""
    inputs = with_every_species(inputs)
    if "yields" in inputs.interpolated or len(inputs.fitted_species) < 3:
        return []
    configured = fit_size(point, inputs)
    point = replace(point, x=configured.x)

    def chi2(log_strangeness: float) -> float:
        return fit_size(replace(point, strangeness=math.exp(log_strangeness)), inputs).chi2

    # Newton's method: χ² is close to a parabola in the logarithm.
    low, high = map(math.log, _RANGE)
    best, curvature = min(max(math.log(point.strangeness or 1), low), high), 0.0
    for _ in range(12):
        below, here, above = (chi2(best + step) for step in (-_STEP, 0, _STEP))
        slope, curvature = (above - below) / (2 * _STEP), (above - 2 * here + below) / _STEP**2
        step = max(-0.5, min(0.5, -slope / max(curvature, 1e-9)))
        best = min(max(best + step, low), high)
        if abs(step) < 3e-3:
            break
    else:
        curvature = 0.0
    value = math.exp(best)
    # Without a minimum inside the range, the yields do not constrain it.
    error = value * math.sqrt(2 / curvature) if curvature > 1 else math.inf
    rows = fit_yields(replace(point, strangeness=value), inputs)
    return [StrangenessRow(value, error, configured.chi2, r._asdict()) for r in rows if r.in_fit]
