"""The numbers that the page shows for one choice of settings."""

import csv
import io
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import yaml

from qcm.analysis.datasets import proton_cuts
from qcm.analysis.fits import HELD, RAPIDITY
from qcm.analysis.prediction import predict
from qcm.analysis.setup import FOR_POINTS, Setup
from qcm.analysis.shipped import shipped_fits
from qcm.analysis.size import yields_in_windows
from qcm.analysis.values import values_at
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, collected_warnings
from qcm.base.measured import CENTRAL, YIELD, Collision, Measurement
from qcm.explore.controls import AS_MEASURED, CONTROLLED
from qcm.model.model import Model, resolved
from qcm.physics.cumulants import SADDLE
from qcm.physics.fluctuations.models import NAMES
from qcm.physics.saddle.distribution import Distribution
from qcm.pipeline.campaign import Campaign
from qcm.studies.comparison.chi_squared import ChiSquared, chi_squared
from qcm.studies.comparison.energy_fit import MAIN_VARIANTS, STARTS, EnergyFit, FitInputs, left_out
from qcm.studies.comparison.measurements import (
    ANTIPROTONS,
    BEST_MEASURED,
    as_star_measures,
    compared_points,
    with_derived,
)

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
        return self.centrality != CENTRAL or bool(windows - {Cuts(), proton_cuts()})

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
            rows.append(
                (energy, *rest, model.z, model.x, resolved(model).spectrum.efficiencies["p"])
            )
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
        values |= {"energies": None} | (
            {} if resolved(self.models[self.energy]).selection else {"centrality": None}
        )
        return title + yaml.safe_dump(values, sort_keys=False)


class Explorer:
    """The measurements of a config, and the model beside them."""

    def __init__(self, campaign: Campaign) -> None:
        if not (energies := campaign.bes2_energies):
            raise InputError("no energy of the config has p̄/p, yields and a net-proton mean")
        self.energies = {energy: campaign.yield_inputs[name] for name, energy in energies.items()}
        # The controls give the fitted numbers.
        policy = FOR_POINTS._replace(takes_fit=False)
        self._setup = Setup(campaign.inputs, policy, campaign.variant())
        self._all_data = campaign.star_bes2_data()
        self.star = [p for points in compared_points(self._all_data).values() for p in points]
        self.own_data = with_derived(campaign.own_data)
        self.scans = [each.point for each in campaign.other_windows() if each.comparison == "y_max"]

        own = vars(campaign.main.model) | {"blur_slope": 0, "blur_onset": 0}
        if not isinstance(own["estimator"], str):
            own["estimator"] = AS_MEASURED
        self.opening = {name: own[name] for name in CONTROLLED}
        if not resolved(campaign.main.model).cuts.stated:
            self.opening |= proton_cuts().stated
        if own["fluctuations"] not in NAMES:
            self.opening["fluctuations"] = "paper"

    def open_on_fit(self) -> None:
        self.opening |= shipped_fits()[RAPIDITY].settings
        self.opening |= {"fluctuations": RAPIDITY, "estimator": AS_MEASURED}

    def fitted(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """The workflow's fit at these settings: of `rapidity`, unless `participants` is chosen."""
        kind = settings["fluctuations"] if settings["fluctuations"] in STARTS else "rapidity"
        held = {
            name: value for name, value in {**self._setup.given, **settings}.items() if name in HELD
        }
        held.pop("charge_fraction", None)
        inputs = FitInputs(self._setup.inputs, held, list(self.energies), self._all_data)
        fit = EnergyFit(kind, inputs, MAIN_VARIANTS[kind]).fit
        found = {name: value for name, value in fit.settings.items() if name in CONTROLLED}
        return {"fluctuations": kind, "estimator": AS_MEASURED} | found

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
        given = {k: v for k, v in settings.items() if v not in (None, AS_MEASURED)}
        centrality, points = given.pop("centrality"), []
        for own in self.energies:
            points += [
                as_star_measures(own, quantity)._replace(centrality=centrality, cuts=Cuts())
                for quantity in SHOWN
            ]
        predicted = predict(points, self._setup.giving(given | {"expansion": SADDLE}))
        refused = predicted.dropna(subset="reason").drop_duplicates("sqrt_s_nn_gev")
        messages = list(map(left_out, refused.sqrt_s_nn_gev, refused.reason))
        rows = predicted[~predicted.sqrt_s_nn_gev.isin(refused.sqrt_s_nn_gev)]
        messages += dict.fromkeys(doubt for doubts in rows.doubts for doubt in doubts)
        first = rows.drop_duplicates("sqrt_s_nn_gev")
        models = {row.sqrt_s_nn_gev: row.calibration.model for row in first.itertuples()}
        curves = [row.point._replace(value=row.model) for row in rows.itertuples()]
        chi2 = [row for row in chi_squared(curves, self.star) if row.energies == "all"]
        return Scene(energy, curves, chi2, models, centrality, messages=messages)

    def _yields(self, model: Model, scene: Scene) -> list[Yield]:
        measured = self._setup.inputs.yield_inputs(Collision(scene.energy, scene.centrality)).yields
        means = yields_in_windows(resolved(model), list(measured))
        return [
            Yield(name, mean, value, math.nan if error is None else error)
            for (name, (value, error)), mean in zip(measured.items(), means, strict=True)
        ]


def _widths(model: Model, energy: float) -> list[Measurement]:
    windows = [resolved(model).cuts._replace(y_max=width, y_min=None) for width in _WIDTHS]
    points = [as_star_measures(energy, q)._replace(cuts=cuts) for cuts in windows for q in SCANNED]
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
