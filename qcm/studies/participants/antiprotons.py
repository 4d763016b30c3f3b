"""Can a further setting describe the antiprotons?

Each trial is also fitted to antiproton κ2/κ1 at every second energy. The others judge it.
"""

from qcm.studies.comparison.bes2 import ANTIPROTONS, Prediction
from qcm.studies.comparison.energy_fit import FitInputs, Variant
from qcm.studies.comparison.fits import FitRow, attempted, compared_points, fit_row
from qcm.studies.participants.variants import NAME, SHOWN

WITH_PAIRS = "participants with pair_variance"
TRIALS = (
    Variant("no further setting"),
    Variant("coherence", free={"coherence": 0.7}),
    Variant("no further setting, but the rule qcr", {"rule": "qcr"}),
    Variant("pair_variance", free={"pair_variance": 0.7}),
)


def antiproton_trials(inputs: FitInputs) -> tuple[list[FitRow], list[Prediction]]:
    """A row for each trial, and the last one's antiprotons."""
    groups = compared_points(inputs.data)
    points = sorted(groups.pop(" ".join(ANTIPROTONS)), key=lambda point: point.sqrt_s_nn_gev)
    groups = {"antiprotons, fitted": points[::2], "antiprotons, held out": points[1::2]} | groups
    fits = [attempted(NAME, inputs, trial, also_fitted=points[::2]) for trial in TRIALS]
    rows = [fit_row(trial, fit, groups, SHOWN) for trial, fit in zip(TRIALS, fits, strict=True)]
    if isinstance(last := fits[-1], str):
        return rows, []
    return rows, last.curves(WITH_PAIRS, [ANTIPROTONS]).predictions
