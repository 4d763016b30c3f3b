"""Can a further setting describe the antiprotons?

Each trial is also fitted to antiproton κ2/κ1 at every second energy. The others judge it.
"""

from collections.abc import Sequence
from functools import partial

from qcm.api.model import Model
from qcm.base.measured import Measurement
from qcm.studies.comparison.acceptance import Prediction, SiteFinder
from qcm.studies.comparison.bes2 import ANTIPROTONS
from qcm.studies.comparison.fits import FitRow, Variant, attempted, compared_points, fit_row
from qcm.studies.participants.global_fit import NAME, GlobalFit
from qcm.studies.participants.variants import SHOWN

WITH_PAIRS = "participants with pair_variance"
TRIALS = (
    Variant("no further setting"),
    Variant("coherence", free=("coherence",)),
    Variant("no further setting, but the rule qcr", {"rule": "qcr"}),
    Variant("pair_variance", free=("pair_variance",)),
)


def antiproton_trials(
    model: Model, finder: SiteFinder, data: Sequence[Measurement]
) -> tuple[list[FitRow], list[Prediction]]:
    """A row for each trial, and the last one's antiprotons."""
    groups = compared_points(data)
    points = sorted(groups.pop(" ".join(ANTIPROTONS)), key=lambda point: point.sqrt_s_nn_gev)
    groups = {"antiprotons, fitted": points[::2], "antiprotons, held out": points[1::2]} | groups
    fit_by = partial(GlobalFit, model, finder, data, also_fitted=points[::2])
    fits = [attempted(NAME, fit_by, trial) for trial in TRIALS]
    rows = [fit_row(trial, fit, groups, SHOWN) for trial, fit in zip(TRIALS, fits, strict=True)]
    if isinstance(last := fits[-1], str):
        return rows, []
    return rows, last.curves(WITH_PAIRS, [ANTIPROTONS]).predictions
