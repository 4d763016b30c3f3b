"""Cumulants over arrays of settings."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from qcm.api.model import Model, resolved
from qcm.api.options import order_option
from qcm.base.errors import ConvergenceError, ConvergenceWarning, InputError, warn
from qcm.base.limits import MAX_SCAN_POINTS
from qcm.base.numerics.precision import Array
from qcm.physics.cumulants import HOPELESS, SADDLE
from qcm.physics.observables import statistics
from qcm.physics.point import Point
from qcm.physics.saddle import route as saddle

_CHUNK = 64  # enough to spread NumPy's overhead, and few enough to stay in the cache
_TABLES = ("fluctuations", "decay_table", "hadron_table")


def scan(
    observable: str = "net-proton",
    order: int = 4,
    *,
    errors: bool = False,
    progress: bool = True,
    **settings: Any,
) -> pd.DataFrame:
    """C_1 … C_order at many points: one row for each, with the varied settings first.

    Parameters
    ----------
    errors
        Add the estimated numerical errors, as ``C1_error``, ….
    progress
        Show a progress bar on scans of more than a few seconds.
    settings
        Any of `Model`'s. Arrays broadcast against each other. The default expansion is ``saddle``.
        A point at which the expansion does not converge gives NaN, with a warning.

    Examples
    --------
    >>> scan(z=[0.1, 0.3], x=[[1000], [2000]]).shape
    (4, 6)
    """
    order, varied = order_option(order), _broadcast(settings)
    size = max(map(len, varied.values()), default=1)
    values, estimates = np.full((2, size, order), np.nan)
    inaccurate = 0
    models = _models({"expansion": SADDLE} | settings, varied, size)
    with tqdm(total=size, unit=" points", delay=3, disable=not progress) as bar:
        for start in range(0, size, _CHUNK):
            rows = slice(start, min(start + _CHUNK, size))
            points = [resolved(next(models)) for _ in range(start, rows.stop)]
            inaccurate += _fill(points, observable, values[rows], estimates[rows])
            bar.update(len(points))
    _warn(size, int(np.isnan(values[:, 0]).sum()), inaccurate)
    columns = varied | {f"C{n + 1}": values[:, n] for n in range(order)}
    columns |= {f"C{n + 1}_error": estimates[:, n] for n in range(order) if errors}
    return pd.DataFrame(columns)


def _broadcast(settings: Mapping[str, Any]) -> dict[str, Array]:
    """The settings that are arrays, flattened to one entry for each point."""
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
        own = {name: column.item(row) for name, column in varied.items()}
        try:
            model = Model(**settings | own)
        except InputError as error:
            raise InputError(f"at {own}: {error}" if own else str(error)) from None
        if not row:
            # Files are read once.
            settings |= {name: getattr(model, name) for name in _TABLES}
        yield model


def _fill(points: Sequence[Point], observable: str, values: Array, errors: Array) -> int:
    """Fill in these points' rows. Returns how many of them the saddle point gives inaccurately."""
    order, inaccurate, alike = values.shape[1], 0, defaultdict(list)
    for row, point in enumerate(points):
        if point.expansion == SADDLE:
            alike[point.depth, point.fluctuations.form].append(row)
            continue
        try:
            result = statistics.cumulants(point, statistics.weights_of(point, observable), order)
        except ConvergenceError:
            continue
        values[row], errors[row] = result.values, result.errors
    for rows in alike.values():
        own = [points[row] for row in rows]
        shared = all(point.spectrum is own[0].spectrum for point in own)
        distinct = own[:1] if shared else own
        batch = saddle.calculate(
            own, [statistics.response_of(p, observable, max(order, 2)) for p in distinct]
        )
        usable = batch.relative_errors < HOPELESS
        values[rows] = np.where(usable[:, None], batch.values[:, :order], np.nan)
        errors[rows] = np.where(usable[:, None], batch.errors[:, :order], np.nan)
        inaccurate += int((usable & (batch.relative_errors > saddle.TOLERANCE)).sum())
    return inaccurate


def _warn(size: int, refused: int, inaccurate: int) -> None:
    for count, problem in (
        (refused, "the expansion does not converge, and the cumulants are NaN"),
        (inaccurate, f"the relative error exceeds {saddle.TOLERANCE:g}; errors=True gives it"),
    ):
        if count:
            message = f"at {count} of {size} points {problem}"
            warn(message, ConvergenceWarning)
