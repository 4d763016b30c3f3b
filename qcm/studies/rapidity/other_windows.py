"""The fitted `rapidity` model in other windows: STAR's scans, other experiments, users' data."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from qcm.analysis.calibration import Calibration
from qcm.analysis.chi2 import chi2_by
from qcm.analysis.fits import PARTICIPANTS, RAPIDITY
from qcm.analysis.prediction import notes_of, predict
from qcm.analysis.setup import Setup
from qcm.base.measured import Measurement
from qcm.studies.comparison.listed import WindowPoint

_COLUMNS = ["comparison", "model", "sqrt_s_nn_gev", "particle", "observable", "width", "value"]
_COLUMNS += ["measured", "stat", "sys", "source", "centrality", "conditions", "summed_as", "notes"]


class WindowChi2(NamedTuple):
    comparison: str
    model: str
    particle: str
    points: int
    chi2: float


def window_table(setup: Setup, listed: Sequence[WindowPoint]) -> pd.DataFrame:
    """Return a table with the model's `value` beside each `measured` one.

    The column `notes` says why a row has no value, or what is in doubt about it. Where z = 0, as at
    the LHC, C2/<p+pbar> also gets a row for the `participants` model if the setup has its fit.
    """
    points = [entry.point for entry in listed]
    predicted = predict(points, setup)
    table = predicted.assign(
        **pd.DataFrame(listed, columns=WindowPoint._fields).drop(columns="point"),
        model=RAPIDITY,
        value=predicted.model,
        measured=predicted.value,
        centrality=[point.centrality for point in points],
        conditions=[", ".join(filter(None, (p.system, str(p.cuts)))) for p in points],
        notes=notes_of(predicted),
    )
    candidates = table[(table.observable == "C2/<p+pbar>") & table.value.notna()]
    at_zero = candidates.loc[[not calibration.model.z for calibration in candidates.calibration]]
    if len(at_zero) and PARTICIPANTS in setup.fits:
        values = [
            _participants_prediction(setup, r.calibration, r.point) for r in at_zero.itertuples()
        ]
        table = pd.concat([table, at_zero.assign(model=PARTICIPANTS, value=values)])
    return table.sort_index(kind="stable")[_COLUMNS].reset_index(drop=True)


def _participants_prediction(
    setup: Setup, with_rapidities: Calibration, point: Measurement
) -> float:
    """Return the `participants` model's value for a point.

    That model has no cuts. So it gets the efficiency at which it counts as many protons as
    `rapidity` has in the point's cuts.
    """
    shared = {name: getattr(with_rapidities.model, name) for name in ("z", "x", "n_part", "decays")}
    closed = setup.giving(shared | {"fluctuations": PARTICIPANTS, "efficiency": 1})
    protons = point._replace(particle="p", observable="C1")
    counted, made = predict([protons] * 2, [setup, closed], searching=True).model
    thinned = closed.giving({"efficiency": min(counted / made, 1)})
    return float(predict([point], thinned, searching=True).model[0])


def as_predicted(table: pd.DataFrame) -> pd.DataFrame:
    """Return a stored table of windows or classes with the column names that `predict` gives.

    The prediction is then in `model`, the measurement in `value` and its total error in `error`.
    The model's name moves to the column `name`.
    """
    error = np.hypot(*(table[kind].astype(float).fillna(0) for kind in ("stat", "sys")))
    names = {"model": "name", "value": "model", "measured": "value"}
    return table.rename(columns=names).assign(error=error)


def window_chi2(table: pd.DataFrame) -> pd.DataFrame:
    """Return χ² for each comparison, model and particle, in the columns of `WindowChi2`.

    The errors count as independent, though the windows of a scan share their events.
    """
    predicted = as_predicted(table[table.summed_as != "none"])
    sums = chi2_by(predicted, ["summed_as", "name", "particle"])
    return sums.rename(columns={"summed_as": "comparison", "name": "model"})[[*WindowChi2._fields]]
