"""How the fit's conclusions depend on its assumptions, and its contours."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from qcm.base.numerics.least_squares import whitened
from qcm.studies.comparison.energy_fit import STARTS, EnergyFit, Variant
from qcm.studies.comparison.recipe import predicted

NAME = "participants"
SHOWN = (*STARTS[NAME], "coherence", "pair_variance")
ASSUMPTIONS = (
    Variant("efficiency 0.8", efficiency=0.8, is_systematic=True),
    Variant("feed_down 0.5", {"feed_down": 0.5}, is_systematic=True),
    Variant("rule qcr", {"rule": "qcr"}),
    Variant("coherence 1", {"coherence": 1.0}),
)


class ContourRow(NamedTuple):
    variant: str
    balance: float
    n_part_variance: float
    delta_chi2: float


def contour_rows(fit: EnergyFit) -> Iterator[ContourRow]:
    """χ² out to four errors. The residuals are smooth, so a coarse grid of them is interpolated."""
    from scipy.interpolate import RectBivariateSpline

    reach = 4 * np.nan_to_num(fit.minimum.errors, posinf=1)
    low, high = (
        np.maximum(fit.minimum.values - reach, 0),
        np.minimum(fit.minimum.values + reach, (1, 4)),
    )
    coarse, fine = (np.linspace(low, high, size).T for size in (4, 41))
    recipes = [
        fit.recipe.given(dict(zip(fit.values, pair, strict=True))) for pair in product(*coarse)
    ]
    misses = predicted(recipes, fit.likelihood.points) - fit.likelihood.measured
    residuals = whitened(misses.T, fit.likelihood.covariance)
    smooth = [RectBivariateSpline(*coarse, part.reshape(4, 4))(*fine) for part in residuals]
    chi2 = (np.array(smooth) ** 2).sum(axis=0).ravel() - fit.minimum.chi2
    for (balance, variance), value in zip(product(*fine), chi2, strict=True):
        yield ContourRow(fit.variant.name, balance, variance, value)
