"""The table of χ² of all models and published baselines, which marks the fitted points."""

import math
from collections.abc import Iterator, Sequence

import pandas as pd

from qcm.analysis.chi2 import chi2_of, compared_rows
from qcm.analysis.fits import FITTED
from qcm.base.measured import Measurement
from qcm.studies.comparison.bes2 import as_curves
from qcm.studies.comparison.chi_squared import ChiSquared, chi_squared
from qcm.studies.comparison.energy_fit import STARTS
from qcm.studies.comparison.measurements import BEST_MEASURED
from qcm.studies.participants.antiprotons import WITH_PAIRS
from qcm.studies.rapidity.other_windows import as_predicted


def chi2_of_all_models(
    predictions: pd.DataFrame,
    covariances: pd.DataFrame,
    baselines: Sequence[Measurement],
    data: Sequence[Measurement],
    windows: pd.DataFrame | None = None,
) -> list[ChiSquared]:
    """Return the rows of chi2.csv, without the antiproton trial, which has a separate table.

    The curves are for STAR's conditions, while `windows` has predictions in the conditions that the
    data state. The χ² of such a prediction replaces that of the model's curve, unless the curve has
    the same conditions and all the points.
    """
    curves = as_curves(predictions[predictions.model != WITH_PAIRS])
    # For the degrees of freedom, a model's settings are divided evenly among its fitted ratios.
    fitted = {
        (model, quantity, BEST_MEASURED[quantity]): len(STARTS[model]) // len(quantities)
        for model, quantities in FITTED.items()
        for quantity in quantities
    }
    rows = chi_squared([*curves, *baselines], data, covariances, fitted)
    for direct in () if windows is None else _chi2_in_stated_conditions(windows):
        # The first five fields name the comparison, and the next two its energies and points.
        if not any(row[:7] == direct[:7] and not row.mismatch for row in rows):
            rows = [*(row for row in rows if row[:5] != direct[:5]), direct]
    return rows


def _chi2_in_stated_conditions(windows: pd.DataFrame) -> Iterator[ChiSquared]:
    """Yield χ² of the points in the table of windows that are summed under their source.

    That table has no errors of the model, so `chi2_with_model_error` is NaN.
    """
    is_whole = [row.summed_as.startswith(row.source) for row in windows.itertuples()]
    predicted = compared_rows(as_predicted(windows.loc[is_whole]))
    keys = ["particle", "observable", "name", "source", "centrality"]
    for names, rows in predicted.groupby(keys, sort=False):
        conditions = rows.conditions.iloc[0] if rows.conditions.nunique() == 1 else "several"
        row = ChiSquared._make([*names, "all", len(rows), chi2_of(rows), math.nan, *_DEFAULT_CELLS])
        yield row._replace(degrees_of_freedom=len(rows), conditions=conditions)


_DEFAULT_CELLS = list(ChiSquared._field_defaults.values())
