"""The fit of the `participants` model to STAR's points at all energies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from qcm.api.fitting.likelihood import Case, Likelihood, Parameter, Setup, predicted
from qcm.api.fitting.minimum import Minimum, minimise
from qcm.api.model import Model
from qcm.base.errors import InputError
from qcm.base.measured import Measurement
from qcm.base.numerics import least_squares
from qcm.studies.comparison.acceptance import Site, in_acceptance, left_out, sites_of
from qcm.studies.comparison.bes2 import MAIN_RATIOS
from qcm.studies.comparison.chi_squared import same_energy
from qcm.studies.comparison.inputs import Energy
from qcm.studies.comparison.measurements import BES2_SOURCE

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
                setup = in_acceptance(model, NAME, site, **variant.fixed)
            except InputError as cause:
                self.left_out.append(left_out(site.fit.sqrt_s_nn_gev, cause))
                continue
            self.sites.append(site)
            errors = setup.errors if variant.input_errors else ()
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
        used = {point.sqrt_s_nn_gev: setups[point.sqrt_s_nn_gev] for point in points}
        parameters = [Parameter(name) for name in variant.free]
        self.likelihood = Likelihood(points, used, parameters, variant.correlated)
        self.minimum: Minimum = minimise(self.likelihood, np.full(len(parameters), _START))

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

    def setups(self) -> list[Setup]:
        """The fitted model at each site, with the fit's errors beside those of the inputs."""
        strengths, directions = np.linalg.eigh(np.nan_to_num(self.minimum.covariance, posinf=1))
        columns = (directions * np.sqrt(np.abs(strengths))).T.tolist()
        of_fit = [dict(zip(self.variant.free, column, strict=True)) for column in columns]
        values: dict[str, Any] = self.values
        return [
            Setup(replace(s.model, **values), [*s.errors, *of_fit]) for s in self._setups.values()
        ]

    def chi2(self, points: Sequence[Measurement]) -> float:
        """Against any points, with their errors alone."""
        models = dict(zip(self._setups, (setup.model for setup in self.setups()), strict=True))
        points = self.at_own_energies(points)
        found = predicted([Case(models[p.sqrt_s_nn_gev], [p.quantity]) for p in points])
        misses = [value - point.value for (value,), point in zip(found, points, strict=True)]
        return least_squares.chi2(misses, [point.error or 0 for point in points])
