"""What `infer` returns."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
import pandas as pd

from qcm.api.fitting.free_settings import FreeSettings
from qcm.api.fitting.intervals import intervals
from qcm.api.fitting.minimum import Minimum
from qcm.base.cuts import Cuts
from qcm.base.errors import ConvergenceWarning, warn
from qcm.base.html_table import html_table
from qcm.storage.rows import as_columns

_Intervals = dict[str, tuple[float, float]]
_UNLIKELY = 1e-3  # a p-value below this draws a warning
_LOPSIDED = 0.1  # the share by which an end of an interval must differ from the error to be shown


@dataclass(frozen=True)
class Inference:
    """The result of `infer`.

    Attributes
    ----------
    values, errors
        The fitted values and their errors, by setting. A setting that is free at each energy is
        named like ``x at 19.6 GeV``. An error is infinite if the data do not constrain the setting.
    correlations
        The correlation matrix of the fitted settings, as a DataFrame.
    intervals
        Each setting's low and high end, where χ² has risen by 1 with the others fitted anew. They
        are calculated on first use.
    p_value
        The chance of a larger χ². NaN if there are no more points than settings.
    pulls
        A DataFrame of the points, the model's values, and (measured − model)/error.
    problems
        The texts of the fit's warnings: settings on a bound or without a constraint, a second
        minimum, and a p-value below 0.001.
    """

    values: dict[str, float]
    errors: dict[str, float]
    chi2: float
    points: int
    correlations: pd.DataFrame = field(repr=False, compare=False)
    pulls: pd.DataFrame = field(repr=False, compare=False)
    problems: tuple[str, ...] = ()
    p_value: float = math.nan
    _intervals: Callable[[], _Intervals] = field(default=dict, repr=False, compare=False)

    @cached_property
    def intervals(self) -> _Intervals:
        return self._intervals()

    def _repr_html_(self) -> str:
        rows: list[tuple[object, ...]]
        rows = [(name, value, error_text(self, name)) for name, value in self.values.items()]
        rows += [(f"χ² of {self.points} points", self.chi2, ""), ("p-value", self.p_value, "")]
        rows += [(f"warning: {problem}", "", "") for problem in self.problems]
        return html_table(("", "value", "error"), rows)


def error_text(fit: Inference, name: str, with_interval: bool = True) -> str:
    """Return a setting's error as text, with its interval if that is lopsided."""
    value, error = fit.values[name], fit.errors[name]
    if not math.isfinite(error):
        return "not constrained"
    if not with_interval:
        return f"+- {error:.2g}"
    below, above = (abs(end - value) for end in fit.intervals[name])
    is_lopsided = max(abs(below - error), abs(above - error)) > _LOPSIDED * error
    return f"+- {error:.2g}" + (f"  (-{below:.3g} +{above:.3g})" if is_lopsided else "")


def result_of(likelihood: FreeSettings, minimum: Minimum, progress: bool) -> Inference:
    """Return the `Inference` for this minimum, and warn of each of its problems."""
    if minimum.p_value < _UNLIKELY:
        minimum.problems.insert(
            0,
            f"χ² is {minimum.chi2:.0f} for {minimum.degrees_of_freedom} degrees of freedom (p = "
            f"{minimum.p_value:.1g}), so the errors mean little: the model does not describe these "
            "points, or the search needs other starting values",
        )
    for problem in minimum.problems:
        warn(problem, ConvergenceWarning)
    names, errors = list(map(str, likelihood.parameters)), minimum.errors
    pulls = pd.DataFrame(as_columns(likelihood.points)).drop(
        columns=["stat", "sys", "uncorrelated_sys"]
    )
    conditions = {name: pulls.pop(name) for name in ("system", *Cuts._fields)}
    pulls["error"] = likelihood.errors
    pulls["model"] = likelihood.checked_predictions(minimum.values)
    pulls["pull"] = (pulls.value - pulls.model) / pulls.error
    pulls = pulls.assign(**conditions)
    with np.errstate(invalid="ignore"):
        correlations = pd.DataFrame(minimum.covariance / np.outer(errors, errors), names, names)
    values, by_name = (
        dict(zip(names, part.tolist(), strict=True)) for part in (minimum.values, errors)
    )
    summary = values, by_name, minimum.chi2, len(pulls), correlations, pulls
    later = partial(_intervals_without_warnings, likelihood, minimum, progress)
    return Inference(*summary, tuple(minimum.problems), minimum.p_value, later)


def _intervals_without_warnings(
    likelihood: FreeSettings, minimum: Minimum, progress: bool
) -> _Intervals:
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return intervals(likelihood, minimum, progress)
