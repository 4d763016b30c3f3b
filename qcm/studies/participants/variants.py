"""How the fit's conclusions depend on its assumptions, and its contours."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from qcm.api.model import Model
from qcm.base.errors import InputError, warn
from qcm.base.measured import Measurement
from qcm.studies.comparison.bes2 import BEST_MEASURED
from qcm.studies.comparison.inputs import Energy
from qcm.studies.participants.global_fit import FREE, GlobalFit, Variant

MAIN = Variant("main")
# These three differ only in their errors, and share the contour plot.
ERROR_TREATMENTS = (
    MAIN,
    Variant("data's errors alone", input_errors=False, is_systematic=True),
    Variant("inputs correlated by 0.8", input_correlation=0.8, is_systematic=True),
)
VARIANTS = (
    *ERROR_TREATMENTS,
    Variant("inputs correlated by 0.5", input_correlation=0.5, is_systematic=True),
    Variant("correlated systematics", correlated=True, is_systematic=True),
    Variant("efficiency 0.8", efficiency=0.8, is_systematic=True),
    Variant(
        "inputs of the unfitted models, data's errors alone",
        input_errors=False,
        inputs_for_gold=False,
    ),
    *(
        Variant(f"feed_down {share:g}", {"feed_down": share}, is_systematic=True)
        for share in (0.5, 0.0)
    ),
    *(Variant(f"rule {rule}", {"rule": rule}) for rule in ("qcr", "depth5")),
    *(Variant(f"coherence {share:g}", fixed={"coherence": share}) for share in (0.5, 1.0)),
    Variant("excited_ratio 0.3", {"excited_ratio": 0.3}),
    Variant("fixed participants", free=("balance",)),
)


class FitRow(NamedTuple):
    variant: str
    settings: Mapping[str, float]  # each with its error, and the correlation of the first two
    points: int
    chi2_of_fit: float  # with the variant's own errors
    chi2: Mapping[str, float]  # of each observable, with the data's errors alone
    notes: str
    degrees_of_freedom: int = 0
    p_value: float = math.nan
    ranges: Mapping[str, float] = {}  # the ends of each setting's systematic range


class ContourRow(NamedTuple):
    variant: str
    balance: float
    n_part_variance: float
    delta_chi2: float


def attempted(
    model: Model,
    energies: Sequence[Energy],
    data: Sequence[Measurement],
    variant: Variant,
    also_fitted: Sequence[Measurement] = (),
) -> GlobalFit | None:
    """None if it cannot be made. The main fit's problems are warnings, and the others' notes."""
    try:
        fit = GlobalFit(model, energies, data, variant, also_fitted)
    except InputError as cause:
        if variant == MAIN:
            warn(f"no fit of the participants model: {cause}")
        return None
    for problem in [*fit.left_out, *fit.minimum.problems] if variant == MAIN else ():
        warn(f"the fit of the participants model: {problem}")
    return fit


def compared_points(data: Sequence[Measurement]) -> dict[str, list[Measurement]]:
    """STAR's, by observable."""
    return {
        " ".join(q): [p for p in data if (p.quantity, p.source) == (q, s)]
        for q, s in BEST_MEASURED.items()
    }


def fit_row(
    variant: Variant, fit: GlobalFit | None, groups: Mapping[str, list[Measurement]]
) -> FitRow:
    names = (*FREE, "coherence", "pair_variance")
    settings = dict.fromkeys([f"{name}{end}" for name in names for end in ("", "_error")], math.nan)
    settings["correlation"] = math.nan
    if fit is None:
        unknown = {f"chi2 {name}": math.nan for name in (*groups, "yields")}
        return FitRow(variant.name, settings, 0, math.nan, unknown, "this fit cannot be made")
    covariance = fit.minimum.covariance
    errors = fit.minimum.errors.tolist()
    fitted = next(iter(fit.models().values()))
    settings |= {name: getattr(fitted, name) for name in names}
    settings |= {f"{name}_error": error for name, error in zip(variant.free, errors, strict=True)}
    if len(errors) > 1:
        settings["correlation"] = float(covariance[0, 1]) / (errors[0] * errors[1])
    chi2 = {f"chi2 {name}": fit.chi2(points) for name, points in groups.items()}
    chi2["chi2 yields"] = sum(site.fit.chi2 for site in fit.sites if not site.fit.interpolated)
    notes = "; ".join([*fit.left_out, *fit.minimum.problems])
    found = fit.minimum
    summary = len(fit.likelihood.points), found.chi2, chi2, notes
    return FitRow(variant.name, settings, *summary, found.degrees_of_freedom, found.p_value)


def with_ranges(rows: Sequence[FitRow], variants: Sequence[Variant]) -> list[FitRow]:
    """The first row with the range of each setting over the fits of the same model."""
    main, *others = rows
    alike = [row for row, variant in zip(rows, variants, strict=True) if variant.is_systematic]
    ranges: dict[str, float] = {}
    for name in variants[0].free:
        values = [row.settings[name] for row in (main, *alike) if row.points] or [math.nan]
        ranges |= {f"{name}_low": min(values), f"{name}_high": max(values)}
    return [main._replace(ranges=ranges), *others]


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
