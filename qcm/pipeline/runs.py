"""One run of a campaign: the main settings or a scenario's, and the points at which it is made."""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from qcm.api.calibration.energies import FreezeOut, blast_wave_at, source_width_at
from qcm.api.calibration.interpolation import Measured, YieldInputs, participants_at, yield_inputs
from qcm.api.model import Model, resolved
from qcm.base.cuts import warn_unless_at_midrapidity
from qcm.base.errors import InputError, InputWarning, warn
from qcm.base.measured import Ratio
from qcm.physics.fit import check_reachable, in_window_of_ratio, largest_z
from qcm.physics.observables.statistics import response_of
from qcm.physics.taylor.quark_system import QuarkSystem
from qcm.pipeline.config import RunConfig
from qcm.reading.ratios import read_pbar_p
from qcm.studies.paper.point_tables import Request


def label(number: float) -> str:
    """A number's one spelling as a folder name: 200, 19.6."""
    return np.format_float_positional(number, trim="-")


class Tables(NamedTuple):
    """What is measured at each energy, beside p̄/p."""

    participants: Mapping[float, float]
    freeze_out: Sequence[FreezeOut]
    yields: Mapping[float, Mapping[str, Measured]]
    fitted_species: list[str]


@dataclass(frozen=True)
class Run:
    model: Model
    request: Request
    mesons: bool  # whether any observable needs the mesons' kernels
    ratios: dict[str, Ratio]  # every row of the p̄/p table, by label
    points: list[str]  # folders such as energy/19.6 and z/0.3
    from_energy: tuple[str, ...]
    tables: Tables

    @property
    def fits_x(self) -> bool:
        return "x" in self.from_energy

    def stages(self, point: str) -> tuple[str, ...]:
        if point.startswith("energy/") and self.request.taylor_expansions:
            return "fit", "f_table", "hadron_moments", "fluctuations", "decays", "cumulants"
        return "fit", "cumulants"

    def yield_inputs(self, energy: float) -> YieldInputs | None:
        ratios = {row.sqrt_s_nn_gev: (row.ratio, row.error) for row in self.ratios.values()}
        return yield_inputs(energy, ratios, self.tables.yields, self.tables.fitted_species)

    def by_energy(self, name: str) -> dict[str, Any]:
        """The settings that follow from this row of the p̄/p table, and what its fit needs."""
        energy = self.ratios[name].sqrt_s_nn_gev
        known: dict[str, Any] = {**blast_wave_at(energy, self.tables.freeze_out)}
        known["n_part"] = participants_at(energy, self.tables.participants)[0]
        if "source_width" in self.from_energy:
            known["source_width"] = source_width_at(energy, self.model.blur)
        found = {key: known[key] for key in self.from_energy if key in known}
        if resolved(self.model).has_rapidities:
            found["ratio_cuts"] = list(self.ratios[name].cuts)
        if self.fits_x:
            if not (inputs := self.yield_inputs(energy)):
                raise InputError("there are no yields at this energy to fit x to; give x")
            found |= {"fitted_species": inputs.fitted_species, "interpolated": inputs.interpolated}
            found["yields"] = {species: list(value) for species, value in inputs.yields.items()}
        return found


def planned(config: RunConfig, tables: Tables) -> Run:
    model = config.model
    if "n_part" in config.from_energy:
        # For what has no energy of its own.
        model = replace(model, n_part=statistics.mean(tables.participants.values()))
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
    run = Run(model, request, mesons, ratios, points, config.from_energy, tables)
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
    _warn_of_held_inputs(run, row.sqrt_s_nn_gev)
    try:
        own = {key: value for key, value in run.by_energy(name).items() if key in run.from_energy}
        point = resolved(replace(run.model, **own))
        if not run.fits_x:
            check_reachable(in_window_of_ratio(point, row.cuts), row.ratio)
    except InputError as error:
        raise InputError(f"{row.origin} ({name} GeV): {error}") from None


def _warn_of_held_inputs(run: Run, energy: float) -> None:
    """N_part hardly varies above its table, so there it serves as far as the blast wave does."""
    of_wave = [row.sqrt_s_nn_gev for row in run.tables.freeze_out]
    of_n_part = [*run.tables.participants, max(of_wave)]
    for name, known in (("temperature", of_wave), ("flow", of_wave), ("n_part", of_n_part)):
        if name in run.from_energy and not min(known) <= energy <= max(known):
            nearest = min(known, key=lambda own: abs(own - energy))
            message = f"{name} is not measured at {energy:g} GeV, and is taken from {nearest:g} GeV"
            warn(message, InputWarning)
