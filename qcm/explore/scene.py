"""The numbers that the page shows for one choice of settings."""

import csv
import io
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

import yaml

from qcm.api.fitting.linear import Case, predicted
from qcm.api.model import Model, resolved, with_cuts
from qcm.api.settings import FLUCTUATIONS, names_of
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError
from qcm.base.measured import YIELD, Measurement
from qcm.explore.controls import CONTROLLED
from qcm.explore.placing import Placer
from qcm.physics.cumulants import SADDLE
from qcm.physics.fluctuations.models import NAMES, OWN_SETTINGS
from qcm.physics.saddle.distribution import Distribution
from qcm.pipeline.campaign import Campaign
from qcm.studies.comparison.acceptance import (
    SiteFinder,
    fully_counted,
    left_out,
    mean_net_protons,
    proton_efficiency,
    with_efficiency,
    with_fluctuations,
)
from qcm.studies.comparison.bes2 import ANTIPROTONS, BEST_MEASURED
from qcm.studies.comparison.chi_squared import ChiSquared, chi_squared
from qcm.studies.comparison.fits import GOLD, MAIN, compared_points, predicted_at
from qcm.studies.comparison.measurements import PROTON_CUTS, as_star_has_it, with_derived
from qcm.studies.comparison.yields import yields_in_windows
from qcm.studies.participants.global_fit import GlobalFit
from qcm.studies.rapidity.global_fit import RapidityFit

SHOWN = tuple(BEST_MEASURED)
SCANNED = (("proton", "k2/k1"), ANTIPROTONS)
_PLACING = ("blur", "n_part_variance", "pair_spread")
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
    distribution: Distribution | None = None
    yields: Sequence[Yield] = ()
    widths: Sequence[Measurement] = ()  # κ2/κ1 against y_max
    messages: Sequence[str] = ()

    @property
    def has_other_cuts(self) -> bool:
        return any(resolved(m).cuts not in (Cuts(), PROTON_CUTS) for m in self.models.values())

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
        return title + yaml.safe_dump(values | {"energies": None}, sort_keys=False)


class Explorer:
    """The measurements of a config, and the model beside them."""

    def __init__(self, campaign: Campaign) -> None:
        self.energies = {e.yields.sqrt_s_nn_gev: e for e in campaign.fit_energies()}
        if not self.energies:
            raise InputError("no energy of the config has p̄/p, yields and a net-proton mean")
        self.configured = campaign.main.model
        self._all_data = campaign.star_bes2_data()
        self.star = [p for points in compared_points(self._all_data).values() for p in points]
        self.own_data = with_derived(campaign.own_data)
        self.scans = [p for p in campaign.other_windows() if p.quantity in SCANNED]
        self._freeze_out = campaign.freeze_out()
        self._finder = SiteFinder(list(self.energies.values()))
        self._placer = Placer(self._finder.yields, self._freeze_out)
        # A change of the cuts leaves z and x as they are.
        self._placed = lru_cache(maxsize=64)(self._place)

        own = vars(self.configured)
        self.opening = {name: own[name] for name in CONTROLLED}
        if not resolved(self.configured).cuts.stated:
            self.opening |= PROTON_CUTS.stated
        if own["fluctuations"] not in NAMES:
            self.opening["fluctuations"] = "paper"

    def open_on_fit(self) -> None:
        """If this config's energies allow it."""
        with suppress(InputError):
            self.opening |= self.fitted(self.opening)

    def fitted(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """The workflow's fit with these hadrons: of `rapidity`, unless `participants` is chosen."""
        inputs = self._hadrons(settings), self._finder, self._all_data
        if settings["fluctuations"] == "participants":
            fixed = {"charge_fraction": GOLD, "coherence": 0.0, "pair_variance": 1.0}
            return fixed | GlobalFit(*inputs, MAIN).values
        spread = {"pair_spread": settings.get("pair_spread", self.opening["pair_spread"])}
        fit = RapidityFit(*inputs, self._freeze_out, replace(MAIN, fixed=spread))
        self._placer.remember(fit.anchors)
        return {"fluctuations": "rapidity", "charge_fraction": GOLD} | fit.values

    def scene(self, settings: Mapping[str, Any], energy: float) -> Scene:
        """The ratios at all energies."""
        return _attempted(Scene(energy), lambda: self._scene(settings, energy))

    def completed(self, scene: Scene) -> Scene:
        """With the yields, and the distribution or, with rapidities, the scan of the window."""
        if not (model := scene.models.get(scene.energy)):
            return scene
        first = _attempted(scene, lambda: replace(scene, yields=self._yields(model, scene.energy)))
        if resolved(model).has_rapidities:
            return _attempted(first, lambda: replace(first, widths=_widths(model, scene.energy)))
        return _attempted(first, lambda: replace(first, distribution=model.distribution()))

    def _hadrons(self, settings: Mapping[str, Any]) -> Model:
        own = {k: v for k, v in settings.items() if k not in names_of(FLUCTUATIONS)}
        return with_fluctuations(
            self.configured, "poisson", efficiency=1, tie_strangeness=True, **own
        )

    def _place(self, hadrons: Model, *values: float) -> tuple[dict[float, Model], list[str]]:
        sites, causes = self._finder.sites(hadrons)
        models, more = self._placer.models(hadrons, sites, dict(zip(_PLACING, values, strict=True)))
        return models, causes + more

    def _with_rapidities(self, settings: Mapping[str, Any]) -> tuple[dict[float, Model], list[str]]:
        """The efficiency is found in STAR's cuts, and kept in any others."""
        cuts = Cuts._make(settings[name] for name in Cuts._fields)
        models, causes = self._placed(self._hadrons(settings), *(settings[n] for n in _PLACING))
        return {energy: with_cuts(model, cuts) for energy, model in models.items()}, causes

    def _in_closed_window(
        self, settings: Mapping[str, Any]
    ) -> tuple[dict[float, Model], list[str]]:
        hadrons, kind, models = self._hadrons(settings), settings["fluctuations"], {}
        keys = (*OWN_SETTINGS.get(kind, ()), "tie_strangeness")
        own = {key: settings[key] for key in keys if key in settings}
        sites, messages = self._finder.sites(hadrons)
        full = [fully_counted(hadrons, kind, site, **own) for site in sites]
        for site, model, mean in zip(sites, full, mean_net_protons(full), strict=True):
            try:
                models[site.fit.sqrt_s_nn_gev] = with_efficiency(model, site, mean)
            except InputError as cause:
                messages.append(left_out(site.fit.sqrt_s_nn_gev, cause))
        return models, messages

    def _scene(self, settings: Mapping[str, Any], energy: float) -> Scene:
        kind = settings["fluctuations"]
        place = self._with_rapidities if kind == "rapidity" else self._in_closed_window
        models, messages = place(settings)
        values = predicted(
            [Case(model, SHOWN) for model in models.values()], SADDLE, searching=False
        )
        curves = [
            as_star_has_it(kind, at, quantity, value)
            for at, row in zip(models, values, strict=True)
            for quantity, value in zip(SHOWN, row.tolist(), strict=True)
        ]
        chi2 = [row for row in chi_squared(curves, self.star) if row.energies == "all"]
        return Scene(energy, curves, chi2, models, messages=messages)

    def _yields(self, model: Model, energy: float) -> list[Yield]:
        measured = self.energies[energy].yields.yields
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
    values = predicted_at({energy: with_cuts(model, Cuts())}, points).tolist()
    return [point._replace(value=value) for point, value in zip(points, values, strict=True)]


def _attempted(before: Scene, step: Callable[[], Scene]) -> Scene:
    """What is refused or in doubt becomes a message."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            scene = step()
        except InputError as cause:
            scene = replace(before, messages=[*before.messages, str(cause)])
    doubts = dict.fromkeys(str(warning.message) for warning in caught)
    return replace(scene, messages=[*scene.messages, *doubts])
