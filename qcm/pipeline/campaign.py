"""Everything that a config asks for, read and checked before any work starts."""

import statistics
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from qcm.api.model import Model, resolved
from qcm.base.cuts import warn_unless_at_midrapidity
from qcm.base.errors import InputError, InputWarning, warn
from qcm.base.measured import CENTRAL, COVARIANCE, GOLD_ON_GOLD, Measurement, Ratio, differences
from qcm.physics.fit import check_reachable, largest_z
from qcm.physics.observables.statistics import response_of
from qcm.physics.taylor.quark_system import QuarkSystem
from qcm.pipeline.config import TARGETS, Config, RunConfig, in_scenario
from qcm.reading.measured import read_cumulants, read_participants, read_yields
from qcm.reading.ratios import read_pbar_p
from qcm.studies.comparison.bes2 import PAPERS_RATIOS
from qcm.studies.comparison.inputs import (
    AcceptanceInputs,
    Energy,
    Measured,
    YieldInputs,
    participants_at,
    yield_inputs,
)
from qcm.studies.comparison.measurements import (
    BES2_SOURCE,
    BES2_SOURCES,
    FIG3_SOURCES,
    MEAN_SOURCES,
    as_star_has_it,
    with_derived,
)
from qcm.studies.paper.point_tables import Request

MAIN = "results"
_MEAN = ("net-proton", "C1")


def label(number: float) -> str:
    """A number's one spelling as a folder name: 200, 19.6."""
    return np.format_float_positional(number, trim="-")


@dataclass(frozen=True)
class Run:
    """The main settings or one scenario's."""

    model: Model
    request: Request
    mesons: bool  # whether any observable needs the mesons' kernels
    ratios: dict[str, Ratio]  # every row of the p̄/p table, by label
    points: list[str]  # folders such as energy/19.6 and z/0.3
    n_part: dict[str, float]  # by label, where the participants table gives it

    def stages(self, point: str) -> tuple[str, ...]:
        if point.startswith("energy/") and self.request.taylor_expansions:
            return "fit", "f_table", "hadron_moments", "fluctuations", "decays", "cumulants"
        return "fit", "cumulants"


def _run(config: RunConfig, participants: Mapping[float, float]) -> Run:
    model = config.model
    if config.n_part_from_table:
        # For what has no energy of its own.
        model = replace(model, n_part=statistics.mean(participants.values()))
    observables = list(dict.fromkeys(["net-proton", *config.observable]))
    request = Request(observables, config.decays, config.expansion, max(config.order, 4))
    mesons = any(
        response_of(resolved(variant), observable, 2).has_mesons
        for observable, variant in request.cases(model)
    )
    rows = read_pbar_p(config.pbar_p, config.pbar_p_column, config.centrality)
    ratios = {label(row.sqrt_s_nn_gev): row for row in rows}
    if len(ratios) < len(rows):
        raise InputError(f"{config.pbar_p} has several systems or cuts at one energy; keep one")
    warn_unless_at_midrapidity("p̄/p", (row.cuts for row in rows))
    energies = [] if config.z else list(ratios)
    if config.energies:
        energies = [label(energy) for energy in sorted(config.energies)]
    tabulated = ratios.items() if config.n_part_from_table else ()
    n_part = {name: participants_at(row.sqrt_s_nn_gev, participants)[0] for name, row in tabulated}
    for energy in energies:
        if energy not in ratios:
            raise InputError(
                f"energies: {config.pbar_p} has no p̄/p at {energy} GeV; it has {', '.join(ratios)}"
            )
        largest_z(resolved(model))
        try:
            check_reachable(
                resolved(replace(model, n_part=n_part.get(energy, model.n_part))),
                ratios[energy].ratio,
            )
        except InputError as error:
            raise InputError(f"{ratios[energy].origin} ({energy} GeV): {error}") from None
    for z in config.z or [0]:
        system = QuarkSystem.at(resolved(replace(model, z=z)))
        if request.taylor_expansions:
            system.check_order(request.order, mesons)
    points = [f"energy/{energy}" for energy in energies] + [f"z/{label(z)}" for z in config.z or []]
    return Run(model, request, mesons, ratios, points, n_part)


class Campaign:
    """The runs, the measurements and the comparisons' inputs. `home` holds the shipped tables."""

    def __init__(self, home: Path, config: Config) -> None:
        self.config, self._star = config, home / "resources" / "star"
        self._participants = read_participants(config.participants, config.main.centrality)
        self.main = _run(config.main, self._participants)
        self.runs = {MAIN: self.main}
        for name, scenario in config.scenarios.items():
            with in_scenario(name):
                self.runs[f"{MAIN}/scenarios/{name}"] = _run(scenario, self._participants)
        self.own_data = self._read_own_data() if config.measurements else []
        self.yield_inputs: dict[str, YieldInputs] = {}  # by energy label
        self.bes2_inputs: dict[str, AcceptanceInputs] = {}
        self._find_comparison_inputs()

    @cached_property
    def targets(self) -> list[str]:
        """What a plain run builds. Choosing points asks for their tables alone."""
        if self.config.targets:
            return self.config.targets
        if self.config.main.energies or self.config.main.z:
            return ["tables"]
        skipped = {"simulation"}
        skipped |= set() if self.yield_inputs else {"yields"}
        skipped |= set() if self.bes2_inputs else {"bes2"}
        return [target for target in TARGETS if target not in skipped]

    def fig3_data(self) -> list[Measurement]:
        return self._data(FIG3_SOURCES) + with_derived(self.own_data)

    def bes2_data(self) -> list[Measurement]:
        """With the user's own points, which are drawn and compared but enter no fit or input."""
        return self.star_bes2_data() + with_derived(self.own_data)

    def star_bes2_data(self) -> list[Measurement]:
        """BES-II, and other sources for what its article does not have."""
        of_paper = [p for p in self._data(MEAN_SOURCES) if p.quantity in PAPERS_RATIOS]
        return (
            self._data(BES2_SOURCES) + of_paper + list(filter(_is_beyond_protons, self._star_data))
        )

    def fit_energies(self) -> list[Energy]:
        return [
            Energy(self.yield_inputs[name], inputs) for name, inputs in self.bes2_inputs.items()
        ]

    def baselines(self) -> list[Measurement]:
        return self._baselines

    @cached_property
    def _baselines(self) -> list[Measurement]:
        return with_derived(self._shipped("baselines.csv"))

    @cached_property
    def _star_data(self) -> list[Measurement]:
        return self._shipped("cumulants.csv")

    def _shipped(self, name: str) -> list[Measurement]:
        # The README beside them says which errors are missing.
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return read_cumulants(self._star / name)

    def _data(self, sources: Sequence[str]) -> list[Measurement]:
        protons = [point for point in self._star_data if not _is_beyond_protons(point)]
        return with_derived([p for source in sources for p in protons if p.source == source])

    def _read_own_data(self) -> list[Measurement]:
        config = self.config
        assert config.measurements
        points = read_cumulants(
            config.measurements, config.measurements_column, config.main.centrality
        )
        assumed = (as_star_has_it("", p.sqrt_s_nn_gev, p.quantity, p.value) for p in points)
        if others := dict.fromkeys(filter(None, map(differences, points, assumed))):
            warn(
                f"{config.measurements} has points for {'; '.join(others)}, but the curves beside "
                f"them are for {CENTRAL} {GOLD_ON_GOLD} in STAR's cuts; the column `mismatch` of "
                "chi2.csv marks them",
                InputWarning,
            )
        taken = {point.source for point in (*self._star_data, *self._baselines)}
        return [p._replace(source=f"{p.source} (own)") if p.source in taken else p for p in points]

    def _find_comparison_inputs(self) -> None:
        yields: dict[float, dict[str, Measured]] = defaultdict(dict)
        centrality = self.config.main.centrality
        measured = read_yields(self.config.yields, centrality)
        warn_unless_at_midrapidity("dN/dy", (point.cuts for point in measured))
        for point in measured:
            if point.particle in yields[point.sqrt_s_nn_gev]:
                raise InputError(f"{self.config.yields} has several systems or cuts at one energy")
            yields[point.sqrt_s_nn_gev][point.particle] = point.value, point.error
        inputs_of: list[Measurement | Ratio] = [*measured, *self.main.ratios.values()]
        stated = {each for point in inputs_of for each in (point.centrality, point.system)}
        if others := sorted(filter(None, stated - {CENTRAL, GOLD_ON_GOLD})):
            message = f"the inputs are for {', '.join(others)}, but STAR's cumulants for {CENTRAL}"
            message += f" {GOLD_ON_GOLD}"
            warn(message, InputWarning)
        ratios = {r.sqrt_s_nn_gev: (r.ratio, r.error) for r in self.main.ratios.values()}
        means = {p.sqrt_s_nn_gev: p for p in self._data(MEAN_SOURCES) if p.quantity == _MEAN}
        compared = {point.sqrt_s_nn_gev for point in self._data([BES2_SOURCE])} & set(means)
        for energy in sorted(self.config.main.energies or {*ratios, *compared}):
            inputs = yield_inputs(energy, ratios, yields, self.config.fitted_species)
            if inputs is None:
                continue
            self.yield_inputs[label(energy)] = inputs
            if energy in compared:
                self.bes2_inputs[label(energy)] = AcceptanceInputs(
                    means[energy].value,
                    means[energy].error,
                    *participants_at(energy, self._participants),
                )


def _is_beyond_protons(point: Measurement) -> bool:
    return point.particle not in ("net-proton", "proton") or point.observable == COVARIANCE
