"""The rows that one energy point adds to the result tables: z, cumulants and covariances.

A point is a collision energy, or a value of z that the config gives.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement, product
from typing import Any, NamedTuple

from qcm.model.model import Model, resolve
from qcm.physics.cumulants import SADDLE, Cumulants, Expansion, usual_ratios
from qcm.physics.estimate import Estimate
from qcm.studies.rows import CumulantRow

# With a fit, the settings that are chosen for each observable and pair, by `observables_key`.
ByObservable = dict[str, Mapping[str, Any]]


def observables_key(observables: Sequence[str]) -> str:
    """Return the key in `ByObservable` of one observable or a pair, such as ``p & pbar``."""
    return " & ".join(dict.fromkeys(observables))


def model_for(model: Model, chosen: ByObservable, *observables: str) -> Model:
    """Return the model with the settings that are `chosen` for these observables, if any."""
    settings = chosen.get(observables_key(observables))
    return replace(model, **settings) if settings else model


class Request(NamedTuple):
    """What a run computes at each point."""

    observables: list[str]
    decay_stages: list[str]
    expansions: list[Expansion]
    order: int
    by_observable: ByObservable = {}  # noqa: RUF012 (never changed)

    @property
    def taylor_expansions(self) -> list[Expansion]:
        """The expansions that go through the paper's chain of stages: all but the saddle point."""
        return [expansion for expansion in self.expansions if expansion != SADDLE]

    def cases(self, model: Model) -> Iterator[tuple[str, Model]]:
        """Yield each observable with its model, once for each decay stage and expansion."""
        for observable in self.observables:
            adapted = model_for(model, self.by_observable, observable)
            yield from ((observable, variant) for variant in self.variants(adapted))

    def variants(self, model: Model) -> Iterator[Model]:
        """Yield the model at each requested decay stage and expansion."""
        for stage, expansion in product(self.decay_stages, self.expansions):
            yield replace(model, decays=stage, expansion=expansion)


class ZOrigin(NamedTuple):
    """A point's z, with the energy and the measured p̄/p that it was fitted to.

    If the config gives z, the other fields are None.
    """

    z: float
    z_error: float | None = None
    sqrt_s_nn_gev: float | None = None
    ratio: float | None = None
    ratio_error: float | None = None


class ZFitRow(NamedTuple):
    """The one row of a point's fit.parquet: p̄/p, z and the mean quark numbers."""

    sqrt_s_nn_gev: float | None
    ratio: float | None
    ratio_error: float | None
    z: float
    z_error: float | None
    means: Mapping[str, float]


class CovarianceRow(NamedTuple):
    sqrt_s_nn_gev: float | None
    z: float
    decays: str
    expansion: str
    first: str
    second: str
    covariance: float


class MeasuredEnergy(NamedTuple):
    """A collision energy with its measured p̄/p."""

    sqrt_s_nn_gev: float
    ratio: float
    ratio_error: float | None


def z_fit_row(model: Model, origin: ZOrigin) -> ZFitRow:
    means = {f"mean_{name}": float(n) for name, n in resolve(model).means._asdict().items()}
    return ZFitRow(means=means, **origin._asdict())


def quantities(result: Cumulants) -> dict[str, float]:
    """Return the cumulants, the usual ratios and the factorial cumulants, by column name."""
    ratios = {f"C{n}/C{m}": result.ratio(n, m) for n, m in usual_ratios(len(result.values))}
    factorial = {f"k{n}": value for n, value in enumerate(result.factorial, start=1)}
    return result.as_dict() | ratios | factorial


def cumulant_row(model: Model, origin: ZOrigin, observable: str, result: Cumulants) -> CumulantRow:
    """Return the row for `result`, with each quantity's error from the error of z.

    That error is half the change between z − `z_error` and z + `z_error`, or NaN if z has no error.
    """
    central = quantities(result)
    errors = dict.fromkeys(central, math.nan)
    if origin.z_error is not None:
        ends = max(model.z - origin.z_error, -1), min(model.z + origin.z_error, 1)
        low, high = (
            quantities(replace(model, z=z).cumulants(observable, len(result.values))) for z in ends
        )
        errors = {name: abs(high[name] - low[name]) / 2 for name in central}
    return CumulantRow(
        origin.sqrt_s_nn_gev,
        model.z,
        origin.z_error,
        observable,
        model.decays,
        str(model.expansion),
        central | {f"{name}_error": error for name, error in errors.items()},
        series_error=Estimate.of(result.values, result.errors).worst,
        route_difference=None,
    )


def direct_rows(model: Model, origin: ZOrigin, request: Request) -> list[CumulantRow]:
    """Return the cumulants of a point that skips the F-table.

    That is a point given by z, or any point of a run whose only expansion is the saddle point.
    """
    return [
        cumulant_row(variant, origin, observable, variant.cumulants(observable, request.order))
        for observable, variant in request.cases(model)
    ]


def covariance_rows(model: Model, origin: ZOrigin, request: Request) -> list[CovarianceRow]:
    """Return the covariance of each pair of observables, at each decay stage and expansion."""
    return [
        CovarianceRow(
            origin.sqrt_s_nn_gev,
            model.z,
            variant.decays,
            str(variant.expansion),
            *pair,
            model_for(variant, request.by_observable, *pair).correlation(*pair),
        )
        for variant in request.variants(model)
        for pair in combinations_with_replacement(request.observables, 2)
    ]
