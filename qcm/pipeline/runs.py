"""One run of a campaign: the main settings or a scenario's, and the points at which it is made."""

import statistics
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from qcm.analysis.collision import from_tables
from qcm.analysis.survey import Survey, Tables
from qcm.base.cuts import warn_unless_at_midrapidity
from qcm.base.errors import InputError
from qcm.base.measured import N_PART, RATIO, Collision, Ratio, central_point
from qcm.model.model import Model, resolved
from qcm.model.settings import ABOUT
from qcm.physics.fit import check_reachable, in_window_of_ratio, largest_z
from qcm.physics.observables.statistics import response_of
from qcm.physics.taylor.quark_system import QuarkSystem
from qcm.pipeline.config import RunConfig
from qcm.reading.ratios import read_pbar_p
from qcm.studies.paper.point_tables import Request


def label(number: float) -> str:
    """A number's one spelling as a folder name: 200, 19.6."""
    return np.format_float_positional(number, trim="-")


@dataclass(frozen=True)
class Run:
    model: Model
    request: Request
    mesons: bool  # whether any observable needs the mesons' kernels
    ratios: dict[str, Ratio]  # every row of the p̄/p table, by label
    points: list[str]  # folders such as energy/19.6 and z/0.3
    from_energy: tuple[str, ...]
    survey: Survey
    _by_energy: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def fits_x(self) -> bool:
        return "x" in self.from_energy

    def stages(self, point: str) -> tuple[str, ...]:
        if point.startswith("energy/") and self.request.taylor_expansions:
            return "fit", "f_table", "hadron_moments", "fluctuations", "decays", "cumulants"
        return "fit", "cumulants"

    def by_energy(self, name: str) -> dict[str, Any]:
        """The settings that follow from this row of the p̄/p table, and what its fit needs."""
        if name not in self._by_energy:
            # Only this once, since it may warn.
            self._by_energy[name] = self._from_row(self.ratios[name])
        return self._by_energy[name]

    def _from_row(self, row: Ratio) -> dict[str, Any]:
        collision = Collision(row.sqrt_s_nn_gev)
        given = {key: getattr(self.model, key) for key in ABOUT if key not in self.from_energy}
        known = from_tables(collision, self.survey, given)
        found = {key: known[key] for key in self.from_energy if key in known}
        if resolved(self.model).has_rapidities:
            found["ratio_cuts"] = list(row.cuts)
        if self.fits_x:
            if not self.survey.covers(collision.energy):
                raise InputError("there are no yields at this energy to fit x to; give x")
            inputs = self.survey.yield_inputs(collision)
            found |= {"fitted_species": inputs.fitted_species, "interpolated": inputs.interpolated}
            found["yields"] = {species: list(value) for species, value in inputs.yields.items()}
        return found


def planned(config: RunConfig, tables: Tables) -> Run:
    """The `tables` gain this run's p̄/p."""
    model = config.model
    if "n_part" in config.from_energy:
        # For what has no energy of its own.
        n_part = statistics.mean(p.value for p in tables.central if p.quantity == N_PART)
        model = replace(model, n_part=n_part)
    observables = list(dict.fromkeys(["net-proton", *config.observable]))
    request = Request(observables, config.decays, config.expansion, max(config.order, 4))
    mesons = any(
        response_of(resolved(variant), observable, 2).has_mesons
        for observable, variant in request.cases(model)
    )
    ratios = _ratios(config)
    energies = [] if config.z else list(ratios)
    if config.energies:
        energies = [label(energy) for energy in sorted(config.energies)]
    points = [f"energy/{energy}" for energy in energies] + [f"z/{label(z)}" for z in config.z or []]
    measured = [central_point(r.sqrt_s_nn_gev, RATIO, r.ratio, r.error) for r in ratios.values()]
    survey = Survey(tables._replace(central=tables.central + measured))
    run = Run(model, request, mesons, ratios, points, config.from_energy, survey)
    for energy in energies:
        if energy not in ratios:
            raise InputError(
                f"energies: {config.pbar_p} has no p̄/p at {energy} GeV; it has {', '.join(ratios)}"
            )
        _check_energy(run, energy)
    for z in config.z or [0]:
        point = resolved(replace(model, z=z))
        if request.taylor_expansions:
            QuarkSystem.at(point).check_order(request.order, mesons)
    return run


def _ratios(config: RunConfig) -> dict[str, Ratio]:
    rows = read_pbar_p(config.pbar_p, config.pbar_p_column, config.centrality)
    ratios = {label(row.sqrt_s_nn_gev): row for row in rows}
    if len(ratios) < len(rows):
        raise InputError(f"{config.pbar_p} has several systems or cuts at one energy; keep one")
    if not resolved(config.model).has_rapidities:
        warn_unless_at_midrapidity("p̄/p", (row.cuts for row in rows))
    return ratios


def _check_energy(run: Run, name: str) -> None:
    row = run.ratios[name]
    largest_z(resolved(run.model))
    try:
        own = {key: value for key, value in run.by_energy(name).items() if key in run.from_energy}
        point = resolved(replace(run.model, **own))
        if not run.fits_x:
            check_reachable(in_window_of_ratio(point, row.cuts), row.ratio)
    except InputError as error:
        raise InputError(f"{row.origin} ({name} GeV): {error}") from None
