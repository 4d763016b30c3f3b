"""What the fits to all energies share: their variants, and a row of results for each."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, compress
from typing import Any, NamedTuple, TypeVar

import numpy as np

from qcm.api.fitting.likelihood import Correlations, Likelihood, Setup
from qcm.api.fitting.minimum import Minimum
from qcm.api.model import Model
from qcm.base.errors import InputError, warn
from qcm.base.measured import Measurement
from qcm.base.numerics import least_squares
from qcm.base.numerics.precision import Array
from qcm.storage.rows import Columns
from qcm.studies.comparison.acceptance import INPUTS, Site
from qcm.studies.comparison.bes2 import BEST_MEASURED
from qcm.studies.comparison.chi_squared import same_energy

GOLD = 0.4  # Z/A


@dataclass(frozen=True)
class Variant:
    """One way to make the fit. The defaults are the main one."""

    name: str
    changes: Mapping[str, Any] = field(default_factory=dict)  # of the hadrons' settings
    fixed: Mapping[str, float] = field(default_factory=dict)  # of the fluctuations'
    free: tuple[str, ...] = ()  # beside those that the model always has free
    held: tuple[str, ...] = ()  # of the latter
    input_errors: bool = True
    correlated: bool = False
    input_correlation: float = 0.0
    efficiency: float | None = None  # if it is given, x follows from C1 and not from the yields
    is_systematic: bool = False  # whether it is the same model, and so counts toward the range
    inputs_for_gold: bool = True  # else z, x and the efficiency are those of the other models

    def free_settings(self, usual: Sequence[str]) -> list[str]:
        return [name for name in (*usual, *self.free) if name not in self.held]

    @property
    def assumptions(self) -> tuple[object, ...]:
        """All but its name and its errors."""
        return self.changes, self.fixed, self.free, self.held, self.efficiency, self.inputs_for_gold

    @property
    def correlations(self) -> Correlations:
        return Correlations(self.correlated, dict.fromkeys(INPUTS, self.input_correlation))


MAIN = Variant("main")
# These differ only in their errors.
ERROR_TREATMENTS = (
    MAIN,
    Variant("data's errors alone", input_errors=False, is_systematic=True),
    Variant("inputs correlated by 0.8", input_correlation=0.8, is_systematic=True),
    Variant("inputs correlated by 0.5", input_correlation=0.5, is_systematic=True),
    Variant("correlated systematics", correlated=True, is_systematic=True),
)
OTHER_ASSUMPTIONS = (
    Variant("efficiency 0.8", efficiency=0.8, is_systematic=True),
    *(
        Variant(f"feed_down {share:g}", {"feed_down": share}, is_systematic=True)
        for share in (0.5, 0.0)
    ),
)


class FitRow(NamedTuple):
    variant: str
    settings: Mapping[str, float]  # each with its error, and the correlation of the first two
    points: int
    chi2_of_fit: float  # with the variant's own errors
    chi2: Mapping[str, float]  # of each observable, with the data's errors alone
    notes: str
    degrees_of_freedom: int = 0
    p_value: float = math.nan


class EnergyFit(ABC):
    """`left_out` names the energies at which the model cannot be placed, with the cause."""

    sites: list[Site]
    left_out: list[str]
    likelihood: Likelihood
    minimum: Minimum

    @property
    def values(self) -> dict[str, float]:
        names = (parameter.setting for parameter in self.likelihood.parameters)
        return dict(zip(names, self.minimum.values.tolist(), strict=True))

    @abstractmethod
    def setting(self, name: str) -> float:
        """One that all energies share, whether it is fitted or not."""

    def models(self) -> dict[float, Model]:
        return {e: self.likelihood.model_at(e, self.minimum.values) for e in self.likelihood.setups}

    def predicted(self, points: Sequence[Measurement]) -> Array:
        """At points that lie at the fit's own energies."""
        return predicted_at(self.models(), points)


_Fit = TypeVar("_Fit", bound=EnergyFit)


def predicted_at(models: Mapping[float, Model], points: Sequence[Measurement]) -> Array:
    if not points:
        return np.empty(0)
    setups = {energy: Setup(model) for energy, model in models.items()}
    return Likelihood(points, setups, [], Correlations()).predictions(np.empty(0))


def at_own_energies(points: Sequence[Measurement], energies: Iterable[float]) -> list[Measurement]:
    """Those that have an error and one of these energies, moved to it."""
    own = list(energies)
    return [
        point._replace(sqrt_s_nn_gev=energy)
        for point in points
        for energy in own
        if point.error and same_energy(energy, point.sqrt_s_nn_gev)
    ]


def attempted(name: str, fit_by: Callable[[Variant], _Fit], variant: Variant) -> _Fit | str:
    """The fit, or why it cannot be made. Only the main fit's problems are warnings."""
    try:
        fit = fit_by(variant)
    except InputError as cause:
        if variant == MAIN:
            warn(f"no fit of the {name} model: {cause}")
        return f"this fit cannot be made: {cause}"
    for problem in [*fit.left_out, *fit.minimum.problems] if variant == MAIN else ():
        warn(f"the fit of the {name} model: {problem}")
    return fit


def compared_points(data: Sequence[Measurement]) -> dict[str, list[Measurement]]:
    """STAR's, by observable."""
    return {
        " ".join(q): [p for p in data if (p.quantity, p.source) == (q, s)]
        for q, s in BEST_MEASURED.items()
    }


def fit_row(
    variant: Variant,
    fit: EnergyFit | str,
    groups: Mapping[str, list[Measurement]],
    names: Sequence[str],
) -> FitRow:
    """`names` are the settings that the table shows."""
    settings = dict.fromkeys([f"{name}{end}" for name in names for end in ("", "_error")], math.nan)
    settings["correlation"] = math.nan
    if isinstance(fit, str):
        unknown = {f"chi2 {name}": math.nan for name in (*groups, "yields")}
        return FitRow(variant.name, settings, 0, math.nan, unknown, fit)
    found, errors = fit.minimum, fit.minimum.errors.tolist()
    settings |= {name: fit.setting(name) for name in names}
    settings |= {f"{name}_error": error for name, error in zip(fit.values, errors, strict=True)}
    if len(errors) > 1:
        settings["correlation"] = float(found.covariance[0, 1]) / (errors[0] * errors[1])
    chi2 = {f"chi2 {name}": value for name, value in _chi2_of_each(fit, groups).items()}
    chi2["chi2 yields"] = sum(site.fit.chi2 for site in fit.sites if not site.fit.interpolated)
    summary = (
        len(fit.likelihood.points),
        found.chi2,
        chi2,
        "; ".join([*fit.left_out, *found.problems]),
    )
    return FitRow(variant.name, settings, *summary, found.degrees_of_freedom, found.p_value)


def _chi2_of_each(fit: EnergyFit, groups: Mapping[str, list[Measurement]]) -> dict[str, float]:
    """With the data's errors alone."""
    own = {name: at_own_energies(points, fit.likelihood.setups) for name, points in groups.items()}
    values = iter(fit.predicted([*chain(*own.values())]))
    return {
        name: least_squares.chi2([(next(values) - p.value) / p.error for p in points])
        for name, points in own.items()
    }


def with_ranges(table: Columns, variants: Sequence[Variant], names: Sequence[str]) -> Columns:
    """A table of `FitRow`s. Its first row gains the range of each of these settings over the fits
    of the same model."""
    alike = {MAIN.name, *(variant.name for variant in variants if variant.is_systematic)}
    rows = zip(table["variant"], table["points"], strict=True)
    is_counted = [name in alike and points > 0 for name, points in rows]
    ranges, empty = dict[str, list[float | None]](), [None] * (len(is_counted) - 1)
    for name in names:
        values = list(compress(table[name], is_counted)) or [math.nan]
        ranges |= {f"{name}_low": [min(values), *empty], f"{name}_high": [max(values), *empty]}
    return {**table, **ranges}
