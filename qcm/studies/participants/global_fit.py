"""The fit of the `participants` model to STAR's points at all energies."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from qcm.api.fitting.likelihood import Likelihood, Parameter, Setup
from qcm.api.fitting.minimum import minimise
from qcm.api.model import Model
from qcm.base.errors import InputError
from qcm.base.measured import Measurement
from qcm.physics.cumulants import QUICKEST
from qcm.physics.observables.table_quantities import Quantity
from qcm.studies.comparison.acceptance import Site, SiteFinder, in_acceptance, left_out
from qcm.studies.comparison.bes2 import MAIN_RATIOS
from qcm.studies.comparison.fits import GOLD, EnergyFit, Variant, at_own_energies
from qcm.studies.comparison.fitted_curves import Curves, fitted_curves
from qcm.studies.comparison.measurements import BES2_SOURCE, as_star_has_it

NAME = "participants"
FITTED = MAIN_RATIOS[0]
FREE = ("balance", "n_part_variance")
_START = 0.7


class GlobalFit(EnergyFit):
    def __init__(
        self,
        model: Model,
        finder: SiteFinder,
        data: Sequence[Measurement],
        variant: Variant,
        also_fitted: Sequence[Measurement] = (),
    ) -> None:
        self.variant, self.sites, setups = variant, list[Site](), {}
        model = replace(model, **variant.changes)
        model = replace(model, charge_fraction=GOLD) if variant.inputs_for_gold else model
        sites, self.left_out = finder.sites(model)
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
        points = at_own_energies([*points, *also_fitted], setups)
        self._free = free = variant.free_settings(FREE)
        if len(points) < len(free):
            raise InputError(f"it needs {len(free)} energies, and this run has {len(points)}")
        self.likelihood = self._likelihood(points, setups)
        self.minimum = minimise(self.likelihood, np.full(len(free), _START))

    def _likelihood(self, points: list[Measurement], setups: Mapping[float, Setup]) -> Likelihood:
        parameters = [Parameter(name) for name in self._free]
        return Likelihood(points, setups, parameters, self.variant.correlations, QUICKEST)

    def setting(self, name: str) -> float:
        return float(getattr(next(iter(self.models().values())), name))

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
