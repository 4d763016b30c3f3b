"""Everything that a config asks for, read and checked before any work starts."""

import warnings
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from qcm.analysis.fits import FITTED, HELD
from qcm.analysis.inputs import Inputs, Tables
from qcm.analysis.shipped import other_experiments, shipped_tables
from qcm.api.measurements import measured_points
from qcm.base.cuts import Cuts, warn_unless_at_midrapidity
from qcm.base.errors import InputError, InputWarning, warn
from qcm.base.measured import (
    CENTRAL,
    COVARIANCE,
    GOLD_ON_GOLD,
    RATIO,
    Collision,
    Measurement,
    Ratio,
    central_point,
    mismatched_conditions,
)
from qcm.model.model import changed_settings, resolve
from qcm.pipeline.config import DEFAULTS, Config, in_scenario
from qcm.pipeline.runs import Run, class_of_inputs, label, plan_run
from qcm.pipeline.targets import TARGETS
from qcm.reading.measured import read_cumulants, read_participants, read_yields
from qcm.reading.shipped import point_from_row, shipped_points, shipped_rows
from qcm.studies.comparison.listed import RESOLUTION, ClassPoint, WindowPoint, as_scans
from qcm.studies.comparison.measurements import (
    BES2_SOURCE,
    BES2_SOURCES,
    FIG3_SOURCES,
    MEAN_SOURCES,
    PAPERS_RATIOS,
    at_matching_energies,
    point_in_star_conditions,
    with_derived,
)
from qcm.studies.paper.departures import departures

MAIN = "results"
# The settings that say how an experiment analyses its events.
OF_ANALYSIS = (*Cuts._fields, "estimator", "centrality", "bin_width_correction", "geometry")


class Campaign:
    """A config's runs, its measurements, and the inputs of its comparisons with data.

    `home` is the folder that holds resources/. `runs` has the main run and each scenario's, by the
    folder of their results. `user_measurements` has the points of the config key `measurements`.
    `yield_inputs` and `bes2_energies` have the energies of the targets `yields` and `bes2`, by
    their labels.
    """

    def __init__(self, home: Path, config: Config) -> None:
        self.config, self._star = config, home / "resources" / "star"
        self._home, self._shipped_tables = home, shipped_tables(home)
        tables = self._tables_without_ratios()
        self.main = plan_run(config.main, tables)
        self.runs = {MAIN: self.main}
        for name, scenario in config.scenarios.items():
            with in_scenario(name):
                self.runs[f"{MAIN}/scenarios/{name}"] = plan_run(scenario, tables)
        self.user_measurements = self._read_users_points() if config.measurements else []
        self._warn_of_other_inputs(self.main.ratios.values())
        self.inputs = self._inputs_of_studies()
        compared = {p.sqrt_s_nn_gev for p in self._proton_points([BES2_SOURCE])}
        wanted = config.main.energies or {
            *compared,
            *(r.sqrt_s_nn_gev for r in self.main.ratios.values()),
        }
        covered = [energy for energy in sorted(wanted) if self.inputs.covers(energy)]
        self.yield_inputs = {label(e): self.inputs.yield_inputs(Collision(e)) for e in covered}
        self.bes2_energies = {label(energy): energy for energy in covered if energy in compared}

    def _inputs_of_studies(self) -> Inputs:
        """Return the config's inputs, with those for Au+Au relabelled as 0-5%.

        That is the class of STAR's cumulants, with which the studies compare.
        """
        tables = self.main.setup.inputs.tables
        central = [
            point._replace(centrality=CENTRAL) if point.system == GOLD_ON_GOLD else point
            for point in tables.central
        ]
        return Inputs(tables._replace(central=central))

    def variant(self) -> dict[str, Any]:
        """Return the config's chosen settings that the fits to STAR's ratios hold fixed."""
        chosen, changed = self.config.main.chosen, changed_settings(self.config.main.model)
        # A default of None stands for the measured value, so there any number is a choice.
        return {
            n: v for n, v in chosen.items() if n in HELD and (n in changed or DEFAULTS[n] is None)
        }

    def left_out_of_fit(self) -> list[str]:
        """Return the config's settings of cuts and centrality, for which the fits take STAR's."""
        return [name for name in changed_settings(self.config.main.model) if name in OF_ANALYSIS]

    @cached_property
    def targets(self) -> list[str]:
        """The targets that a run builds if the command line names none.

        Unless the config lists them, choosing energies, z or the `rapidity` model asks for the
        tables alone.
        """
        if self.config.targets:
            return self.config.targets
        # The paper's figures and claims are about a closed window.
        main = self.config.main
        if main.energies or main.z or resolve(main.model).has_rapidities:
            return ["tables"]
        skipped = {"simulation"}
        skipped |= set() if self.yield_inputs else {"yields"}
        skipped |= set() if self.bes2_energies else {"fit", "bes2"}
        return [target for target in TARGETS if target not in skipped]

    def departures(self, run: Run) -> list[str]:
        """Return the settings and inputs of a run that are not the paper's, each as a phrase."""
        shipped = {
            p.sqrt_s_nn_gev: p.value for p in self._shipped_tables.central if p.quantity == RATIO
        }
        measured = (p for p in run.setup.inputs.tables.central if p.quantity == RATIO)
        is_stars = all(shipped.get(row.sqrt_s_nn_gev) == row.value for row in measured)
        phrases = departures(run.model, (*run.from_energy, "centrality"))
        phrases += (
            ["the fitted settings"] if run.has_fit and run.setup.fluctuations in FITTED else []
        )
        if run.centrality != CENTRAL:
            return [*phrases, f"centrality = {run.centrality}"]
        return phrases + ([] if is_stars else ["your own pbar_p"])

    def fig3_data(self) -> list[Measurement]:
        """Return the points that Fig. 3 shows: STAR's, and the user's."""
        return self._proton_points(FIG3_SOURCES) + with_derived(self.user_measurements)

    def bes2_data(self) -> list[Measurement]:
        """Return STAR's points and the user's. The user's enter no fit and no input."""
        return self.star_bes2_data() + with_derived(self.user_measurements)

    def star_bes2_data(self) -> list[Measurement]:
        """Return STAR's BES-II points, and other sources' points for what that article lacks."""
        of_paper = [p for p in self._proton_points(MEAN_SOURCES) if p.quantity in PAPERS_RATIOS]
        return (
            self._proton_points(BES2_SOURCES)
            + of_paper
            + list(filter(_is_beyond_protons, self._star_data))
        )

    def all_star_ratios(self) -> list[Measurement]:
        """Return STAR's points in every class, estimator and window that qcm has."""
        tables = (self._star / name for name in ("class_ratios.csv", "windows.csv"))
        return self.star_bes2_data() + [point for path in tables for point in shipped_points(path)]

    def other_windows(self) -> list[WindowPoint]:
        """Return the points that the `rapidity` model predicts one by one, each in its cuts.

        They are STAR's scans of the window at this run's energies, the other experiments' points,
        and the user's measurements.
        """
        scans = shipped_points(self._star / "windows.csv")
        listed = list(as_scans(at_matching_energies(scans, self.bes2_energies.values())))
        others = (row for row in other_experiments(self._home) if not row.get("input_at_stage"))
        listed += [WindowPoint.of(point_from_row(row), row) for row in others]
        return listed + [WindowPoint.of(point, {}) for point in self.user_measurements]

    def classes(self) -> list[ClassPoint]:
        """Return STAR's points in the classes up to 60%, and its tests of centrality resolution.

        The classes' points are limited to this run's energies.
        """
        points, energies = shipped_points(self._star / "class_ratios.csv"), self.bes2_energies
        listed = [
            ClassPoint(point)
            for point in points
            if at_matching_energies([point], energies.values())
        ]
        for row in shipped_rows(self._star / "resolution.csv"):
            analysis = float(row["thinning"]), row["corrected"] == "1"
            listed.append(ClassPoint(point_from_row(row), RESOLUTION, *analysis))
        return listed

    def baselines(self) -> list[Measurement]:
        """Return the reference curves that STAR shows beside its data, such as UrQMD's."""
        return self._baselines

    @cached_property
    def _baselines(self) -> list[Measurement]:
        return with_derived(self._read_star_table("baselines.csv"))

    @cached_property
    def _star_data(self) -> list[Measurement]:
        return self._read_star_table("cumulants.csv")

    def _read_star_table(self, name: str) -> list[Measurement]:
        # Some errors are known to be missing, and the README beside the tables says which.
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return read_cumulants(self._star / name)

    def _proton_points(self, sources: Sequence[str]) -> list[Measurement]:
        """Return STAR's proton and net-proton points from these sources, and derived ratios."""
        protons = [point for point in self._star_data if not _is_beyond_protons(point)]
        return with_derived([p for source in sources for p in protons if p.source == source])

    def _read_users_points(self) -> list[Measurement]:
        """Return the config's `measurements`, and warn if their conditions are not STAR's.

        A source that has the name of a shipped one is marked, so that the two stay apart.
        """
        config = self.config
        assert config.measurements
        points = measured_points(
            config.measurements, config.measurements_column, config.main.centrality, config.given
        )
        assumed = (
            point_in_star_conditions("", p.sqrt_s_nn_gev, p.quantity, p.value) for p in points
        )
        if others := dict.fromkeys(filter(None, map(mismatched_conditions, points, assumed))):
            warn(
                f"{config.measurements} has points for {'; '.join(others)}, but the curves beside "
                f"them are for {CENTRAL} {GOLD_ON_GOLD} in STAR's cuts. Only the 'rapidity' model "
                "predicts your points under their conditions, in results/bes2/windows.csv. For "
                "the other models, the column `mismatch` of results/bes2/chi2.csv marks them",
                InputWarning,
            )
        taken = {point.source for point in (*self._star_data, *self._baselines)}
        return [p._replace(source=f"{p.source} (own)") if p.source in taken else p for p in points]

    def _tables_without_ratios(self) -> Tables:
        """Return the shipped tables, with the config's yields and participants as Au+Au's inputs.

        They lack Au+Au's p̄/p, which each run adds from its `pbar_p`.
        """
        config, shipped = self.config, self._shipped_tables
        participants = read_participants(config.participants, config.main.centrality)
        yields = read_yields(config.yields, config.main.centrality)
        warn_unless_at_midrapidity("dN/dy", (point.cuts for point in yields))
        if len({(point.sqrt_s_nn_gev, point.particle) for point in yields}) < len(yields):
            raise InputError(f"{config.yields} has several systems or cuts at one energy; keep one")
        self._warn_of_other_inputs(yields)
        central = [
            central_point(point.sqrt_s_nn_gev, point.quantity, point.value, point.error)._replace(
                centrality=class_of_inputs(point.centrality or config.main.centrality)
            )
            for point in (*yields, *participants)
        ]
        central += [point for point in shipped.central if point.system != GOLD_ON_GOLD]
        return shipped._replace(central=central, fitted_species=config.fitted_species)

    @staticmethod
    def _warn_of_other_inputs(points: Iterable[Measurement | Ratio]) -> None:
        stated = {each for point in points for each in (point.centrality, point.system)}
        if others := sorted(filter(None, stated - {CENTRAL, GOLD_ON_GOLD})):
            warn(
                f"the inputs are for {', '.join(others)}, but STAR's cumulants for {CENTRAL} "
                f"{GOLD_ON_GOLD}, so figures and χ² that show both compare different collisions",
                InputWarning,
            )


def _is_beyond_protons(point: Measurement) -> bool:
    return point.particle not in ("net-proton", "proton") or point.observable == COVARIANCE
