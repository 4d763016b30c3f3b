"""Everything that a config asks for, read and checked before any work starts."""

import warnings
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from qcm.api.calibration.energies import FreezeOut
from qcm.api.calibration.interpolation import (
    AcceptanceInputs,
    Energy,
    Measured,
    YieldInputs,
    participants_at,
)
from qcm.api.model import resolved
from qcm.base.cuts import warn_unless_at_midrapidity
from qcm.base.errors import InputError, InputWarning, warn
from qcm.base.measured import CENTRAL, COVARIANCE, GOLD_ON_GOLD, Measurement, Ratio, differences
from qcm.pipeline.config import TARGETS, Config, in_scenario
from qcm.pipeline.runs import Tables, label, planned
from qcm.reading.measured import read_cumulants, read_participants, read_yields
from qcm.reading.shipped import shipped_points, shipped_rows
from qcm.studies.comparison.bes2 import PAPERS_RATIOS
from qcm.studies.comparison.measurements import (
    BES2_SOURCE,
    BES2_SOURCES,
    FIG3_SOURCES,
    MEAN_SOURCES,
    as_star_has_it,
    with_derived,
)

MAIN = "results"
_MEAN = ("net-proton", "C1")


class Campaign:
    """The runs, the measurements and the comparisons' inputs. `home` holds the shipped tables."""

    def __init__(self, home: Path, config: Config) -> None:
        self.config, self._star = config, home / "resources" / "star"
        self._participants = read_participants(config.participants, config.main.centrality)
        self._measured_yields = read_yields(config.yields, config.main.centrality)
        tables = Tables(
            self._participants, self.freeze_out(), self._yields(), config.fitted_species
        )
        self.main = planned(config.main, tables)
        self.runs = {MAIN: self.main}
        for name, scenario in config.scenarios.items():
            with in_scenario(name):
                self.runs[f"{MAIN}/scenarios/{name}"] = planned(scenario, tables)
        self.own_data = self._read_own_data() if config.measurements else []
        self.yield_inputs: dict[str, YieldInputs] = {}  # by energy label
        self.bes2_inputs: dict[str, AcceptanceInputs] = {}
        self._find_comparison_inputs()

    @cached_property
    def targets(self) -> list[str]:
        """What a plain run builds. Choosing points asks for their tables alone."""
        if self.config.targets:
            return self.config.targets
        # The paper's figures and claims are about a closed window.
        main = self.config.main
        if main.energies or main.z or resolved(main.model).has_rapidities:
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

    def freeze_out(self) -> list[FreezeOut]:
        rows = shipped_rows(self._star / "freeze_out.csv")
        return [FreezeOut._make(float(row[name]) for name in FreezeOut._fields) for row in rows]

    def other_windows(self) -> list[Measurement]:
        """What only the `rapidity` model can be compared with."""
        others = sorted((self._star.parent / "other_experiments").glob("*.csv"))
        return [
            point
            for path in (self._star / "windows.csv", *others)
            for point in shipped_points(path)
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

    def _yields(self) -> dict[float, dict[str, Measured]]:
        yields: dict[float, dict[str, Measured]] = defaultdict(dict)
        measured = self._measured_yields
        warn_unless_at_midrapidity("dN/dy", (point.cuts for point in measured))
        for point in measured:
            if point.particle in yields[point.sqrt_s_nn_gev]:
                raise InputError(f"{self.config.yields} has several systems or cuts at one energy")
            yields[point.sqrt_s_nn_gev][point.particle] = point.value, point.error
        return dict(yields)

    def _find_comparison_inputs(self) -> None:
        inputs_of: list[Measurement | Ratio] = [*self._measured_yields, *self.main.ratios.values()]
        stated = {each for point in inputs_of for each in (point.centrality, point.system)}
        if others := sorted(filter(None, stated - {CENTRAL, GOLD_ON_GOLD})):
            message = f"the inputs are for {', '.join(others)}, but STAR's cumulants for {CENTRAL}"
            message += f" {GOLD_ON_GOLD}"
            warn(message, InputWarning)
        ratios = {r.sqrt_s_nn_gev for r in self.main.ratios.values()}
        means = {p.sqrt_s_nn_gev: p for p in self._data(MEAN_SOURCES) if p.quantity == _MEAN}
        compared = {point.sqrt_s_nn_gev for point in self._data([BES2_SOURCE])} & set(means)
        for energy in sorted(self.config.main.energies or {*ratios, *compared}):
            inputs = self.main.yield_inputs(energy)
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
