"""A user's measurements, from a file or a DataFrame."""

from typing import Any

import pandas as pd

from qcm.base.measured import Measurement
from qcm.reading.files.containers import Source
from qcm.reading.measured import read_cumulants


def measured_points(table: Any, column: str | None, centrality: str | None) -> list[Measurement]:
    if isinstance(table, pd.DataFrame):
        table = Source("the DataFrame", content=table.to_csv(index=False, float_format="%.17e"))
    return read_cumulants(table, column, centrality)
