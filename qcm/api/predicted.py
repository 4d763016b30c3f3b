"""What `predict` and `compare` share: a prediction with its errors, progress and warnings."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import pandas as pd

from qcm.analysis.band import band_of
from qcm.analysis.doubts import of_quality
from qcm.analysis.fits import Fit
from qcm.analysis.prediction import predict
from qcm.analysis.sampling import error_of_one_event
from qcm.analysis.setup import Setup
from qcm.base.errors import InputError, InputWarning, collected_warnings, warn
from qcm.base.measured import Collision, Measurement
from qcm.base.progress import progress_bar
from qcm.base.wording import listed
from qcm.model.model import resolve

_ACCURACY = re.compile(r"accuracy of only about ([0-9.e+-]+) at x = [0-9.e+]+")
_ENOUGH_FOR_AN_ERROR = 0.05  # the relative accuracy that an error bar needs
_NO_COVARIANCE = (
    "the fit's file has no covariance, so model_error takes the fitted numbers as independent and "
    "is only a guide. Build the workflow's target `fit` anew to get a file with the covariance"
)
_NO_BAND = (
    "model_error is missing, since the calculation fails when the inputs or the fitted numbers are "
    "moved slightly to propagate their errors"
)


def predicted_with_errors(
    points: Sequence[Measurement], setup: Setup, band: bool, events: float | None, progress: bool
) -> pd.DataFrame:
    """Return a row for each point, with its prediction, its errors and its warnings."""
    # The errors and the progress bar need one collision at a time. Otherwise one batch is quicker.
    is_stepwise = band or events or progress
    by_collision: dict[Collision | None, list[int]] = defaultdict(list)
    for row, point in enumerate(points):
        by_collision[point.collision if is_stepwise else None].append(row)
    parts = []
    with progress_bar(progress, "points", len(points)) as bar:
        for rows in by_collision.values():
            part = predict([points[row] for row in rows], setup).set_axis(rows)
            part = part.assign(model_error=math.nan, stat_error=math.nan)
            part = _with_band(part, setup) if band else part
            parts.append(_with_statistics(part, events) if events else part)
            bar.update(len(rows))
    columns = {name: pd.concat([part[name].astype(object) for part in parts]) for name in parts[0]}
    predicted = pd.DataFrame(columns).sort_index().infer_objects()
    pairs = zip(predicted.doubts, predicted.calibration, strict=True)
    doubts = [
        (*doubts, *of_quality(calibration and calibration.fit)) for doubts, calibration in pairs
    ]
    notes = ["; ".join(each) or None for each in doubts]
    return predicted.assign(doubts=pd.Series(doubts, dtype=object), notes=notes)


def _with_band(predicted: pd.DataFrame, setup: Setup) -> pd.DataFrame:
    """Return the frame with the band in `model_error`, and with the doubts about the band."""
    errors, doubts = band_of(predicted, setup).errors, []
    for row, error in zip(predicted.itertuples(), errors, strict=True):
        further = []
        if not math.isnan(row.model):
            further += _doubts_of_band(row.calibration.fit)
            further += [_NO_BAND] * math.isnan(error)
        doubts.append((*row.doubts, *further))
    return predicted.assign(model_error=errors, doubts=pd.Series(doubts, predicted.index, object))


def _doubts_of_band(fit: Fit | None) -> list[str]:
    if not fit:
        return []
    if free := [name for name, error in fit.errors.items() if not math.isfinite(error)]:
        return [f"the fit does not constrain {listed(free)}, so model_error leaves out that error"]
    return [] if fit.spread else [_NO_COVARIANCE]


def _with_statistics(predicted: pd.DataFrame, events: float) -> pd.DataFrame:
    """Return the frame with `stat_error` for this many events, and with the doubts about it."""
    errors, doubts = [], []
    for row in predicted.itertuples():
        error, problems = math.nan, []
        if not math.isnan(row.model):
            resolved = resolve(row.calibration.model).with_cuts(row.cuts)
            try:
                with collected_warnings() as problems:
                    error = error_of_one_event(resolved, row.point.quantity) / math.sqrt(events)
            except InputError as cause:
                problems = [str(cause)]
        errors.append(error)
        problems = [each for each in problems if _inaccuracy(each) > _ENOUGH_FOR_AN_ERROR]
        doubts.append((*row.doubts, *(f"in stat_error, {problem}" for problem in problems)))
    return predicted.assign(stat_error=errors, doubts=pd.Series(doubts, predicted.index, object))


def _inaccuracy(doubt: str) -> float:
    """Return the relative error that a doubt about the accuracy states, or else infinity."""
    found = _ACCURACY.search(doubt)
    return float(found[1]) if found else math.inf


def distinct_doubts(doubts_by_row: Iterable[Sequence[str]]) -> Iterator[tuple[str, int, bool]]:
    """Yield each doubt once, with its number of rows and whether it is the worst of several.

    Doubts that differ only in the accuracy that they state count as one, and the least accurate of
    them is yielded.
    """
    alike: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for row, doubts in enumerate(doubts_by_row):
        for doubt in doubts:
            alike[_ACCURACY.sub("", doubt)].append((row, doubt))
    for rows, texts in (zip(*each, strict=True) for each in alike.values()):
        yield max(texts, key=_inaccuracy), len(set(rows)), len(set(texts)) > 1


def warn_of_doubts(predicted: pd.DataFrame) -> None:
    """Warn once of each doubt, and say how many of the points it concerns."""
    for doubt, rows, is_worst in distinct_doubts(predicted.doubts):
        at_worst = ", at worst" if is_worst else ""
        warn(f"for {rows} of {len(predicted)} points{at_worst}: {doubt}", InputWarning)
