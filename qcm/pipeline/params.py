"""The campaign as the plain values of Snakemake's ``params``.

Jobs get values, never the path of a shared table. So a job reruns exactly when the values that it
uses change, and not when another row of the same table does. A point here is one energy or one
given z, named like its folder: energy/19.6 or z/0.3.
"""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from qcm.analysis.fits import as_table
from qcm.base.limits import MIN_EVENTS
from qcm.model.model import Model, plain_settings, to_plain
from qcm.model.settings import FLUCTUATIONS, QUARKS, SPECTRUM, names_of
from qcm.model.tables import shipped_decays, shipped_hadrons
from qcm.physics.decays.table import STAGES
from qcm.pipeline.campaign import MAIN, Campaign
from qcm.pipeline.runs import Run
from qcm.pipeline.sources import fingerprint
from qcm.pipeline.startup import stop

OF_SPECTRUM, OF_FLUCTUATIONS = names_of(SPECTRUM), names_of(FLUCTUATIONS)
OF_MODEL = names_of(QUARKS, FLUCTUATIONS, SPECTRUM)
OF_OUTPUT = ("efficiency", "feed_down", "observables", "decay_stages", "expansions", "order")

# ⟨u, d, ū, d̄, s⟩ = 108, 108, 72, 72, 36: on the lattice, and small enough to resolve C4.
VALIDATION = {"x": 432.0, "z": 1 / 6, "strangeness": 0.5, "fluctuations": "paper"}
# A narrow source keeps the events cheap, at an x where the calculation is accurate.
RAPIDITY_VALIDATION = {"fluctuations": "rapidity", "x": 1200.0, "z": 0.05, "n_part": 40.0}
RAPIDITY_VALIDATION |= {"source_width": 0.4, "blur": 0.3, "y_max": 0.3, "pt_min": 0.4}
# The centrality classes in which net kaons are validated, since the estimator counts kaons too.
_SELECTED = {"x": 1200.0, "z": 0.15, "n_part": 338.0, "estimator": "RefMult3"}
SELECTIONS = [
    _SELECTED | {"centrality": "0-10%"},
    _SELECTED | {"centrality": "20-40%", "bin_width_correction": False},
]
_VALIDATED_RULES = ("qcr", "gqcr")
VALIDATED = [(rule, stage) for rule in _VALIDATED_RULES for stage in STAGES]

Plain = dict[str, Any]
Wildcards = Mapping[str, str]


def plain(value: NamedTuple) -> Plain:
    """Return a row as a dict, with lists for tuples as a file's metadata will give it back."""
    return dict(json.loads(json.dumps(value._asdict())))


def packed(rows: Callable[[], Sequence[tuple[object, ...]]]) -> Callable[[Wildcards], str]:
    """Return a param that holds the result of `rows()` as JSON, for `Job.unpacked` to read.

    Each "<" is escaped, because Snakemake's report embeds params in its HTML as they are.
    """
    return lambda wildcards: _as_json(rows())


def _as_json(rows: Sequence[tuple[object, ...]]) -> str:
    return json.dumps(rows).replace("<", r"\u003c")


def minutes_for(events: float, x: float, has_rapidities: bool = False) -> int:
    """Return a simulation's time limit in minutes, with a wide margin for slower nodes."""
    return 5 + int(events * (x + 2000) * (200 if has_rapidities else 1) / 6e9)


class Params:
    """The source of every rule's params.

    Most params are functions of the wildcards, because Snakemake would take the braces in a plain
    text for wildcards.
    """

    def __init__(self, campaign: Campaign, scripts: Path) -> None:
        self._campaign, self._scripts = campaign, scripts

    def job(self, script: str, **values: object) -> Plain:
        """Return a rule's params: its script's name, a hash of that script's code, and `values`.

        The hash makes the rule's jobs rerun after an edit to the code.
        """
        return {"script": script, "code": fingerprint(self._scripts / f"{script}.py"), **values}

    def settings(self, *keys: str, **more: object) -> Callable[[Wildcards], Plain]:
        """Return a param with the settings `keys` of the job's run, and with `more`."""
        return lambda wildcards: self.pick(wildcards, *keys) | more

    def of_points(self, *keys: str) -> Callable[[Wildcards], Plain]:
        """Return a param function that gives these settings, unless a first stage finds them."""

        def for_job(wildcards: Wildcards) -> Plain:
            is_left = self.run(wildcards).leaves_to_first_stage
            return self.pick(wildcards, *(key for key in keys if not is_left(key)))

        return for_job

    def at_point(self, *keys: str, **more: object) -> Callable[[Wildcards], Plain]:
        """Return a param function that gives these settings, the energy's inputs, and `more`."""

        def for_job(wildcards: Wildcards) -> Plain:
            (kind,) = (name for name in ("point", "energy", "z") if wildcards.get(name))
            point = wildcards[kind] if kind == "point" else f"{kind}/{wildcards[kind]}"
            return (
                self.of_points(*keys)(wildcards) | _point_inputs(self.run(wildcards), point) | more
            )

        return for_job

    def pick(self, wildcards: Wildcards, *keys: str) -> Plain:
        """Return the values of the settings `keys` in the job's run."""
        run = self.run(wildcards)
        known = plain_settings(run.model) | run.request._asdict() | {"mesons": run.mesons}
        return {key: known[key] for key in keys}

    def for_first_stage(self) -> Plain:
        """Return the params with which `fit_z` calibrates an energy; empty without a fit."""

        def with_fit(value: Callable[[Run], Any]) -> Callable[[Wildcards], Any]:
            return lambda wildcards: value(run) if (run := self.run(wildcards)).has_fit else ""

        return {
            "inputs": with_fit(lambda run: _as_json([run.setup.inputs.tables])),
            "fits": with_fit(lambda run: _as_json(as_table(run.setup.fits.values()))),
            "fitted": with_fit(
                lambda run: {
                    "given": to_plain(run.setup.given),
                    "centrality": run.centrality,
                    "observables": run.request.observables,
                }
            ),
        }

    def run(self, wildcards: Wildcards) -> Run:
        """Return the run that a job belongs to: a scenario's, or the main one."""
        folder = wildcards.get("run", MAIN)
        if folder not in self._campaign.runs:
            stop(f"the config has no scenario for {folder}")
        return self._campaign.runs[folder]

    def departures(self, wildcards: Wildcards) -> list[str]:
        return self._campaign.departures(self.run(wildcards))

    def runs_with_chain(self) -> str:
        """Return a regular expression for the folders of the runs that have a Taylor expansion."""
        runs = self._campaign.runs.items()
        return "|".join(re.escape(f) for f, run in runs if run.request.taylor_expansions) or "(?!)"

    def each_point(self, wildcards: Wildcards) -> list[Plain]:
        """Return, for each point of the job's run, the inputs that its file must record."""
        run = self.run(wildcards)
        return [_point_inputs(run, point) for point in run.points]

    def point_files(self, name: str) -> Callable[[Wildcards], list[str]]:
        """Return an input function that lists the file `name` of every point in the job's run."""
        return lambda wildcards: [
            f"{wildcards['run']}/{point}/{name}" for point in self.run(wildcards).points
        ]

    def for_validation(self, wildcards: Wildcards) -> list[Plain]:
        """Return the simulation's settings for each rule and decay stage in `VALIDATED`."""
        config, each = self._campaign.config, []
        shared = self.pick(wildcards, *OF_SPECTRUM) | VALIDATION
        shared |= {"observables": ["net-proton"], "events": config.validation_events}
        for rule, stage in VALIDATED:
            seed = [_VALIDATED_RULES.index(rule), STAGES.index(stage), config.seed]
            each.append(shared | {"rule": rule, "decays": stage, "seed": seed})
        return each

    def for_rapidity_validation(self, wildcards: Wildcards) -> Plain:
        config = self._campaign.config
        events = max(config.validation_events // 200, MIN_EVENTS)
        sample = {"observables": ["net-proton", "pbar", "net-kaon"], "events": events}
        # The shipped hadrons, since a user's table need not have masses.
        shipped = Model(z=0, hadron_table=shipped_hadrons(), decay_table=shipped_decays())
        tables = {name: plain_settings(shipped)[name] for name in ("hadron_table", "decay_table")}
        return RAPIDITY_VALIDATION | tables | sample | {"seed": config.seed}

    def energies(self, study: str) -> list[str]:
        """Return the labels of the energies at which the study `yields` or `bes2` has inputs."""
        inputs = self._campaign.yield_inputs if study == "yields" else self._campaign.bes2_energies
        if not inputs:
            stop(
                f"the target {study} has no energy to work at. It needs one within the range of "
                "both tables pbar_p and yields, and bes2 one at which BES-II has measured; change "
                "energies, or leave out this target"
            )
        return list(inputs)

    def each_energy(self, study: str) -> Callable[[Wildcards], list[Plain]]:
        """Return a param with the measured inputs at each energy of `yields` or `bes2`."""
        inputs = self._campaign.yield_inputs
        return lambda wildcards: [plain(inputs[energy]) for energy in self.energies(study)]

    def for_calibration(self) -> Plain:
        """Return the params that a job needs to calibrate any model at any energy."""
        inputs = packed(lambda: [self._campaign.inputs.tables])
        return {"settings": self.settings(*OF_MODEL, "feed_down"), "inputs": inputs}

    def for_unfitted(self) -> Plain:
        """Return the params for the models that are compared with BES-II without a fit."""
        names = (name for name in (*names_of(QUARKS, SPECTRUM), "feed_down") if name != "x")
        return self.for_calibration() | {"given": self.settings(*names, "tie_strangeness")}

    def for_fit(self) -> Plain:
        """Return the params for a fit to STAR's ratios."""
        campaign = self._campaign
        return self.for_calibration() | {
            "held": lambda wildcards: to_plain(campaign.variant()),
            "energies": list(campaign.bes2_energies.values()),
            "data": packed(campaign.star_bes2_data),
        }


def _point_inputs(run: Run, point: str) -> Plain:
    """Return a point's z, or its energy, p̄/p and the other values that the tables give there."""
    kind, number = point.split("/")
    if kind == "z":
        return {"z": float(number)}
    if number not in run.ratios:
        stop(f"the p̄/p table has no row at {number} GeV")
    row = run.ratios[number]
    origin = {"sqrt_s_nn_gev": row.sqrt_s_nn_gev, "ratio": row.ratio, "ratio_error": row.error}
    return origin | run.by_energy(number)
