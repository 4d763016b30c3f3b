"""How the fit's conclusions depend on its assumptions, and its contours."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from qcm.studies.comparison.fits import ERROR_TREATMENTS, OTHER_ASSUMPTIONS, Variant
from qcm.studies.participants.global_fit import FREE, GlobalFit

SHOWN = (*FREE, "coherence", "pair_variance")
VARIANTS = (
    *ERROR_TREATMENTS,
    *OTHER_ASSUMPTIONS,
    Variant(
        "inputs of the unfitted models, data's errors alone",
        input_errors=False,
        inputs_for_gold=False,
    ),
    *(Variant(f"rule {rule}", {"rule": rule}) for rule in ("qcr", "depth5")),
    Variant("excited_ratio 0.3", {"excited_ratio": 0.3}),
    *(Variant(f"coherence {share:g}", fixed={"coherence": share}) for share in (0.5, 1.0)),
    Variant("fixed participants", held=("n_part_variance",)),
)


class ContourRow(NamedTuple):
    variant: str
    balance: float
    n_part_variance: float
    delta_chi2: float


def contour_rows(fit: GlobalFit) -> Iterator[ContourRow]:
    """χ² out to four errors. The residuals are smooth, so a coarse grid of them is interpolated."""
    from scipy.interpolate import RectBivariateSpline

    reach = 4 * np.nan_to_num(fit.minimum.errors, posinf=1)
    low, high = (
        np.maximum(fit.minimum.values - reach, 0),
        np.minimum(fit.minimum.values + reach, (1, 4)),
    )
    coarse, fine = (np.linspace(low, high, size).T for size in (4, 41))
    residuals = np.array([fit.likelihood.residuals(np.array(pair)) for pair in product(*coarse)])
    smooth = [RectBivariateSpline(*coarse, part.reshape(4, 4))(*fine) for part in residuals.T]
    chi2 = (np.array(smooth) ** 2).sum(axis=0).ravel() - fit.minimum.chi2
    for (balance, variance), value in zip(product(*fine), chi2, strict=True):
        yield ContourRow(fit.variant.name, balance, variance, value)
