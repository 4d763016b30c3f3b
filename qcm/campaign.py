"""Everything that a config asks for, read and checked before any work starts.

The jobs get plain values from here, never paths. So a job reruns exactly when its own values
change, and not when another row of the same table does.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from qcm.config import DEFAULTS, TARGETS, anchored, converted, read_config, with_short_keys
from qcm.errors import InputError
from qcm.files.atomic import PathLike
from qcm.files.measured import Ratio, read_cumulants, read_participants, read_pbar_p, read_yields
from qcm.fit import check_reachable, largest_z
from qcm.model import Model, plain_settings
from qcm.studies.inputs import participants_at, yield_inputs
from qcm.studies.measurements import BES2_SOURCES, FIG3_SOURCES, MEAN_SOURCES, with_derived

Record = dict[str, Any]
MAIN = "results"
_SET_BY_EACH_JOB = ("z", "decays", "expansion")


def label(number: float) -> str:
    """A number's one spelling as a folder name: 200, 19.6."""
    return np.format_float_positional(number, trim="-")


@dataclass(frozen=True)
class Run:
    """The main settings or one scenario's."""

    settings: Record
    ratios: dict[str, Ratio]  # every row of the p̄/p table, by label
    points: list[str]  # folders such as energy/19.6 and z/0.3

    def pick(self, *keys: str) -> Record:
        return {key: self.settings[key] for key in keys}

    def measured(self, energy: str) -> Record:
        row = self.ratios[energy]
        return {"sqrt_s_nn_gev": row.sqrt_s_nn_gev, "ratio": row.ratio, "ratio_error": row.error}


def _run(config: Record) -> Run:
    own = {f.name: config[f.name] for f in fields(Model) if f.name not in _SET_BY_EACH_JOB}
    model = Model(z=0, **own)
    observables = list(dict.fromkeys(["net-proton", *config["observable"]]))
    order = max(config["order"], 4)
    mesons = any(
        staged._response(staged._weights(observable), 2).has_mesons
        for staged in (replace(model, decays=stage) for stage in config["decays"])
        for observable in observables
    )
    ratios = {
        label(r.sqrt_s_nn_gev): r for r in read_pbar_p(config["pbar_p"], config["pbar_p_column"])
    }
    energies = [] if config["z"] else list(ratios)
    if config["energies"]:
        energies = [label(energy) for energy in sorted(config["energies"])]
    for energy in energies:
        if energy not in ratios:
            raise InputError(
                f"energies: {config['pbar_p']} has no p̄/p at {energy} GeV; "
                f"it has {', '.join(ratios)}"
            )
        largest_z(model)
        try:
            check_reachable(model, ratios[energy].ratio)
        except InputError as error:
            raise InputError(f"{ratios[energy].origin} ({energy} GeV): {error}") from None
    for z in config["z"] or [0]:
        replace(model, z=z)._system.check_order(order, mesons)

    settings = {k: v for k, v in plain_settings(model).items() if k not in _SET_BY_EACH_JOB}
    settings |= {"decay_stages": config["decays"], "expansions": config["expansion"]}
    settings |= {"observables": observables, "order": order, "mesons": mesons}
    points = [f"energy/{energy}" for energy in energies]
    return Run(settings, ratios, points + [f"z/{label(z)}" for z in config["z"] or []])


class Campaign:
    """The layers of config, in rising priority: defaults, `home`'s file, `local`'s, `overrides`.

    `override_files` are where the overrides came from. They are only checked.
    """

    def __init__(
        self,
        home: Path,
        local: Path | None,
        overrides: Mapping[str, Any],
        override_files: Sequence[PathLike] = (),
    ) -> None:
        self._star = home / "resources" / "star"
        for path in override_files:
            read_config(path)
        config = anchored(DEFAULTS | read_config(home / "config" / "config.yaml"), home)
        if local and local.resolve() != home.resolve() and (local / "config/config.yaml").exists():
            config |= read_config(local / "config" / "config.yaml")
        self.config = converted(config | with_short_keys(overrides))
        self.main = _run(self.config)
        self.runs = {MAIN: self.main}
        for name, changes in (self.config["scenarios"] or {}).items():
            inherited = self.config | (
                {"window_fraction": None} if "fluctuations" in changes else {}
            )
            inherited |= {"pbar_p_column": None} if "pbar_p" in changes else {}
            try:
                self.runs[f"{MAIN}/scenarios/{name}"] = _run(inherited | changes)
            except InputError as error:
                raise InputError(f"scenario {name}: {error}") from None
        self.own_data = []
        if self.config["measurements"]:
            self.own_data = _points(self.config["measurements"], self.config["measurements_column"])
        self.yield_inputs, self.bes2_inputs = self._comparison_inputs()

    @cached_property
    def targets(self) -> list[str]:
        """What a plain run builds. Choosing points asks for their tables alone."""
        if self.config["targets"]:
            return list(self.config["targets"])
        if self.config["energies"] or self.config["z"]:
            return ["tables"]
        skipped = {"simulation"}
        skipped |= set() if self.yield_inputs else {"yields"}
        skipped |= set() if self.bes2_inputs else {"bes2"}
        return [target for target in TARGETS if target not in skipped]

    @cached_property
    def star_data(self) -> list[Record]:
        return _points(self._star / "cumulants.csv")

    def fig3_data(self) -> list[Record]:
        return self._data(FIG3_SOURCES)

    def bes2_data(self) -> list[Record]:
        return self._data(BES2_SOURCES)

    @cached_property
    def baselines(self) -> list[Record]:
        return with_derived(_points(self._star / "baselines.csv"))

    def _data(self, sources: Sequence[str]) -> list[Record]:
        star = [
            point for source in sources for point in self.star_data if point["source"] == source
        ]
        return with_derived(star + self.own_data)

    def _comparison_inputs(self) -> tuple[dict[str, Record], dict[str, Record]]:
        """The inputs of the yield fits and of the BES-II comparison, by energy label."""
        yields = {
            energy: {name: (value.value, value.error) for name, value in row.items()}
            for energy, row in read_yields(self.config["yields"]).items()
        }
        participants = read_participants(self.config["participants"])
        ratios = {r.sqrt_s_nn_gev: (r.ratio, r.error) for r in self.main.ratios.values()}
        means = {p["sqrt_s_nn_gev"]: p for p in self._data(MEAN_SOURCES) if _is_mean(p)}
        compared = {point["sqrt_s_nn_gev"] for point in self._data(BES2_SOURCES[:1])} & set(means)
        for_yields, for_bes2 = {}, {}
        for energy in sorted(self.config["energies"] or {*ratios, *compared}):
            inputs = yield_inputs(energy, ratios, yields, self.config["fitted_species"])
            if inputs is None:
                continue
            for_yields[label(energy)] = inputs
            if energy in compared:
                n_part, tabulated = participants_at(energy, participants)
                for_bes2[label(energy)] = {
                    "sqrt_s_nn_gev": energy,
                    "net_protons": means[energy]["value"],
                    "net_protons_error": means[energy]["error"],
                    "n_part": n_part,
                    "n_part_tabulated": tabulated,
                }
        return for_yields, for_bes2


def _points(path: PathLike, column: str | None = None) -> list[Record]:
    return [point._asdict() | {"error": point.error} for point in read_cumulants(path, column)]


def _is_mean(point: Record) -> bool:
    central = point["centrality"] in ("", "0-5%")
    return central and (point["particle"], point["observable"]) == ("net-proton", "C1")
