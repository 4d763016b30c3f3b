"""How the fit's conclusions depend on its assumptions, and its contours."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from qcm.base.numerics.least_squares import whitened
from qcm.studies.comparison.energy_fit import GOLD, STARTS, EnergyFit, Variant
from qcm.studies.comparison.fits import OTHER_ASSUMPTIONS
from qcm.studies.comparison.recipe import predicted

NAME = "participants"
SHOWN = (*STARTS[NAME], "coherence", "pair_variance")
ASSUMPTIONS = (
    *OTHER_ASSUMPTIONS,
    Variant(
        "inputs of the unfitted models, data's errors alone",
        {"charge_fraction": 0.5},
        input_errors=False,
        afterwards=GOLD,
    ),
    *(Variant(f"rule {rule}", {"rule": rule}) for rule in ("qcr", "depth5")),
    Variant("excited_ratio 0.3", {"excited_ratio": 0.3}),
    *(Variant(f"coherence {share:g}", {"coherence": share}) for share in (0.5, 1.0)),
    Variant("fixed participants", {"n_part_variance": 0.0}),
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
