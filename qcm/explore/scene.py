"""The numbers that the page shows for one choice of settings."""

import csv
import io
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

import yaml

from qcm.api.fitting.linear import Case, predicted
from qcm.api.model import Model
from qcm.api.settings import FLUCTUATIONS, names_of
from qcm.base.errors import InputError
from qcm.base.measured import YIELD, Measurement
from qcm.physics.cumulants import SADDLE
from qcm.physics.fluctuations.models import OWN_SETTINGS
from qcm.physics.saddle.distribution import Distribution
from qcm.pipeline.campaign import Campaign
from qcm.studies.comparison.acceptance import (
    Site,
    fully_counted,
    left_out,
    mean_net_protons,
    sites_of,
    with_efficiency,
    with_fluctuations,
)
from qcm.studies.comparison.bes2 import BEST_MEASURED
from qcm.studies.comparison.chi_squared import ChiSquared, chi_squared
from qcm.studies.comparison.fits import GOLD, MAIN, compared_points
from qcm.studies.comparison.measurements import as_star_has_it, with_derived
from qcm.studies.participants.global_fit import NAME, GlobalFit

SHOWN = tuple(BEST_MEASURED)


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
    messages: Sequence[str] = ()

    def as_csv(self) -> str:
        rows: list[tuple[object, ...]] = [
            ("sqrt_s_nn_gev", "particle", "observable", "value", "z", "x", "efficiency")
        ]
        found = [(p.sqrt_s_nn_gev, p.particle, p.observable, p.value) for p in self.curves]
        found += [(self.energy, entry.species, YIELD, entry.model) for entry in self.yields]
        chances = zip(*self.distribution, strict=True) if self.distribution else ()
        found += [(self.energy, "net-proton", f"P({n})", chance) for n, chance in chances]
        for energy, *rest in found:
            model = self.models[energy]
            rows.append((energy, *rest, model.z, model.x, model.efficiency))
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
        # Most changes leave z and x as they are.
        self._sites = lru_cache(maxsize=64)(self._fit_sites)

    def fitted(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """The workflow's fit, with the hadrons of these settings."""
        fit = GlobalFit(self._hadrons(settings), list(self.energies.values()), self._all_data, MAIN)
        fixed = {"fluctuations": NAME, "charge_fraction": GOLD, "tie_strangeness": True}
        return fixed | {"coherence": 0.0, "pair_variance": 1.0} | fit.values

    def scene(self, settings: Mapping[str, Any], energy: float) -> Scene:
        """The ratios at all energies."""
        return _attempted(Scene(energy), lambda: self._scene(settings, energy))

    def completed(self, scene: Scene) -> Scene:
        """With the yields and the distribution."""
        if not (model := scene.models.get(scene.energy)):
            return scene
        first = _attempted(scene, lambda: replace(scene, yields=self._yields(model, scene.energy)))
        return _attempted(first, lambda: replace(first, distribution=model.distribution()))

    def _hadrons(self, settings: Mapping[str, Any]) -> Model:
        own = {k: v for k, v in settings.items() if k not in names_of(FLUCTUATIONS)}
        return with_fluctuations(
            self.configured, "poisson", efficiency=1, tie_strangeness=True, **own
        )

    def _fit_sites(self, model: Model) -> tuple[list[Site], list[str]]:
        return sites_of(model, list(self.energies.values()))

    def _scene(self, settings: Mapping[str, Any], energy: float) -> Scene:
        hadrons, kind, models = self._hadrons(settings), settings["fluctuations"], {}
        keys = (*OWN_SETTINGS.get(kind, ()), "tie_strangeness")
        own = {key: settings[key] for key in keys if key in settings}
        sites, causes = self._sites(replace(hadrons, feed_down=1))
        messages = list(causes)
        full = [fully_counted(hadrons, kind, site, **own) for site in sites]
        for site, model, mean in zip(sites, full, mean_net_protons(full), strict=True):
            try:
                models[site.fit.sqrt_s_nn_gev] = with_efficiency(model, site, mean)
            except InputError as cause:
                messages.append(left_out(site.fit.sqrt_s_nn_gev, cause))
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
        (means,) = predicted([Case(model, [(name, YIELD) for name in measured])], searching=False)
        return [
            Yield(name, mean, value, math.nan if error is None else error)
            for (name, (value, error)), mean in zip(measured.items(), means.tolist(), strict=True)
        ]


def _attempted(before: Scene, step: Callable[[], Scene]) -> Scene:
    """What is refused or in doubt becomes a message."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            scene = step()
        except InputError as cause:
            scene = replace(before, messages=[*before.messages, str(cause)])
    doubts = dict.fromkeys(str(warning.message) for warning in caught)
    return replace(scene, messages=[*scene.messages, *doubts])
