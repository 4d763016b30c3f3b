"""χ² of predicted points, for any DataFrame with the columns `value`, `error` and `model`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from qcm.base.numerics import least_squares
from qcm.base.numerics.precision import Array

_SUMMARY = ["points", "rms_miss", "median_error", "chi2"]


def compared_rows(predicted: pd.DataFrame) -> pd.DataFrame:
    """Return the rows that count in a χ²: those with a prediction and a measured error."""
    return predicted[predicted.model.notna() & (predicted.error.astype(float) > 0)]


def chi2_of(predicted: pd.DataFrame, of_model: Array | None = None) -> float:
    """Return χ² of the rows that have a prediction and an error, taken as independent.

    `of_model` is a covariance of the model's values to add, of shape (rows, rows) for those rows.
    """
    rows = compared_rows(predicted)
    misses, errors = (rows.value - rows.model).to_numpy(float), rows.error.to_numpy(float)
    return least_squares.chi2(misses, errors if of_model is None else np.diag(errors**2) + of_model)


def chi2_by(predicted: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """Return the number of points, rms miss, median error and χ² of each group by `keys`."""
    rows = []
    for names, group in compared_rows(predicted).groupby(list(keys), sort=False, dropna=False):
        rms_miss = float(np.sqrt(((group.value - group.model) ** 2).mean()))
        rows.append((*names, len(group), rms_miss, group.error.median(), chi2_of(group)))
    return pd.DataFrame(rows, columns=[*keys, *_SUMMARY])
