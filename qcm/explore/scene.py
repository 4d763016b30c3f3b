"""The numbers that the page shows for one state, each with the command that gives it."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import pandas as pd

from qcm.analysis.prediction import POINT_COLUMNS, USED_COLUMNS
from qcm.analysis.shipped import shipped_inputs
from qcm.analysis.size import window_of_yield
from qcm.api.predicted import distinct_doubts
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, collected_warnings
from qcm.base.measured import CENTRAL, YIELD, Collision, Measurement, Quantity, central_point
from qcm.base.wording import listed
from qcm.explore.questions import Question, command_line
from qcm.explore.star_points import BES1, PanelPoints, StarPoints
from qcm.explore.state import RATIOS, State
from qcm.model.model import Model, changed_settings
from qcm.model.tables import shipped_hadrons
from qcm.physics.saddle.distribution import Distribution
from qcm.reading.measured import quantity_named

_SCANNED = {"net-proton": (("proton", "k2/k1"), ("antiproton", "k2/k1"))}
_WIDTHS = (0.05, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0)
RATIOS_PART, WINDOW_PART, YIELDS_PART = "ratios", "window", "yields"


class Answer(NamedTuple):
    """The predicted rows of one command."""

    part: str  # which panels draw the rows: RATIOS_PART, WINDOW_PART or YIELDS_PART
    command: str
    rows: pd.DataFrame


@dataclass(frozen=True)
class Scene:
    """All that the page shows for one state, made by `with_ratios` and then `with_details`."""

    state: State
    beside: Mapping[Quantity, PanelPoints] = field(default_factory=dict)  # STAR's, for each ratio
    answers: Sequence[Answer] = ()
    window_scan: Sequence[Measurement] = ()  # STAR's points in the panel of the window
    are_yields_interpolated: bool = False
    distribution: Distribution | None = None
    distribution_command: str = ""
    refusals: Sequence[str] = ()  # the reasons why whole commands gave no result
    warnings: Sequence[str] = ()  # the warnings that belong to no single row

    def rows(self, part: str | None = None) -> pd.DataFrame:
        """Return the predicted rows of one part of the page, or of all, with their commands."""
        frames = [
            answer.rows.assign(panel=answer.part, command=answer.command)
            for answer in self.answers
            if part in (None, answer.part)
        ]
        columns = [*POINT_COLUMNS, "model", "reason", *USED_COLUMNS, "notes", "panel", "command"]
        columns += ["doubts", "calibration"]
        frames = [frame[columns].astype(object) for frame in frames]
        return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=columns)

    @property
    def commands(self) -> list[str]:
        return [*(answer.command for answer in self.answers), self.distribution_command]

    @property
    def model(self) -> Model | None:
        """The calibrated model of the first ratio at the state's energy."""
        rows = self.rows(RATIOS_PART).dropna(subset="model")
        rows = rows[(rows.sqrt_s_nn_gev / self.state.energy - 1).abs() < 0.01]
        return rows.calibration.iloc[0].model if len(rows) else None

    @property
    def messages(self) -> list[str]:
        """The texts to show above the plots: the refusals and then the warnings, each only once."""
        rows, refused_at = self.rows(), defaultdict(set)
        for row in rows.dropna(subset="reason").itertuples():
            refused_at[row.reason].add(row.sqrt_s_nn_gev)
        refusals = [
            f"No result at {listed([f'{energy:g}' for energy in sorted(energies)])} GeV: {reason}"
            for reason, energies in refused_at.items()
        ]
        doubts = [doubt for doubt, _, _ in distinct_doubts(rows.doubts)]
        return list(dict.fromkeys([*self.refusals, *refusals, *doubts, *self.warnings]))

    def as_csv(self) -> str:
        """Return every number on the page, each with the command that gives it."""
        table = self.rows().drop(columns=["doubts", "calibration"])
        if self.distribution:
            values, chances = self.distribution
            observables = [f"P({value})" for value in values]
            rows = pd.DataFrame({"observable": observables, "model": chances}).assign(
                sqrt_s_nn_gev=self.state.energy,
                particle=self.state.observable,
                panel="distribution",
                command=self.distribution_command,
            )
            table = pd.concat([table, rows.astype(object)])
        return str(table.to_csv(index=False))


def with_ratios(state: State, star: StarPoints) -> Scene:
    """Return the scene of the ratios against the energy, which the page draws first."""
    beside = {ratio: star.against_energy(ratio, state) for ratio in RATIOS[state.observable]}
    scene = Scene(state, beside)
    for dataset in dict.fromkeys(each.dataset for each in beside.values()):
        ratios = [ratio for ratio in beside if beside[ratio].dataset == dataset]
        options = _dataset_option(dataset, state) | dict(state.options)
        measured = [point for ratio in ratios for point in beside[ratio].alike]
        if dataset and "dataset" not in options:
            drawn = [*measured, *(point for ratio in ratios for point in beside[ratio].unlike)]
            options["energy"] = sorted({point.sqrt_s_nn_gev for point in drawn})
        question = Question(ratios, options)
        scene = _with_answer(scene, RATIOS_PART, question, measured)
    return scene


def with_details(scene: Scene, star: StarPoints) -> Scene:
    """Return the scene with the panels of one energy: the window or distribution, and yields."""
    if scene.state.has_rapidities:
        scene = _with_window(scene, star)
    else:
        scene = _run_step(scene, _with_distribution)
    return _run_step(scene, _with_yields)


def scanned_ratios(observable: str) -> Sequence[Quantity]:
    """Return the ratios that the panel of the window draws against y_max for this observable."""
    return _SCANNED.get(observable, RATIOS[observable][:1])


def _with_window(scene: Scene, star: StarPoints) -> Scene:
    state, ratios = scene.state, scanned_ratios(scene.state.observable)
    scan = star.against_window(ratios, state)
    # BES-I has another detector than BES-II, and ran at 14.5 GeV in the place of 14.6.
    dataset = BES1 if scan else scene.beside[ratios[0]].dataset
    where = {"energy": scan[0].sqrt_s_nn_gev if scan else state.energy, "y_max": _WIDTHS}
    options = _dataset_option(dataset, state) | dict(state.without("y_min").options) | where
    question = Question(ratios, options)
    return replace(_with_answer(scene, WINDOW_PART, question), window_scan=scan)


def _with_distribution(scene: Scene) -> Scene:
    if not (model := scene.model):
        return scene
    state = scene.state
    # A table is named by its file, which only the state knows.
    files = {name: value for name, value in state.options.items() if isinstance(value, str)}
    settings = {"z": model.z} | changed_settings(model)
    settings = {name: files.get(name, value) for name, value in settings.items()}
    settings.pop("expansion", None)
    command = command_line(["distribution"], {"observable": state.observable} | settings)
    distribution = replace(model, expansion="converged").distribution(state.observable)
    return replace(scene, distribution=distribution, distribution_command=command)


def _with_yields(scene: Scene) -> Scene:
    state = scene.state
    collision = Collision(state.energy, state.values["centrality"])
    inputs = shipped_inputs().yield_inputs(collision)
    by_window, particles = defaultdict(list), shipped_hadrons().particles
    for species, (value, error) in inputs.yields.items():
        # qcm has the hyperons in the central class alone.
        if species in inputs.fitted_species or collision.centrality == CENTRAL:
            point = central_point(state.energy, quantity_named(f"{species} {YIELD}"), value, error)
            by_window[window_of_yield(particles[species])].append(point)
    options = dict(state.without(*Cuts._fields, "expansion").options) | {"energy": state.energy}
    for window, measured in by_window.items():
        question = Question([point.quantity for point in measured], options | window.stated)
        scene = _with_answer(scene, YIELDS_PART, question, measured)
    return replace(scene, are_yields_interpolated="yields" in inputs.interpolated)


def _dataset_option(dataset: str, state: State) -> dict[str, Any]:
    """Return the option that names a data set, or no option if the model selects no class.

    As in `compare`, only a model that selects centrality follows a data set's detector.
    """
    return {"dataset": dataset} if dataset and state.selects_centrality else {}


def _with_answer(
    scene: Scene, part: str, question: Question, measured: Sequence[Measurement] = ()
) -> Scene:
    """Return the scene with a question's answer added, or else with the reason for its refusal."""

    def add_answer(before: Scene) -> Scene:
        answer = Answer(part, question.command, question.answer(measured))
        return replace(before, answers=[*before.answers, answer])

    return _run_step(scene, add_answer)


def _run_step(scene: Scene, step: Callable[[Scene], Scene]) -> Scene:
    """Return the scene after a step, with the step's refusal and warnings added as messages."""
    with collected_warnings() as warned:
        try:
            scene = step(scene)
        except InputError as cause:
            scene = replace(scene, refusals=[*scene.refusals, f"No result: {cause}"])
    return replace(scene, warnings=[*scene.warnings, *warned])
