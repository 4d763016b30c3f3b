"""The plan of one run, which is the main config or a scenario: its model, energies and inputs."""

import statistics
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from qcm.analysis.calibration import calibrate, new_draft
from qcm.analysis.doubts import of_inputs
from qcm.analysis.inputs import YIELDS, Inputs, Tables
from qcm.analysis.setup import AS_CONFIGURED, BY_ENERGY, Setup
from qcm.analysis.shipped import fits_option
from qcm.analysis.source import add_from_tables, add_sigma_nn
from qcm.base.cuts import warn_unless_at_midrapidity
from qcm.base.errors import InputError, InputWarning, collected_warnings, warn
from qcm.base.measured import (
    CENTRAL,
    N_PART,
    RATIO,
    Collision,
    Measurement,
    Ratio,
    central_point,
    has_edges,
)
from qcm.model.model import Model, resolve
from qcm.model.settings import ABOUT
from qcm.physics.fit import check_reachable, in_window_of_ratio, largest_z
from qcm.physics.observables.statistics import response_of
from qcm.physics.taylor.quark_system import QuarkSystem
from qcm.pipeline.config import RunConfig
from qcm.reading.cells.centrality import standard_centrality
from qcm.reading.ratios import read_pbar_p
from qcm.studies.paper.point_tables import Request


def label(number: float) -> str:
    """Return a number's one spelling as a folder name: 200, 19.6."""
    return np.format_float_positional(number, trim="-")


@dataclass(frozen=True)
class Run:
    """A checked run, and the points (energies or given values of z) at which it is calculated."""

    model: Model
    request: Request
    mesons: bool  # whether any observable needs the mesons' kernels
    ratios: dict[str, Ratio]  # p̄/p in the run's class, by the energy's label
    points: list[str]  # folders such as energy/19.6 and z/0.3
    from_energy: tuple[str, ...]  # the settings that are left to each energy
    centrality: str
    setup: Setup  # how an energy is calibrated; with a fit, as the option `--energy` does it
    _by_energy: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def has_fit(self) -> bool:
        return self.setup.policy.takes_fit

    def leaves_to_first_stage(self, name: str) -> bool:
        """Return whether a setting comes from each energy's fit.parquet, and not the config."""
        if self.has_fit:
            return name in ABOUT and name not in self.setup.given
        return name == "x" and name in self.from_energy

    def stages(self, point: str) -> tuple[str, ...]:
        """Return the names of the files that a point gets, in the order in which they are made."""
        if point.startswith("energy/") and self.request.taylor_expansions:
            return "fit", "f_table", "hadron_moments", "fluctuations", "decays", "cumulants"
        return "fit", "cumulants"

    def by_energy(self, name: str) -> dict[str, Any]:
        """Return the settings and inputs that the tables give at the energy with the label `name`.

        They are plain values for that energy alone, so that a change to them reruns no other
        energy. With a fit there are none, since the energy's first job calibrates the model.
        """
        if name not in self._by_energy:
            # Cached, so that its warnings are given only once.
            self._by_energy[name] = {} if self.has_fit else self._from_tables(self.ratios[name])
        return self._by_energy[name]

    def _from_tables(self, row: Ratio) -> dict[str, Any]:
        draft = new_draft(Collision(row.sqrt_s_nn_gev, self.centrality), self.setup)
        add_from_tables(draft)
        if resolve(self.model).selection:
            add_sigma_nn(draft)
        values = {key: draft.settings[key] for key in self.from_energy if key in draft.settings}
        if resolve(self.model).has_rapidities:
            values["ratio_cuts"] = list(row.cuts)
        if "x" in self.from_energy:
            if not self.setup.inputs.covers(row.sqrt_s_nn_gev):
                raise InputError(
                    f"x cannot be fitted, since {YIELDS} are not measured around this energy; set "
                    "x in the config"
                )
            inputs = self.setup.inputs.yield_inputs(draft.collision)
            values |= {"fitted_species": inputs.fitted_species, "interpolated": inputs.interpolated}
            values["yields"] = {species: list(value) for species, value in inputs.yields.items()}
        for doubt in of_inputs(draft):
            warn(doubt, InputWarning)
        return values


def plan_run(config: RunConfig, tables: Tables) -> Run:
    """Return the run that a config describes, after checking that each point can be calculated.

    `tables` has the other measured inputs, to which the run's p̄/p is added.
    """
    model = config.model
    if "n_part" in config.from_energy:
        # Points that are given by z, and jobs that belong to no energy, take the table's mean.
        n_part = statistics.mean(p.value for p in tables.central if p.quantity == N_PART)
        model = replace(model, n_part=n_part)
    observables = list(dict.fromkeys(["net-proton", *config.observable]))
    request = Request(observables, config.decays, config.expansion, max(config.order, 4))
    mesons = any(
        response_of(resolve(variant), observable, 2).has_mesons
        for observable, variant in request.cases(model)
    )
    measured = _measured_ratios(config)
    centrality = class_of_inputs(config.centrality or measured[0].centrality)
    setup = _setup(config, Inputs(tables._replace(central=tables.central + _as_inputs(measured))))
    ratios = _ratios_in_class(measured, centrality, setup, config.energies or [])
    energies = [] if config.z else list(ratios)
    if config.energies:
        energies = [label(energy) for energy in sorted(config.energies)]
    points = [f"energy/{energy}" for energy in energies] + [f"z/{label(z)}" for z in config.z or []]
    run = Run(model, request, mesons, ratios, points, config.from_energy, centrality, setup)
    for energy in energies:
        if energy not in ratios:
            raise InputError(
                f"energies: {config.pbar_p} has no p̄/p at {energy} GeV; it has {', '.join(ratios)}"
            )
        _check_energy(run, energy)
    for z in config.z or [0]:
        resolved = resolve(replace(model, z=z))
        if request.taylor_expansions:
            QuarkSystem.at(resolved).check_order(request.order, mesons)
    return run


def class_of_inputs(stated: str | None) -> str:
    """Return a class's standard name. One without edges, such as `central`, stands for 0-5%."""
    return (
        standard_centrality(stated)
        if stated and has_edges(standard_centrality(stated))
        else CENTRAL
    )


def _setup(config: RunConfig, inputs: Inputs) -> Setup:
    if config.fit:
        return Setup(inputs, BY_ENERGY, config.chosen, fits_option(config.fit))
    given = {key: getattr(config.model, key) for key in ABOUT if key not in config.from_energy}
    return Setup(inputs, AS_CONFIGURED, given)


def _measured_ratios(config: RunConfig) -> list[Ratio]:
    rows = read_pbar_p(config.pbar_p, config.pbar_p_column, config.centrality, or_central=True)
    if len({label(row.sqrt_s_nn_gev) for row in rows}) < len(rows):
        raise InputError(f"{config.pbar_p} has several systems or cuts at one energy; keep one")
    if not resolve(config.model).has_rapidities:
        warn_unless_at_midrapidity("p̄/p", (row.cuts for row in rows))
    return [row._replace(centrality=row.centrality or config.centrality) for row in rows]


def _as_inputs(rows: list[Ratio]) -> list[Measurement]:
    return [
        central_point(row.sqrt_s_nn_gev, RATIO, row.ratio, row.error)._replace(
            centrality=class_of_inputs(row.centrality), cuts=row.cuts
        )
        for row in rows
    ]


def _ratios_in_class(
    measured: list[Ratio], centrality: str, setup: Setup, energies: list[float]
) -> dict[str, Ratio]:
    """Return p̄/p in the run's centrality class, by the energy's label.

    With a fit, the wanted `energies` that the table lacks get a ratio derived from its rows.
    """
    rows = {label(row.sqrt_s_nn_gev): row for row in measured}
    is_as_measured = class_of_inputs(measured[0].centrality) == centrality
    wanted = [] if is_as_measured else [row.sqrt_s_nn_gev for row in measured]
    wanted += [e for e in energies if setup.policy.takes_fit and label(e) not in rows]
    for energy in wanted:
        ratio, error = setup.inputs.ratio(Collision(energy, centrality))
        row = rows.get(label(energy), Ratio(energy, ratio, error, "energies"))
        rows[label(energy)] = row._replace(ratio=ratio, error=error)
    return rows


def _check_energy(run: Run, name: str) -> None:
    """Refuse an energy at which the model cannot be calibrated, and name its row of p̄/p."""
    row = run.ratios[name]
    largest_z(resolve(run.model))
    try:
        if run.has_fit:
            # The energy's job will give the same warnings.
            with collected_warnings():
                calibrate(Collision(row.sqrt_s_nn_gev, run.centrality), run.setup)
            return
        of_energy = {
            key: value for key, value in run.by_energy(name).items() if key in run.from_energy
        }
        resolved = resolve(replace(run.model, **of_energy))
        if "x" not in run.from_energy:
            check_reachable(in_window_of_ratio(resolved, row.cuts), row.ratio)
    except InputError as error:
        raise InputError(f"{row.origin} ({name} GeV): {error}") from None
