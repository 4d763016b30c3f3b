"""Trials of whether a further setting lets the `participants` model describe the antiprotons.

Each trial is also fitted to antiproton κ2/κ1 at every second energy. The other energies are held
out to test it.
"""

import pandas as pd

from qcm.studies.comparison.bes2 import predict_curves
from qcm.studies.comparison.energy_fit import FitInputs, Variant
from qcm.studies.comparison.fits import VariantRow, fit_or_reason, variant_row
from qcm.studies.comparison.measurements import ANTIPROTONS, compared_points
from qcm.studies.participants.variants import NAME, SHOWN

WITH_PAIRS = "participants with pair_variance"
TRIALS = (
    Variant("no further setting"),
    Variant("coherence", free={"coherence": 0.7}),
    Variant("no further setting, but the rule qcr", {"rule": "qcr"}),
    Variant("pair_variance", free={"pair_variance": 0.7}),
)


def antiproton_trials(inputs: FitInputs) -> tuple[list[VariantRow], list[pd.DataFrame]]:
    """Return a row for each trial, and a list with the antiproton curve of the last trial.

    The list is empty if that trial's fit could not be made.
    """
    groups = compared_points(inputs.data)
    points = sorted(groups.pop(" ".join(ANTIPROTONS)), key=lambda point: point.sqrt_s_nn_gev)
    groups = {"antiprotons, fitted": points[::2], "antiprotons, held out": points[1::2]} | groups
    fits = [fit_or_reason(NAME, inputs, trial, also_fitted=points[::2]) for trial in TRIALS]
    rows = [variant_row(trial, fit, groups, SHOWN) for trial, fit in zip(TRIALS, fits, strict=True)]
    if isinstance(last := fits[-1], str):
        return rows, []
    setup, energies = inputs.setup_with(last.with_spread()), last.fit.quality.energies
    curve = predict_curves(WITH_PAIRS, setup, energies, [ANTIPROTONS]).predictions
    fitted = [p.sqrt_s_nn_gev for p in last.likelihood.points if p.quantity == ANTIPROTONS]
    return rows, [curve.assign(fitted=curve.sqrt_s_nn_gev.isin(fitted))]
