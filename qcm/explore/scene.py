"""The numbers that the page shows for one choice of settings."""

import csv
import io
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import yaml

from qcm.analysis.collision import hadron_settings, selects
from qcm.analysis.estimators import AS_MEASURED
from qcm.analysis.shipped import with_shipped_fit
from qcm.analysis.size import yields_in_windows
from qcm.analysis.values import values_at
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, collected_warnings
from qcm.base.measured import CENTRAL, PROTON_CUTS, YIELD, Collision, Measurement
from qcm.explore.controls import CONTROLLED
from qcm.model.model import Model, resolved
from qcm.physics.cumulants import SADDLE
from qcm.physics.fluctuations.models import NAMES
from qcm.physics.saddle.distribution import Distribution
from qcm.pipeline.campaign import Campaign
from qcm.studies.comparison.bes2 import ANTIPROTONS, BEST_MEASURED, as_star_measures
from qcm.studies.comparison.chi_squared import ChiSquared, chi_squared
from qcm.studies.comparison.energy_fit import (
    GOLD,
    MAIN,
    MAIN_WITH_SELECTION,
    STARTS,
    EnergyFit,
    FitInputs,
    left_out,
)
from qcm.studies.comparison.fits import compared_points
from qcm.studies.comparison.measurements import as_star_has_it, with_derived
from qcm.studies.comparison.recipe import Recipe, predicted, proton_efficiency

SHOWN = tuple(BEST_MEASURED)
SCANNED = (("proton", "k2/k1"), ANTIPROTONS)
_WIDTHS = (0.05, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0)


class Yield(NamedTuple):
    species: str
    model: float
    measured: float
    error: float


@dataclass(frozen=True)
class Scene:
    energy: float  # of the distribution and the yields
    curves: Sequence[Measurement] = ()
    chi2: Sequence[ChiSquared] = ()
    models: Mapping[float, Model] = field(default_factory=dict)  # in STAR's acceptance, by energy
    centrality: str = CENTRAL
    distribution: Distribution | None = None
    yields: Sequence[Yield] = ()
    widths: Sequence[Measurement] = ()  # κ2/κ1 against y_max
    messages: Sequence[str] = ()

    @property
    def has_other_cuts(self) -> bool:
        windows = {resolved(model).cuts for model in self.models.values()}
        return self.centrality != CENTRAL or bool(windows - {Cuts(), PROTON_CUTS})

    def as_csv(self) -> str:
        rows: list[tuple[object, ...]] = [
            ("sqrt_s_nn_gev", "particle", "observable", "value", "z", "x", "efficiency")
        ]
        found = [(p.sqrt_s_nn_gev, p.particle, p.observable, p.value) for p in self.curves]
        found += [(self.energy, entry.species, YIELD, entry.model) for entry in self.yields]
        chances = zip(*self.distribution, strict=True) if self.distribution else ()
        found += [(self.energy, "net-proton", f"P({n})", chance) for n, chance in chances]
        found += [
            (self.energy, p.particle, f"{p.observable} at {p.cuts}", p.value) for p in self.widths
        ]
        for energy, *rest in found:
            model = self.models[energy]
            rows.append((energy, *rest, model.z, model.x, proton_efficiency(model)))
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(rows)
        return text.getvalue()

    def as_config(self) -> str:
        """Empty if the chosen energy is left out. Tables stay those of the folder's config."""
        if self.energy not in self.models:
            return ""
        settings = vars(self.models[self.energy])
        values = {n: settings[n] for n in Model.__dataclass_fields__ if not n.endswith("_table")}
        title = f"# The point at {self.energy:g} GeV. Run it with: qcm run -j2 --configfile FILE\n"
        values |= {"energies": None} | ({} if selects(values) else {"centrality": None})
        return title + yaml.safe_dump(values, sort_keys=False)


class Explorer:
    """The measurements of a config, and the model beside them."""

    def __init__(self, campaign: Campaign) -> None:
        if not (energies := campaign.bes2_energies):
            raise InputError("no energy of the config has p̄/p, yields and a net-proton mean")
        self.energies = {energy: campaign.yield_inputs[name] for name, energy in energies.items()}
        self._recipe = Recipe(campaign.main.survey, hadron_settings(campaign.main.model))
        self._all_data = campaign.star_bes2_data()
        self.star = [p for points in compared_points(self._all_data).values() for p in points]
        self.own_data = with_derived(campaign.own_data)
        self.scans = [each.point for each in campaign.other_windows() if each.comparison == "y_max"]

        own = vars(campaign.main.model) | {"blur_slope": 0, "blur_onset": 0}
        if not isinstance(own["estimator"], str):
            own["estimator"] = AS_MEASURED
        self.opening = {name: own[name] for name in CONTROLLED}
        if not resolved(campaign.main.model).cuts.stated:
            self.opening |= PROTON_CUTS.stated
        if own["fluctuations"] not in NAMES:
            self.opening["fluctuations"] = "paper"

    def open_on_fit(self) -> None:
        self.opening |= with_shipped_fit({"fluctuations": "rapidity"})

    def fitted(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """The workflow's fit at these settings: of `rapidity`, unless `participants` is chosen."""
        kind = settings["fluctuations"] if settings["fluctuations"] in STARTS else "rapidity"
        moved = {*STARTS[kind], *Cuts._fields, "estimator", "centrality", "n_part_variance"}
        held = {name: settings[name] for name in settings.keys() - moved}
        inputs = FitInputs(self._recipe.given(held), list(self.energies), self._all_data)
        fit = EnergyFit(kind, inputs, MAIN_WITH_SELECTION if kind == "rapidity" else MAIN)
        return {"fluctuations": kind, "estimator": AS_MEASURED} | GOLD | fit.values

    def scene(self, settings: Mapping[str, Any], energy: float) -> Scene:
        """The ratios at all energies."""
        return _attempted(Scene(energy), lambda: self._scene(settings, energy))

    def completed(self, scene: Scene) -> Scene:
        """With the yields, and the distribution or, with rapidities, the scan of the window."""
        if not (model := scene.models.get(scene.energy)):
            return scene
        first = _attempted(scene, lambda: replace(scene, yields=self._yields(model, scene)))
        if resolved(model).has_rapidities:
            return _attempted(first, lambda: replace(first, widths=_widths(model, scene.energy)))
        return _attempted(first, lambda: replace(first, distribution=model.distribution()))

    def _scene(self, settings: Mapping[str, Any], energy: float) -> Scene:
        shared = {**settings, "expansion": SADDLE}
        centrality, models, curves, messages = shared.pop("centrality"), {}, [], []
        recipe = self._recipe.given(shared)
        for own in self.energies:
            points = [
                as_star_measures(own, quantity)._replace(centrality=centrality, cuts=Cuts())
                for quantity in SHOWN
            ]
            try:
                (values,) = predicted([recipe], points, searching=False).tolist()
                models[own] = recipe.model(points[0].collision)
            except InputError as cause:
                messages.append(left_out(own, cause))
                continue
            curves += [p._replace(source="", value=v) for p, v in zip(points, values, strict=True)]
        chi2 = [row for row in chi_squared(curves, self.star) if row.energies == "all"]
        return Scene(energy, curves, chi2, models, centrality, messages=messages)

    def _yields(self, model: Model, scene: Scene) -> list[Yield]:
        measured = self._recipe.survey.yield_inputs(
            Collision(scene.energy, scene.centrality)
        ).yields
        means = yields_in_windows(resolved(model), list(measured))
        return [
            Yield(name, mean, value, math.nan if error is None else error)
            for (name, (value, error)), mean in zip(measured.items(), means, strict=True)
        ]


def _widths(model: Model, energy: float) -> list[Measurement]:
    windows = [resolved(model).cuts._replace(y_max=width, y_min=None) for width in _WIDTHS]
    points = [
        as_star_has_it("", energy, q, 0)._replace(cuts=cuts) for cuts in windows for q in SCANNED
    ]
    values = values_at([model] * len(points), points, searching=False)
    return [p._replace(value=value) for p, value in zip(points, values.tolist(), strict=True)]


def _attempted(before: Scene, step: Callable[[], Scene]) -> Scene:
    """What is refused or in doubt becomes a message."""
    with collected_warnings() as doubts:
        try:
            scene = step()
        except InputError as cause:
            scene = replace(before, messages=[*before.messages, str(cause)])
    return replace(scene, messages=[*scene.messages, *doubts])
