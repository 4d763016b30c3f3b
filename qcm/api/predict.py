"""`qcm.predict`, which gives the fitted model's values without any table of measurements."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from qcm.analysis.prediction import POINT_COLUMNS, USED_COLUMNS
from qcm.api.grid import grid_of
from qcm.api.predicted import predicted_with_errors, warn_of_doubts
from qcm.base.errors import number_within
from qcm.base.limits import MIN_EVENTS
from qcm.base.measured import CENTRAL


def predict(
    quantities: str | Sequence[str],
    *,
    energy: Any = None,
    centrality: Any = CENTRAL,
    system: Any = None,
    dataset: str | None = None,
    fit: Any = "shipped",
    band: bool = True,
    events: float | None = None,
    progress: bool = True,
    **settings: Any,
) -> pd.DataFrame:
    """Return the fitted model's value of each quantity in each collision and window.

    The energy, the class, the system and each cut may be a list, and every combination gets a row.

    Parameters
    ----------
    quantities
        Each is spelt as in a table's header, such as ``"net-proton C4/C2"`` or ``"pi+ dN/dy"``.
    energy, centrality
        √s_NN in GeV, and a range of percentiles. The default energies are STAR's eleven.
    system, dataset, fit
        As in `calibrate`.
    band
        Whether to calculate ``model_error``, from the errors of the fit and of the inputs.
    events
        If given, ``stat_error`` is the error that this many events in the class would give.
    progress
        Show a progress bar if the work takes more than a few seconds.
    settings
        Any settings of `Model`. ``fluctuations`` is ``rapidity`` unless it is given. The default
        cuts are those in which STAR measures each quantity. A cut that you give replaces STAR's
        cut of the same kind and keeps the others, and the text ``"none"`` removes a cut.

    Returns
    -------
    The conditions of each point, with ``model`` and the other columns of `compare`. Where the
    model gives no value, ``model`` is NaN and ``reason`` says why. ``notes`` has each row's
    warnings.

    Examples
    --------
    >>> predict("net-proton C4/C2", energy=[7.7, 19.6], band=False).model.round(2).tolist()
    [0.28, 0.54]
    """
    collision = {"energy": energy, "centrality": centrality, "system": system}
    points, setup = grid_of(quantities, dataset=dataset, fit=fit, **collision, **settings)
    if events is not None:
        events = number_within("events", events, MIN_EVENTS, 1e300)
    predicted = predicted_with_errors(points, setup, band, events, progress)
    warn_of_doubts(predicted)
    conditions = [name for name in POINT_COLUMNS if name not in ("value", "error")]
    errors = ["model_error"] if events is None else ["model_error", "stat_error"]
    return predicted[[*conditions, "model", *errors, "reason", *USED_COLUMNS, "notes"]]
