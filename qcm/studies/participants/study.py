"""Everything that the workflow does with the `participants` model."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from qcm.api.calibration.interpolation import Energy
from qcm.api.model import Model
from qcm.base.measured import Measurement
from qcm.storage.rows import Columns, as_columns
from qcm.studies.comparison.acceptance import Prediction, SiteFinder
from qcm.studies.comparison.chi_squared import CovarianceRow
from qcm.studies.comparison.fits import FitRow, attempted, compared_points, fit_row, with_ranges
from qcm.studies.participants import variants
from qcm.studies.participants.antiprotons import antiproton_trials
from qcm.studies.participants.beyond_protons import (
    EfficiencyRow,
    efficiency_rows,
    fitted_predictions,
)
from qcm.studies.participants.global_fit import FREE, NAME, GlobalFit
from qcm.studies.participants.variants import ContourRow

_CONTOURED = 3  # the first variants


class Findings(NamedTuple):
    predictions: list[Prediction]
    fits: Columns
    contours: list[ContourRow]
    efficiencies: list[EfficiencyRow]
    antiprotons: list[FitRow]
    covariances: list[CovarianceRow]


def study(model: Model, energies: Sequence[Energy], data: Sequence[Measurement]) -> Findings:
    finder = SiteFinder(energies)
    groups, fit_by = compared_points(data), partial(GlobalFit, model, finder, data)
    fits = [attempted(NAME, fit_by, variant) for variant in variants.VARIANTS]
    pairs = zip(variants.VARIANTS, fits, strict=True)
    rows = [fit_row(variant, fit, groups, variants.SHOWN) for variant, fit in pairs]
    table = with_ranges(as_columns(rows), variants.VARIANTS, FREE)
    contoured = (fit for fit in fits[:_CONTOURED] if isinstance(fit, GlobalFit))
    contours = [row for fit in contoured for row in variants.contour_rows(fit)]
    trials, with_pairs = antiproton_trials(model, finder, data)
    if isinstance(main := fits[0], str):
        return Findings([], table, [], [], trials, [])
    curves, covariances = fitted_predictions(main)
    efficiencies = list(efficiency_rows(main, data))
    return Findings(curves + with_pairs, table, contours, efficiencies, trials, covariances)
