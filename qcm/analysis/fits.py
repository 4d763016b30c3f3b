"""The fitted settings that all energies share, and the table that holds them."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from qcm.analysis.energies import BLUR_LAW
from qcm.base.errors import InputError, number_within, unknown_name
from qcm.base.fit_table import FitTableRow
from qcm.base.measured import Quantity
from qcm.base.numerics.precision import Array
from qcm.model.model import from_plain, to_plain
from qcm.model.settings import ABOUT, QUARKS, SPECTRUM, names_of

# The names of the three fits.
RAPIDITY, UNSELECTED, PARTICIPANTS = "rapidity", "rapidity without a selection", "participants"
_NET_PROTONS, _ANTIPROTONS = ("net-proton", "C2/<p+pbar>"), ("antiproton", "k2/k1")
# The ratios that each fit is made to, in STAR's cuts and at 0-5%.
FITTED: dict[str, tuple[Quantity, ...]] = {
    PARTICIPANTS: (_NET_PROTONS,),
    RAPIDITY: (_NET_PROTONS, _ANTIPROTONS),
    UNSELECTED: (_NET_PROTONS, _ANTIPROTONS),
}
# The settings that a fit holds fixed, and that a user's variant of the model may change. The others
# are fitted, calibrated, or stated by the data.
HELD = (
    *(name for name in names_of(QUARKS, SPECTRUM) if name != "x"),
    *("feed_down", "coherence", "pair_variance", "pair_spread"),
    *("temperature", "flow", "flow_exponent", "sigma_nn"),
)


class Spread(NamedTuple):
    """How the errors of the data and of the inputs move the fitted numbers, as a band needs it."""

    by_data: Array  # the numbers' covariance from the data's errors alone
    by_inputs: Mapping[float, Array]  # by energy: shifts per standard error, (numbers, inputs)


class Quality(NamedTuple):
    """Which points a fit had, and how well it describes them."""

    energies: Sequence[float] = ()
    points: int = 0
    chi2: float = math.nan
    degrees_of_freedom: int = 0
    notes: str = ""
    by_particle: Mapping[str, Sequence[float]] = {}  # the energies of each particle's points


class Fit(NamedTuple):
    """The result of one fit to all energies.

    A fit read from the table of an early release has only its settings and their errors.
    """

    name: str
    held: Mapping[str, Any]  # the variant's settings, which were not fitted
    values: Mapping[str, float]  # the fitted numbers
    covariance: Array
    spread: Spread | None = None
    quality: Quality = Quality()

    @property
    def settings(self) -> dict[str, Any]:
        return {**self.held, **self.values}

    @property
    def errors(self) -> dict[str, float]:
        return dict(zip(self.values, np.sqrt(self.covariance.diagonal()).tolist(), strict=True))


Fits = Mapping[str, Fit]


def as_table(fits: Iterable[Fit]) -> list[FitTableRow]:
    """Return the rows of fit.csv: one for each fitted number and each held setting."""
    rows = []
    for fit in fits:
        for place, (name, value) in enumerate(fit.values.items()):
            covariance = dict(zip(fit.values, fit.covariance[place].tolist(), strict=True))
            details: dict[str, Any] = fit.quality._asdict()
            if fit.spread:
                details["by_data"] = fit.spread.by_data[place].tolist()
                details["by_inputs"] = {
                    e: v[place].tolist() for e, v in fit.spread.by_inputs.items()
                }
            cells = "", json.dumps(covariance), json.dumps(details)
            rows.append(FitTableRow(fit.name, name, value, fit.errors[name], *cells))
        for name, value in to_plain(fit.held).items():
            number, other = (
                (value, "") if isinstance(value, float) else (math.nan, json.dumps(value))
            )
            rows.append(FitTableRow(fit.name, name, number, math.nan, other))
    return rows


def from_table(rows: Iterable[FitTableRow]) -> dict[str, Fit]:
    """Return the fits in the rows of fit.csv, by name. This is the inverse of `as_table`."""
    by_name: dict[str, list[FitTableRow]] = {}
    for row in rows:
        by_name.setdefault(row.model, []).append(row)
    return {name: _fit_of(name, rows_of_fit) for name, rows_of_fit in by_name.items()}


def _fit_of(name: str, rows: list[FitTableRow]) -> Fit:
    if len({row.setting for row in rows}) < len(rows):
        raise InputError(f"the model {name!r} has a setting twice")
    if any(row.error < 0 for row in rows):
        raise InputError(f"the model {name!r} has a negative error")
    fitted = [row for row in rows if not math.isnan(row.error)]
    others = (row for row in rows if math.isnan(row.error))
    held = {r.setting: json.loads(r.other_value) if r.other_value else r.value for r in others}
    values = {row.setting: row.value for row in fitted}
    if not all(row.covariance for row in fitted) or not fitted:
        return Fit(name, from_plain(held), values, np.diag([row.error**2 for row in fitted]))
    covariance = np.array([[json.loads(row.covariance)[n] for n in values] for row in fitted])
    details = [json.loads(row.details) for row in fitted]
    by_inputs = {
        float(energy): np.array([each["by_inputs"][energy] for each in details])
        for energy in details[0]["by_inputs"]
    }
    spread = Spread(np.array([each["by_data"] for each in details]), by_inputs)
    quality = Quality._make(details[0][field] for field in Quality._fields)
    return Fit(name, from_plain(held), values, covariance, spread, quality)


def check(fit: Fit) -> None:
    """Refuse a fit from a user's file whose names or numbers no fit of qcm's can have."""
    if fit.name not in FITTED:
        raise unknown_name("model", fit.name, FITTED)
    ranges = {name: about.limits for name, about in ABOUT.items()} | BLUR_LAW
    for name, value in fit.settings.items():
        if name not in ranges:
            raise unknown_name("setting", name, ranges)
        if isinstance(value, float):
            number_within(name, value, *ranges[name] or (-math.inf, math.inf))
    if ("blur_slope" in fit.settings) != ("blur_onset" in fit.settings):
        raise InputError("blur_slope and blur_onset belong together, but the file has only one")
