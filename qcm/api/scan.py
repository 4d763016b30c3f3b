"""`qcm.scan`, which calculates cumulants over arrays of settings."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from qcm.base.errors import ConvergenceWarning, InputError, warn
from qcm.base.limits import MAX_SCAN_POINTS
from qcm.base.numerics.precision import Array
from qcm.base.progress import progress_bar
from qcm.model.model import Model, quickest_unless_named, resolve
from qcm.model.options import order_option
from qcm.physics.estimate import HOPELESS, TOLERANCE
from qcm.physics.observables.statistics import weights_of
from qcm.physics.routes import estimate

_CHUNK = 64  # enough to spread NumPy's overhead, and few enough to stay in the cache
_TABLES = ("fluctuations", "decay_table", "hadron_table", "estimator", "geometry")


def scan(
    observable: str = "net-proton",
    order: int = 4,
    *,
    errors: bool = False,
    progress: bool = True,
    **settings: Any,
) -> pd.DataFrame:
    """Return a DataFrame of C_1 … C_order, with a row for each entry of the broadcast settings.

    The varied settings come first. If a setting is a pandas Series, the result has its index.

    Parameters
    ----------
    errors
        Add the estimated numerical errors, as ``C1_error``, ….
    progress
        Show a progress bar on scans of more than a few seconds.
    settings
        Any settings of `Model`. Arrays broadcast against each other. Without an ``expansion``, a
        row takes the saddle point if that is accurate there, and else ``converged``. A row in
        which no digit can be trusted is NaN, with a warning.

    Examples
    --------
    >>> scan(z=[0.1, 0.3], x=[[1000], [2000]]).shape
    (4, 6)
    """
    if "energy" in settings:
        raise InputError("scan varies the model's settings. For energies, use qcm.predict")
    settings, index = _align_series(settings)
    order, varied = order_option(order), _broadcast(settings)
    size = max(map(len, varied.values()), default=1)
    values, estimates = np.full((2, size, order), np.nan)
    relative = np.empty(size)
    models = _models(settings, varied, size)
    with progress_bar(progress, "points", size) as bar:
        for start in range(0, size, _CHUNK):
            rows = slice(start, min(start + _CHUNK, size))
            chunk = (resolve(model) for model in islice(models, _CHUNK))
            resolved_models = [quickest_unless_named(resolved, settings) for resolved in chunk]
            result = estimate(
                [(resolved, weights_of(resolved, observable)) for resolved in resolved_models],
                order,
            )
            values[rows], estimates[rows] = result.values, result.errors
            relative[rows] = result.relative_errors
            bar.update(len(resolved_models))
    refused = relative >= HOPELESS
    values[refused] = estimates[refused] = np.nan
    _warn(size, refused.sum(), (~refused & (relative > TOLERANCE)).sum())
    columns = varied | {f"C{n + 1}": values[:, n] for n in range(order)}
    columns |= {f"C{n + 1}_error": estimates[:, n] for n in range(order) if errors}
    return pd.DataFrame(columns, index if index is not None and len(index) == size else None)


def _align_series(settings: dict[str, Any]) -> tuple[dict[str, Any], pd.Index | None]:
    """Return the settings with all Series in the order of the first, and that Series' index.

    The Series are matched by their labels, as pandas does. Without any, the index is None.
    """
    series = {name: value for name, value in settings.items() if isinstance(value, pd.Series)}
    if not series:
        return settings, None
    index = next(iter(series.values())).index
    for name, value in series.items():
        if not value.index.equals(index):
            if not value.index.is_unique or set(value.index) != set(index):
                raise InputError(
                    f"{name} has another index than {next(iter(series))}; give all Series the same "
                    "labels, each only once"
                )
            settings = settings | {name: value.loc[index]}
    return settings, index


def _broadcast(settings: Mapping[str, Any]) -> dict[str, Array]:
    """Return the settings that are arrays, broadcast and flattened to the shape (rows,)."""
    listed = (list, tuple, range, np.ndarray, pd.Series, pd.Index)
    try:
        arrays = {k: np.asarray(v) for k, v in settings.items() if isinstance(v, listed)}
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError as error:
        raise InputError(f"the settings' arrays do not broadcast: {error}") from None
    if not 0 < np.prod(shape, dtype=float) <= MAX_SCAN_POINTS:
        raise InputError(f"a scan takes 1 to {MAX_SCAN_POINTS:,} points, not the shape {shape}")
    return {name: np.broadcast_to(array, shape).ravel() for name, array in arrays.items()}


def _models(settings: dict[str, Any], varied: Mapping[str, Array], size: int) -> Iterator[Model]:
    for row in range(size):
        row_settings = {name: column.item(row) for name, column in varied.items()}
        try:
            model = Model(**settings | row_settings)
        except InputError as error:
            raise InputError(
                f"at {row_settings}: {error}" if row_settings else str(error)
            ) from None
        if not row:
            # Later rows reuse the first model's tables, so that each file is read only once.
            settings |= {name: getattr(model, name) for name in _TABLES}
        yield model


def _warn(size: int, refused: int, inaccurate: int) -> None:
    for count, problem in (
        (refused, "no digit can be trusted, and the cumulants are NaN"),
        (inaccurate, f"the relative error exceeds {TOLERANCE:g}; errors=True adds the estimates"),
    ):
        if count:
            message = f"at {count} of {size} points {problem}"
            warn(message, ConvergenceWarning)
