"""The fit of the `rapidity` model with other errors, and under other assumptions."""

from collections.abc import Callable, Sequence
from functools import partial

from qcm.base.measured import Measurement
from qcm.studies.comparison import fits
from qcm.studies.comparison.fits import ERROR_TREATMENTS, FitRow, Variant
from qcm.studies.rapidity.anchor import NAME, SHARED
from qcm.studies.rapidity.global_fit import RapidityFit

FitBy = Callable[..., RapidityFit]  # `RapidityFit` with all that stands before the variant

ASSUMPTIONS = (
    Variant("pair_spread 0.6", fixed={"pair_spread": 0.6}, is_systematic=True),
    *fits.OTHER_ASSUMPTIONS,
)
VARIANTS = (*ERROR_TREATMENTS, *ASSUMPTIONS)


def with_other_errors(
    fit_by: FitBy, main: RapidityFit | str, data: Sequence[Measurement]
) -> list[FitRow]:
    """The main fit's row comes first. If that fit cannot be made, every row says why."""
    groups = fits.compared_points(data)
    if isinstance(main, str):
        return [fits.fit_row(variant, main, groups, SHARED) for variant in ERROR_TREATMENTS]
    found: dict[str, RapidityFit | str] = {fits.MAIN.name: main}
    last = main
    # These fits share their slopes, if each starts from its neighbour.
    for variant in sorted(ERROR_TREATMENTS[1:], key=lambda v: (v.correlated, v.input_correlation)):
        found[variant.name] = fit = fits.attempted(NAME, partial(fit_by, like=last), variant)
        if not isinstance(fit, str):
            last = fit
    return [fits.fit_row(v, found[v.name], groups, SHARED) for v in ERROR_TREATMENTS]


def under_other_assumptions(fit_by: FitBy, data: Sequence[Measurement]) -> list[FitRow]:
    """They start from the first of them, so that they need not wait for the main fit."""
    first = fits.attempted(NAME, fit_by, ASSUMPTIONS[0])
    fit_by = partial(fit_by, like=None if isinstance(first, str) else first)
    found = [first, *(fits.attempted(NAME, fit_by, variant) for variant in ASSUMPTIONS[1:])]
    groups = fits.compared_points(data)
    return [fits.fit_row(*each, groups, SHARED) for each in zip(ASSUMPTIONS, found, strict=True)]
