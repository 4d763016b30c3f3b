"""The public comparison."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import pandas as pd

from qcm.analysis.collision import BORROWING, Settings
from qcm.analysis.comparison import Compared, compared
from qcm.analysis.shipped import shipped_survey, with_shipped_fit
from qcm.analysis.tuning import tuned_to
from qcm.api.measurements import measured_points
from qcm.base.errors import InputWarning, warn
from qcm.base.measured import PointRow, warn_of_shared_events
from qcm.model.model import with_tables_read
from qcm.reading.cells.centrality import standard
from qcm.storage.rows import as_columns


def compare(
    table: Any,
    *,
    centrality: str | None = None,
    column: str | None = None,
    given: Any = None,
    **settings: Any,
) -> pd.DataFrame:
    """The fitted model beside each point of a table, in that point's own collision and cuts.

    Parameters
    ----------
    table, centrality, column
        A file or a DataFrame, and which part of it.
    given
        Conditions that the table lacks or that are to be replaced, such as ``{"energy": 19.6}``.
    settings
        Any of `Model`'s, which win over those of `calibrate`. ``fluctuations`` is ``rapidity``
        unless it is given. Cuts fill in what a row does not state.

    Returns
    -------
    The points, each with ``model`` and ``pull`` = (measured − model)/error. Where the model gives
    nothing they are NaN, and ``reason`` says why. ``tuned`` names the settings that were tuned to
    the same measurement, so that the point is no test of the model.
    """
    own = with_tables_read({"fluctuations": "rapidity"} | settings)
    points = measured_points(table, column, centrality, given)
    if centrality:
        points = [p._replace(centrality=p.centrality or standard(centrality)) for p in points]
    rows = compared(points, shipped_survey(), with_shipped_fit(own))
    _warn_of_doubts(rows)
    if "estimator" in own and {p.estimator for p in points} - {"", own["estimator"]}:
        warn("the given estimator also serves for the points that name another", InputWarning)
    warn_of_shared_events(points)
    return _frame(rows, own)


def _warn_of_doubts(rows: Sequence[Compared]) -> None:
    for doubt, count in Counter(doubt for row in rows for doubt in row.doubts).items():
        warn(f"for {count} of {len(rows)} points: {doubt}", InputWarning)


def _frame(rows: Sequence[Compared], given: Settings) -> pd.DataFrame:
    return pd.DataFrame(as_columns([PointRow.of(row.point) for row in rows])).assign(
        model=[row.value for row in rows],
        pull=[row.pull for row in rows],
        reason=[row.reason or None for row in rows],
        tuned=[_tuned(row, given) or None for row in rows],
    )


def _tuned(row: Compared, given: Settings) -> str:
    is_borrowed = any(BORROWING in doubt for doubt in row.doubts)
    return "" if is_borrowed else tuned_to(row.point, shipped_survey().tables, given)
