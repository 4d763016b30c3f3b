"""The fit of the `participants` model to STAR's points at all energies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from qcm.api.fitting.likelihood import Correlations, Likelihood, Parameter, Setup
from qcm.api.fitting.linear import Case, predicted
from qcm.api.fitting.minimum import Minimum, minimise
from qcm.api.model import Model
from qcm.base.errors import InputError
from qcm.base.measured import Measurement
from qcm.base.numerics import least_squares
from qcm.physics.cumulants import QUICKEST
from qcm.physics.observables.table_quantities import Quantity
from qcm.studies.comparison.acceptance import INPUTS, Site, in_acceptance, left_out, sites_of
from qcm.studies.comparison.bes2 import MAIN_RATIOS
from qcm.studies.comparison.chi_squared import same_energy
from qcm.studies.comparison.fitted_curves import Curves, fitted_curves
from qcm.studies.comparison.inputs import Energy
from qcm.studies.comparison.measurements import BES2_SOURCE, as_star_has_it

NAME = "participants"
GOLD = 0.4  # Z/A
FITTED = MAIN_RATIOS[0]
FREE = ("balance", "n_part_variance")
_START = 0.7


@dataclass(frozen=True)
class Variant:
    """One way to make the fit. The defaults are the main one."""

    name: str
    changes: Mapping[str, Any] = field(default_factory=dict)  # of the hadrons' settings
    fixed: Mapping[str, float] = field(default_factory=dict)  # of the fluctuations'
    free: tuple[str, ...] = FREE
    input_errors: bool = True
    correlated: bool = False
    input_correlation: float = 0.0
    efficiency: float | None = None  # if it is given, x follows from C1 and not from the yields
    is_systematic: bool = False  # whether it is the same model, and so counts toward the range
    inputs_for_gold: bool = True  # else z, x and the efficiency are those of the other models


class GlobalFit:
    """`left_out` names the energies at which the model cannot be placed, with the cause."""

    def __init__(
        self,
        model: Model,
        energies: Sequence[Energy],
        data: Sequence[Measurement],
        variant: Variant,
        also_fitted: Sequence[Measurement] = (),
    ) -> None:
        self.variant, self.sites, setups = variant, list[Site](), {}
        model = replace(model, **variant.changes)
        model = replace(model, charge_fraction=GOLD) if variant.inputs_for_gold else model
        sites, self.left_out = sites_of(model, energies)
        for site in sites:
            try:
                setup = in_acceptance(model, NAME, site, variant.efficiency, **variant.fixed)
            except InputError as cause:
                self.left_out.append(left_out(site.fit.sqrt_s_nn_gev, cause))
                continue
            self.sites.append(site)
            errors = setup.errors if variant.input_errors else {}
            setups[site.fit.sqrt_s_nn_gev] = Setup(
                replace(setup.model, charge_fraction=GOLD), errors
            )
        self._setups = setups
        points = [p for p in data if p.quantity == FITTED and p.source == BES2_SOURCE]
        points = self.at_own_energies([*points, *also_fitted])
        if len(points) < len(variant.free):
            raise InputError(
                f"it needs {len(variant.free)} energies, and this run has {len(points)}"
            )
        self.likelihood = self._likelihood(points, setups)
        self.minimum: Minimum = minimise(self.likelihood, np.full(len(variant.free), _START))

    def _likelihood(self, points: list[Measurement], setups: Mapping[float, Setup]) -> Likelihood:
        parameters = [Parameter(name) for name in self.variant.free]
        shared = dict.fromkeys(INPUTS, self.variant.input_correlation)
        correlations = Correlations(self.variant.correlated, shared)
        return Likelihood(points, setups, parameters, correlations, QUICKEST)

    @property
    def values(self) -> dict[str, float]:
        return dict(zip(self.variant.free, self.minimum.values.tolist(), strict=True))

    def at_own_energies(self, points: Sequence[Measurement]) -> list[Measurement]:
        """Those that the model has an energy for, moved to it."""
        return [
            point._replace(sqrt_s_nn_gev=energy)
            for point in points
            for energy in self._setups
            if point.error and same_energy(energy, point.sqrt_s_nn_gev)
        ]

    def models(self) -> dict[float, Model]:
        return {e: self.likelihood.model_at(e, self.minimum.values) for e in self._setups}

    def curves(self, name: str, quantities: Sequence[Quantity], **changes: Any) -> Curves:
        """The predictions at every site. `changes` replace settings, and their inputs' errors."""
        setups = {
            energy: Setup(
                replace(model, **changes),
                {
                    source: {key: size for key, size in direction.items() if key not in changes}
                    for source, direction in errors.items()
                },
            )
            for energy, (model, errors) in self._setups.items()
        }
        points = [as_star_has_it(name, energy, q, 0.0) for energy in setups for q in quantities]
        other = self._likelihood(points, setups)
        return fitted_curves(self.sites, self.likelihood, self.minimum, other)

    def chi2(self, points: Sequence[Measurement]) -> float:
        """Against any points, with their errors alone."""
        models = self.models()
        points = self.at_own_energies(points)
        found = predicted([Case(models[p.sqrt_s_nn_gev], [p.quantity]) for p in points])
        misses = [value - point.value for (value,), point in zip(found, points, strict=True)]
        return least_squares.chi2(misses, [point.error or 0 for point in points])
