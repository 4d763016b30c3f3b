"""Everything that the workflow does with the `participants` model."""

from typing import NamedTuple

import pandas as pd

from qcm.storage.rows import as_frame
from qcm.studies.comparison import fits
from qcm.studies.comparison.bes2 import PredictionTables
from qcm.studies.comparison.energy_fit import STARTS, EnergyFit, FitInputs
from qcm.studies.comparison.fits import VariantRow
from qcm.studies.comparison.measurements import compared_points
from qcm.studies.participants import variants
from qcm.studies.participants.antiprotons import antiproton_trials
from qcm.studies.participants.beyond_protons import (
    EfficiencyRow,
    efficiency_rows,
    fitted_predictions,
)
from qcm.studies.participants.variants import NAME, ContourRow

_CONTOURED = 3  # how many of the first variants get contours


class ParticipantsTables(NamedTuple):
    """The study's tables. Each field is written to the rule's output of the same name."""

    predictions: pd.DataFrame
    covariances: pd.DataFrame
    fits: pd.DataFrame
    contours: list[ContourRow]
    efficiencies: list[EfficiencyRow]
    antiprotons: list[VariantRow]


def study(inputs: FitInputs) -> ParticipantsTables:
    """Fit the model in all its variants, and return the fits with the main one's predictions.

    If the main fit cannot be made, only `fits` and `antiprotons` have rows.
    """
    all_variants = (*variants.ERROR_TREATMENTS, *variants.ASSUMPTIONS)
    energy_fits = variants.fits_by_error_treatment(inputs)
    energy_fits += [fits.fit_or_reason(NAME, inputs, variant) for variant in variants.ASSUMPTIONS]
    groups = compared_points(inputs.data)
    rows = [
        fits.variant_row(*pair, groups, variants.SHOWN)
        for pair in zip(all_variants, energy_fits, strict=True)
    ]
    table = fits.with_ranges(as_frame(rows), all_variants, list(STARTS[NAME]))
    contoured = (fit for fit in energy_fits[:_CONTOURED] if isinstance(fit, EnergyFit))
    contours = [row for fit in contoured for row in variants.contour_rows(fit)]
    trials, with_pairs = antiproton_trials(inputs)
    if isinstance(main := energy_fits[0], str):
        return ParticipantsTables(*PredictionTables.joined([]), table, [], [], trials)
    setup = inputs.setup_with(main.with_spread())
    predictions, covariances = fitted_predictions(setup)
    efficiencies = list(efficiency_rows(setup, inputs.data))
    predictions = pd.concat([predictions, *with_pairs], ignore_index=True)
    return ParticipantsTables(predictions, covariances, table, contours, efficiencies, trials)
