"""The yield fit with `strangeness` free at each energy, and with every measured species."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qcm.analysis.inputs import YieldInputs
from qcm.analysis.size import fit_size, yields_in_windows
from qcm.base.numerics import least_squares
from qcm.base.numerics.precision import Array
from qcm.physics.resolved_model import ResolvedModel
from qcm.studies.comparison.yields import fit_yields, in_closed_window

_RANGE = 0.05, 3.0


class StrangenessRow(NamedTuple):
    """One species' yield at the `strangeness` that fits all yields of its energy best."""

    strangeness: float
    strangeness_error: float
    chi2_at_configured: float  # of the same species, with x alone refitted
    yields: Mapping[str, object]  # the columns of a `YieldRow`


def with_every_species(inputs: YieldInputs) -> YieldInputs:
    """Return the inputs with every yield that has an error among the fitted species."""
    return inputs._replace(
        fitted_species=[name for name, (_, error) in inputs.yields.items() if error]
    )


def fit_strangeness(resolved: ResolvedModel, inputs: YieldInputs) -> list[StrangenessRow]:
    """Fit `strangeness` and x to the yields at one energy, and return a row for each species.

    There are no rows if the yields are interpolated, or fewer than three. The error of
    `strangeness` is infinite if the yields do not constrain it.
    """
    inputs = with_every_species(inputs)
    if "yields" in inputs.interpolated or len(inputs.fitted_species) < 3:
        return []
    configured = fit_size(resolved := in_closed_window(resolved), inputs)
    measured, errors = np.array([inputs.yields[name] for name in inputs.fitted_species], float).T

    def pulls(at: Array) -> Array:
        size = fit_size(varied := replace(resolved, strangeness=at.item()), inputs)
        means = yields_in_windows(replace(varied, z=size.z, x=size.x), inputs.fitted_species)
        return least_squares.whitened(means - measured, errors)

    start = np.clip(resolved.strangeness, *_RANGE)
    minimum = least_squares.minimum(pulls, "3-point", start, _RANGE, 1e-4)
    value, steepness = minimum.x.item(), float(np.linalg.norm(minimum.jac))
    # Without a minimum inside the range, the yields do not constrain the strangeness.
    is_constrained = minimum.success and not minimum.active_mask.any() and steepness * value > 1
    error = 1 / steepness if is_constrained else math.inf
    rows = fit_yields(replace(resolved, strangeness=value), inputs)
    return [StrangenessRow(value, error, configured.chi2, r._asdict()) for r in rows if r.in_fit]
