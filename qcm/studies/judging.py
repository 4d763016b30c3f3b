"""χ² of all models and baselines, with the points marked that each was fitted to."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from qcm.analysis.tuning import FITTED
from qcm.base.measured import Measurement
from qcm.base.numerics.least_squares import chi2
from qcm.studies.comparison.bes2 import BEST_MEASURED, Prediction, as_curves
from qcm.studies.comparison.chi_squared import ChiSquared, CovarianceRow, chi_squared
from qcm.studies.comparison.energy_fit import STARTS
from qcm.studies.participants.antiprotons import WITH_PAIRS
from qcm.studies.rapidity.other_windows import WindowRow, pull


def judged(
    curves: Sequence[Prediction],
    covariances: Sequence[CovarianceRow],
    baselines: Sequence[Measurement],
    data: Sequence[Measurement],
    windows: Sequence[WindowRow] = (),
) -> list[ChiSquared]:
    """The antiproton trial has a table of its own. A prediction in the data's own conditions takes
    the place of a curve, unless that has the same conditions and all the points."""
    own = as_curves([row for row in curves if row.model != WITH_PAIRS])
    # A model's settings are shared out between its fitted ratios.
    fitted = {
        (model, quantity, BEST_MEASURED[quantity]): len(STARTS[model]) // len(quantities)
        for model, quantities in FITTED.items()
        for quantity in quantities
    }
    rows = chi_squared([*own, *baselines], data, covariances, fitted)
    for direct in _in_own_conditions(windows):
        if not any(row[:7] == direct[:7] and not row.mismatch for row in rows):
            rows = [*(row for row in rows if row[:5] != direct[:5]), direct]
    return rows


def _in_own_conditions(windows: Sequence[WindowRow]) -> Iterator[ChiSquared]:
    """Those whose comparison is with a source as a whole. The model's error is not known there."""
    sets = defaultdict(list)
    for row in windows:
        if row.summed_as.startswith(row.source) and math.isfinite(pull(row)):
            sets[row.particle, row.observable, row.model, row.source, row.centrality].append(row)
    for names, rows in sets.items():
        conditions = {row.conditions for row in rows}
        about = conditions.pop() if len(conditions) == 1 else "several"
        found = "all", len(rows), chi2(list(map(pull, rows))), math.nan
        yield ChiSquared(*names, *found, degrees_of_freedom=len(rows), conditions=about)
