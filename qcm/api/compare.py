"""`qcm.compare`, which lays the fitted model beside a table of measurements."""

from typing import Any

import pandas as pd

from qcm.analysis.prediction import POINT_COLUMNS, USED_COLUMNS
from qcm.analysis.setup import FOR_POINTS
from qcm.api.given import given_option
from qcm.api.measurements import measured_points
from qcm.api.predicted import predicted_with_errors, warn_of_doubts
from qcm.api.setups import setup_of, with_systems
from qcm.base.errors import InputWarning, warn
from qcm.base.measured import stated_datasets, warn_of_shared_events
from qcm.base.wording import listed, option
from qcm.reading.cells.centrality import standard_centrality


def compare(
    table: Any,
    *,
    centrality: str | None = None,
    column: str | None = None,
    given: Any = None,
    dataset: str | None = None,
    fit: Any = "shipped",
    system: Any = None,
    band: bool = True,
    progress: bool = True,
    **settings: Any,
) -> pd.DataFrame:
    """Return the fitted model beside each point of a table, in that point's own collision and cuts.

    Parameters
    ----------
    table
        The measurements, as a file or a DataFrame.
    centrality, column
        The class and the column to read, if the table has several.
    given
        Conditions that the table lacks or that are to be replaced, such as ``{"energy": 19.6}``.
    system, dataset, fit
        As in `calibrate`. A given system or data set replaces the one that the table names.
    band, progress
        As in `predict`. The band, ``model_error``, does not enter the pulls.
    settings
        Any settings of `Model`, which replace the calibrated ones. ``fluctuations`` is
        ``rapidity`` unless it is given. A given cut applies to the rows that do not state that cut.

    Returns
    -------
    The points, each with ``model`` and ``pull`` = (measured − model)/error. Where the model gives
    no value, both are NaN and ``reason`` says why. ``tuned`` names the settings that were tuned to
    the same measurement, so that the point is no test of the model. ``model_estimator``,
    ``model_dataset`` and ``model_decays`` say what the calculation used.
    """
    if isinstance(named := given_option(given).get("dataset"), str):
        dataset = dataset or named
    setup = setup_of(FOR_POINTS, {"fluctuations": "rapidity"} | settings, dataset, fit)
    points = measured_points(table, column, centrality, given)
    if centrality:
        points = [
            p._replace(centrality=p.centrality or standard_centrality(centrality)) for p in points
        ]
    if system:
        setup, (name,) = with_systems(setup, [system])
        if others := sorted({point.system for point in points} - {"", name}):
            warn(f"the table's points of {listed(others)} are calculated as {name}", InputWarning)
        points = [point._replace(system=name) for point in points]
    predicted = predicted_with_errors(points, setup, band, None, progress)
    warn_of_doubts(predicted)
    named = {point.estimator for point in points if point.estimator}
    if "estimator" in setup.given and named - {setup.given["estimator"]}:
        warn(
            "some points name another estimator than the one that you gave, but are calculated "
            f"with yours; leave out {option('estimator')} to follow the table",
            InputWarning,
        )
    warn_of_shared_events(points)
    table = predicted[
        [*POINT_COLUMNS, "model", "pull", "reason", *USED_COLUMNS, "model_error", "source", "notes"]
    ]
    return table.assign(**stated_datasets(points))
