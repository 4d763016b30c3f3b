"""Everything that the workflow does with the `participants` model."""

from typing import NamedTuple

from qcm.storage.rows import Columns, as_columns
from qcm.studies.comparison import fits
from qcm.studies.comparison.bes2 import Prediction
from qcm.studies.comparison.chi_squared import CovarianceRow
from qcm.studies.comparison.energy_fit import STARTS, EnergyFit, FitInputs
from qcm.studies.comparison.fits import FitRow
from qcm.studies.participants import variants
from qcm.studies.participants.antiprotons import antiproton_trials
from qcm.studies.participants.beyond_protons import (
    EfficiencyRow,
    efficiency_rows,
    fitted_predictions,
)
from qcm.studies.participants.variants import NAME, ContourRow

_CONTOURED = 3  # the first variants


class Findings(NamedTuple):
    predictions: list[Prediction]
    fits: Columns
    contours: list[ContourRow]
    efficiencies: list[EfficiencyRow]
    antiprotons: list[FitRow]
    covariances: list[CovarianceRow]


def study(inputs: FitInputs) -> Findings:
    every, groups = (
        (*fits.ERROR_TREATMENTS, *variants.ASSUMPTIONS),
        fits.compared_points(inputs.data),
    )
    found = fits.with_other_errors(NAME, inputs)
    found += [fits.attempted(NAME, inputs, variant) for variant in variants.ASSUMPTIONS]
    rows = [fits.fit_row(*pair, groups, variants.SHOWN) for pair in zip(every, found, strict=True)]
    table = fits.with_ranges(as_columns(rows), every, list(STARTS[NAME]))
    contoured = (fit for fit in found[:_CONTOURED] if isinstance(fit, EnergyFit))
    contours = [row for fit in contoured for row in variants.contour_rows(fit)]
    trials, with_pairs = antiproton_trials(inputs)
    if isinstance(main := found[0], str):
        return Findings([], table, [], [], trials, [])
    curves, covariances = fitted_predictions(main)
    efficiencies = list(efficiency_rows(main, inputs.data))
    return Findings(curves + with_pairs, table, contours, efficiencies, trials, covariances)
