"""The variants of the `participants` fit, which test its assumptions, and its χ² contours."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from qcm.analysis.fits import PARTICIPANTS
from qcm.analysis.prediction import predict
from qcm.api.fitting.minimum import minimise
from qcm.base.numerics.least_squares import whitened
from qcm.studies.comparison.energy_fit import MAIN_VARIANTS, STARTS, EnergyFit, FitInputs, Variant
from qcm.studies.comparison.fits import fit_or_reason

NAME = PARTICIPANTS
SHOWN = (*STARTS[NAME], "coherence", "pair_variance")
# These variants differ only in how they treat the errors.
ERROR_TREATMENTS = (
    MAIN_VARIANTS[NAME],
    Variant("data's errors alone", input_errors=False, is_systematic=True),
    Variant("inputs correlated by 0.8", input_correlation=0.8, is_systematic=True),
    Variant("correlated systematics", correlated=True, is_systematic=True),
)
ASSUMPTIONS = (
    Variant("efficiency 0.8", efficiency=0.8, is_systematic=True),
    Variant("feed_down 0.5", {"feed_down": 0.5}, is_systematic=True),
    Variant("rule qcr", {"rule": "qcr"}),
    Variant("coherence 1", {"coherence": 1.0}),
)


def fits_by_error_treatment(inputs: FitInputs) -> list[EnergyFit | str]:
    """Return a fit, or the reason that there is none, for each of `ERROR_TREATMENTS`.

    To save rounds, each further fit starts at its minimum for the main fit's linearised
    predictions.
    """
    fits = [main := fit_or_reason(NAME, inputs, ERROR_TREATMENTS[0])]
    if isinstance(main, str):
        return fits * len(ERROR_TREATMENTS)
    for variant in ERROR_TREATMENTS[1:]:
        near = variant.likelihood(main.likelihood.tangent)
        start = near.named(minimise(near, main.minimum.values).values)
        fits.append(fit_or_reason(NAME, inputs, variant, start=start))
    return fits


class ContourRow(NamedTuple):
    variant: str
    balance: float
    n_part_variance: float
    delta_chi2: float


def contour_rows(fit: EnergyFit) -> Iterator[ContourRow]:
    """Yield Δχ² on a grid of the two fitted settings, out to four errors from the minimum.

    The residuals are smooth, so they are calculated on a coarse grid and interpolated.
    """
    from scipy.interpolate import RectBivariateSpline

    reach = 4 * np.nan_to_num(fit.minimum.errors, posinf=1)
    low, high = (
        np.maximum(fit.minimum.values - reach, 0),
        np.minimum(fit.minimum.values + reach, (1, 4)),
    )
    coarse, fine = (np.linspace(low, high, size).T for size in (4, 41))
    grid = [fit.setup.giving(fit.likelihood.named(np.array(pair))) for pair in product(*coarse)]
    points = list(fit.likelihood.points)
    predicted = predict(points * len(grid), [s for s in grid for _ in points], searching=True)
    misses = (predicted.model - predicted.value).to_numpy().reshape(len(grid), -1)
    residuals = whitened(misses.T, fit.likelihood.covariance)
    smooth = [RectBivariateSpline(*coarse, part.reshape(4, 4))(*fine) for part in residuals]
    chi2 = (np.array(smooth) ** 2).sum(axis=0).ravel() - fit.minimum.chi2
    for (balance, variance), value in zip(product(*fine), chi2, strict=True):
        yield ContourRow(fit.variant.name, balance, variance, value)
