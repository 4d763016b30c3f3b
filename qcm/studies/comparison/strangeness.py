"""The yield fit with `strangeness` free at each energy, and with every measured species."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from qcm.api.calibration.interpolation import YieldInputs
from qcm.base.numerics import least_squares
from qcm.base.numerics.precision import Array
from qcm.physics.fit import fit_points
from qcm.physics.observables.table_quantities import corrected_yields
from qcm.physics.point import Point
from qcm.studies.comparison.yields import fit_size, fit_yields, for_means, scaled_to_yields

_RANGE, _STEP = (0.05, 3.0), 1e-4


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
    near = replace(for_means(point), z=configured.z)
    measured, errors = np.array([inputs.yields[name] for name in inputs.fitted_species], float).T

    @cache
    def pulls(strangeness: float) -> Array:
        # z and x hardly move each other, so one round from the configured fit is enough.
        varied = replace(near, strangeness=strangeness)
        ((z, _),) = fit_points([(varied, inputs.ratio, None)])
        means = np.array(corrected_yields([(replace(varied, z=z), inputs.fitted_species)], True)[0])
        scale = scaled_to_yields(varied, None, inputs, means.tolist()).x / varied.x
        return least_squares.whitened(scale * means - measured, errors)

    def slopes(at: Array) -> Array:
        return (pulls(at.item() + _STEP) - pulls(at.item()))[:, None] / _STEP

    start = np.clip(point.strangeness, *_RANGE)
    found = least_squares.minimum(lambda at: pulls(at.item()), slopes, start, _RANGE, 1e-4)
    value, steepness = found.x.item(), float(np.linalg.norm(found.jac))
    # Without a minimum inside the range, the yields do not constrain it.
    is_constrained = found.success and not found.active_mask.any() and steepness * value > 1
    error = 1 / steepness if is_constrained else math.inf
    rows = fit_yields(replace(point, strangeness=value), inputs)
    return [StrangenessRow(value, error, configured.chi2, r._asdict()) for r in rows if r.in_fit]
