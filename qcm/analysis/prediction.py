"""The model's prediction for a list of points, as a DataFrame."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from qcm.analysis.calibration import Calibration, calibrate, estimator_overlap_doubts
from qcm.analysis.datasets import PROTONS, usual_cuts
from qcm.analysis.setup import Setup
from qcm.analysis.values import values_at, window_of
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, collected_warnings
from qcm.base.measured import COVARIANCE, WHOLE_YIELD, YIELD, Measurement, PointRow, central_point
from qcm.model.model import resolve, species_of
from qcm.physics.cumulants import QUICKEST
from qcm.physics.observables.table_quantities import matched_stage, species_named
from qcm.storage.rows import as_columns

# The columns that describe a point, and those that say what the calculation used.
POINT_COLUMNS = list(as_columns([PointRow.of(central_point(1, ("", ""), 0))]))
USED_COLUMNS = ("tuned", "model_estimator", "model_dataset", "model_decays", "model_cuts")
_PLATEAU = 1  # the largest y_max of a dN/dy that a model without rapidities can stand for


@dataclass
class _Case:
    """A point on its way through the calibration and the calculation."""

    point: Measurement
    setup: Setup
    calibration: Calibration | None = None
    cuts: Cuts = Cuts()  # noqa: RUF009 (a tuple)
    value: float = math.nan
    reason: str = ""
    doubts: tuple[str, ...] = ()

    @property
    def is_yield(self) -> bool:
        return self.point.observable in (YIELD, WHOLE_YIELD)

    @property
    def nucleon_stage(self) -> str:
        """The decay stage at which this point's experiment publishes the yields of nucleons."""
        return self.calibration.dataset.nucleon_stage if self.calibration else "all"

    @property
    def decays(self) -> str:
        """The decay stage at which this point is calculated."""
        assert self.calibration
        if self.is_yield:
            return matched_stage(species_named(self.point.particle), self.nucleon_stage)
        return self.calibration.model.decays

    @property
    def observables(self) -> tuple[str, ...]:
        """The observables that the detector's settings are chosen for. A yield needs none."""
        if self.point.observable == COVARIANCE:
            return self.point.particle, "net-kaon"
        return () if self.is_yield else (self.point.particle,)


def predict(
    points: Sequence[Measurement],
    setup: Setup | Sequence[Setup],
    searching: bool = False,
) -> pd.DataFrame:
    """Return a row for each point, with the model's value in that point's collision and cuts.

    `setup` is one for all points, or a sequence with one for each. `searching` is for the steps of
    a fit, which skip the checks of accuracy.

    The columns describe the point, and add `model`, `pull`, `tuned` and what the calculation used.
    Where the model gives no value, `reason` says why, and the other points are still calculated. No
    warning is issued: each row has the texts of its warnings in `doubts`.
    """
    setups = [setup] * len(points) if isinstance(setup, Setup) else setup
    cases = [_Case(*pair) for pair in zip(points, setups, strict=True)]
    by_calibration = _grouped(cases, lambda c: (c.setup, c.point.collision, c.observables))
    for group in by_calibration:
        _calibrate(group)
        if not searching:
            for alike in _grouped([case for case in group if not case.reason], lambda c: c.cuts):
                _calculate(alike, searching)
    if searching:
        # One batch is much quicker in a closed window.
        pending = [case for case in cases if not case.reason]
        for alike in _grouped(pending, lambda c: (_expansion(c), c.nucleon_stage)):
            _calculate(alike, searching)
    return _frame(cases)


def _grouped(cases: Sequence[_Case], key: Callable[[_Case], object]) -> list[list[_Case]]:
    groups = defaultdict(list)
    for case in cases:
        groups[key(case)].append(case)
    return list(groups.values())


def _calibrate(cases: Sequence[_Case]) -> None:
    """Calibrate cases that share a collision, and store each one's model and cuts, or reason."""
    first = cases[0]
    try:
        with collected_warnings() as warned:
            calibration = calibrate(first.point.collision, first.setup, first.observables)
    except InputError as cause:
        for case in cases:
            case.reason = str(cause)
        return
    for case in cases:
        case.calibration, case.doubts = calibration, (*calibration.doubts, *warned)
        if case.is_yield and case.setup.given.get("decays", case.decays) != case.decays:
            case.doubts += (
                "`decays` does not apply to a yield, which is calculated as it is published, at "
                f"the decay stage {case.decays!r}",
            )
        if resolve(calibration.model).has_rapidities:
            _place_in_cuts(case, calibration)
        elif not _is_served_in_closed_window(case, calibration):
            case.reason = (
                "a model without rapidities cannot apply cuts, so it gives cumulants only for "
                f"protons in {calibration.dataset.experiment}'s cuts, and yields only at y = 0. "
                "For this point, choose the 'rapidity' fluctuations"
            )


def _place_in_cuts(case: _Case, calibration: Calibration) -> None:
    """Choose the cuts in which a model with rapidities calculates this case."""
    case.cuts = window_of(case.point, calibration.model)
    if case.is_yield:
        return
    if case.cuts.is_open_along_beam and case.setup.policy.fills_cuts:
        named = case.setup.dataset or case.point.dataset
        case.cuts = case.cuts.over(usual_cuts(case.point.quantity, named))
        whose = calibration.dataset.experiment if named else "STAR"
        case.doubts += (f"points that state no cut on rapidity are compared in {whose}'s cuts",)
    case.doubts += tuple(estimator_overlap_doubts(calibration, case.observables, case.cuts))


def _is_served_in_closed_window(case: _Case, calibration: Calibration) -> bool:
    """Return whether a model without rapidities, and so without cuts, can predict this case."""
    point = case.point
    if case.is_yield:
        is_central = point.cuts.is_all_at_midrapidity and (point.cuts.y_max or 0) <= _PLATEAU
        return point.observable == YIELD and is_central
    if "efficiency" in case.setup.given:
        return True
    counted = (species_of(name, vars(calibration.model)) for name in case.observables)
    has_its_cuts = point.cuts.plain.stated.items() <= calibration.dataset.cuts.stated.items()
    return has_its_cuts and all(map(PROTONS.issuperset, counted))


def _expansion(case: _Case) -> str | None:
    """Return the expansion that replaces the model's, or None if the user named one."""
    return None if "expansion" in case.setup.given else QUICKEST


def _calculate(cases: Sequence[_Case], searching: bool) -> None:
    """Calculate these cases in one batch, which shares the work, and store their values.

    If the batch is refused, halve it until the cases at fault are found.
    """
    models = [case.calibration.model for case in cases if case.calibration]
    points = [
        case.point if case.is_yield else case.point._replace(cuts=case.cuts) for case in cases
    ]
    try:
        with collected_warnings() as warned:
            values = values_at(
                models, points, _expansion(cases[0]), searching, cases[0].nucleon_stage
            ).tolist()
    except InputError as cause:
        if len(cases) == 1:
            cases[0].reason = str(cause)
        else:
            for half in (cases[: len(cases) // 2], cases[len(cases) // 2 :]):
                _calculate(half, searching)
        return
    for case, value in zip(cases, values, strict=True):
        case.value, case.doubts = value, (*case.doubts, *warned)
        case.reason = _why_undefined(case) if math.isnan(value) else ""


def _why_undefined(case: _Case) -> str:
    hint = f"; the window {case.cuts} may hold no such particle" if case.cuts.stated else ""
    return f"the ratio is undefined, since its denominator is 0{hint}"


def _frame(cases: Sequence[_Case]) -> pd.DataFrame:
    points = [case.point for case in cases]
    columns = dict(as_columns(list(map(PointRow.of, points)))) or {
        name: [] for name in POINT_COLUMNS
    }
    columns["model"] = [case.value for case in cases]
    columns["pull"] = [(c.point.value - c.value) / (c.point.error or math.nan) for c in cases]
    columns["reason"] = [case.reason or None for case in cases]
    used = [_used_columns(case) for case in cases]
    columns |= {name: [row.get(name) for row in used] for name in USED_COLUMNS}
    for name in ("source", "stat", "sys"):
        columns[name] = [getattr(point, name) for point in points]
    # These hold objects, for the code that builds on the frame.
    for name in ("point", "calibration", "cuts", "doubts"):
        columns[name] = pd.Series([getattr(case, name) for case in cases], dtype=object)
    return pd.DataFrame(columns)


def _used_columns(case: _Case) -> dict[str, Any]:
    """Return this case's cells in the columns `USED_COLUMNS`."""
    if not (calibration := case.calibration):
        return {}
    selection = None if case.is_yield else resolve(calibration.model).selection
    # A model without rapidities applies no cuts, so `tuned` goes by those that the point states.
    has_cuts = resolve(calibration.model).has_rapidities and not case.is_yield
    return {
        "tuned": ", ".join(calibration.tuned_to(case.point, case.cuts if has_cuts else None))
        or None,
        "model_estimator": selection.estimator.name if selection else "none",
        "model_dataset": calibration.dataset.name,
        "model_decays": case.decays,
        "model_cuts": str(case.cuts) if has_cuts else None,
    }


def notes_of(predicted: pd.DataFrame) -> list[str]:
    """Return a text for each row: the reason why it has no value, or else its doubts."""
    pairs = zip(predicted.reason, predicted.doubts, strict=True)
    return [reason if isinstance(reason, str) else "; ".join(doubts) for reason, doubts in pairs]
