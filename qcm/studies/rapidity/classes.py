"""The fitted model in STAR's other classes of centrality, and with other ways to select them."""

from collections.abc import Sequence

import pandas as pd

from qcm.analysis.calibration import Calibration
from qcm.analysis.chi2 import chi2_by
from qcm.analysis.prediction import notes_of, predict
from qcm.analysis.setup import Setup
from qcm.studies.comparison.listed import CLASSES, ClassPoint
from qcm.studies.rapidity.other_windows import as_predicted

_COLUMNS = ["comparison", "source", "sqrt_s_nn_gev", "centrality", "estimator", "thinning"]
_COLUMNS += ["bin_width_correction", "particle", "observable", "value", "measured", "stat", "sys"]


def class_table(setup: Setup, listed: Sequence[ClassPoint]) -> pd.DataFrame:
    """Return a table with the model's `value` beside each `measured` one.

    The column `notes` says why a row has no value, or what is in doubt about it.
    """
    points = [selected.point for selected in listed]
    predicted = predict(points, setup)
    if unusual := [row for row, selected in enumerate(listed) if not selected.is_usual]:
        setups = [
            _setup_for_analysis(setup, predicted.calibration[row], listed[row]) for row in unusual
        ]
        again = predict([points[row] for row in unusual], setups).set_axis(unusual)
        predicted = pd.concat([predicted.drop(unusual), again]).sort_index()
    return predicted.assign(
        comparison=[selected.comparison for selected in listed],
        thinning=[selected.thinning for selected in listed],
        bin_width_correction=[selected.is_corrected for selected in listed],
        value=predicted.model,
        measured=predicted.value,
        notes=notes_of(predicted),
    )[[*_COLUMNS, "notes"]]


def _setup_for_analysis(setup: Setup, usual: Calibration | None, selected: ClassPoint) -> Setup:
    """Return the setup for a point with a thinned estimator or without bin width correction.

    The detector is the same as in the `usual` analysis, so its efficiencies are not tuned again.
    """
    if not usual:
        return setup
    return setup.giving(
        {
            "efficiency": usual.model.efficiency,
            "estimator_efficiency": selected.thinning * usual.model.estimator_efficiency,
            "bin_width_correction": selected.is_corrected,
        }
    )


def class_chi2(table: pd.DataFrame) -> pd.DataFrame:
    """Return χ² of each data set and ratio, as if the classes shared no error."""
    predicted = as_predicted(table[table.comparison == CLASSES])
    return chi2_by(predicted, ["source", "particle", "observable"])
