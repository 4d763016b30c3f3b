"""Everything that the workflow does with the `participants` model."""

from collections.abc import Sequence
from typing import NamedTuple

from qcm.api.model import Model
from qcm.base.measured import Measurement
from qcm.studies.comparison.acceptance import Prediction, as_curves
from qcm.studies.comparison.chi_squared import ChiSquared, CovarianceRow, chi_squared
from qcm.studies.comparison.inputs import Energy
from qcm.studies.comparison.measurements import BES2_SOURCE
from qcm.studies.participants import variants
from qcm.studies.participants.antiprotons import WITH_PAIRS, antiproton_trials
from qcm.studies.participants.beyond_protons import (
    EfficiencyRow,
    efficiency_rows,
    fitted_predictions,
)
from qcm.studies.participants.global_fit import FITTED, FREE, NAME
from qcm.studies.participants.variants import ContourRow, FitRow


class Findings(NamedTuple):
    predictions: list[Prediction]
    fits: list[FitRow]
    contours: list[ContourRow]
    efficiencies: list[EfficiencyRow]
    antiprotons: list[FitRow]
    covariances: list[CovarianceRow]


def compared(
    curves: Sequence[Prediction],
    covariances: Sequence[CovarianceRow],
    baselines: Sequence[Measurement],
    data: Sequence[Measurement],
) -> list[ChiSquared]:
    """χ² of the models and the baselines. The antiproton trial has a table of its own."""
    own = as_curves([row for row in curves if row.model != WITH_PAIRS])
    fitted = {(NAME, FITTED, BES2_SOURCE): len(FREE)}
    return chi_squared([*own, *baselines], data, covariances, fitted)


def study(model: Model, energies: Sequence[Energy], data: Sequence[Measurement]) -> Findings:
    groups = variants.compared_points(data)
    fits = [variants.attempted(model, energies, data, variant) for variant in variants.VARIANTS]
    rows = [
        variants.fit_row(variant, fit, groups)
        for variant, fit in zip(variants.VARIANTS, fits, strict=True)
    ]
    rows = variants.with_ranges(rows, variants.VARIANTS)
    contoured = filter(None, fits[: len(variants.ERROR_TREATMENTS)])
    contours = [row for fit in contoured for row in variants.contour_rows(fit)]
    trials, with_pairs = antiproton_trials(model, energies, data)
    if not (main := fits[0]):
        return Findings([], rows, [], [], trials, [])
    curves, covariances = fitted_predictions(main)
    efficiencies = list(efficiency_rows(main, data))
    return Findings(curves + with_pairs, rows, contours, efficiencies, trials, covariances)
