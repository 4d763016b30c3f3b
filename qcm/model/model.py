"""The class `Model`, and the conversion of its settings to and from plain values."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import astuple, dataclass, fields, is_dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any

from qcm.base.cuts import Cuts
from qcm.base.errors import (
    InputError,
    InputWarning,
    integer_within,
    number_within,
    unknown_name,
    warn,
)
from qcm.base.html_table import html_table
from qcm.base.limits import MAX_SADDLE_ORDER, MIN_EVENTS
from qcm.base.wording import option
from qcm.model import options, selecting, tables
from qcm.model.settings import ABOUT, DEFAULTS, Settings
from qcm.physics.cumulants import QUICKEST, Cumulants
from qcm.physics.decays.spectrum import Spectrum, shared
from qcm.physics.decays.table import Channel, DecayTable
from qcm.physics.fluctuations.models import (
    SETTINGS_BY_FLUCTUATIONS,
    TabulatedFluctuations,
    foreign_settings,
    named_fluctuations,
)
from qcm.physics.fluctuations.participants import Participants
from qcm.physics.fluctuations.rapidity import Rapidity
from qcm.physics.fluctuations.realisable import check_realisable
from qcm.physics.fluctuations.selection import Estimator, Geometry
from qcm.physics.hadrons.table import Hadron, HadronTable
from qcm.physics.observables import statistics
from qcm.physics.observables.weights import observable_weights
from qcm.physics.resolved_model import ResolvedModel
from qcm.physics.rule import rule_depth
from qcm.physics.saddle.distribution import Distribution, distribution
from qcm.physics.taylor.factorial_moments import primary_factorial_moment

_SELECTION_CHECKS: dict[str, Callable[[Any], Any]] = {
    "estimator": selecting.estimator_option,
    "geometry": selecting.geometry_option,
    "centrality": selecting.centrality_option,
    "bin_width_correction": partial(options.switch_option, "bin_width_correction"),
}


@dataclass(frozen=True, kw_only=True)
class Model(Settings):
    """The quark combination model at one (x, z). Vary it with `dataclasses.replace`.

    The settings are those of ``qcm cumulants``, with underscores; docs/configuration.md describes
    them. Bad values raise `InputError`.

    Examples
    --------
    >>> result = Model(z=0.21).cumulants("net-proton")
    >>> round(result.ratio(4, 2), 2)
    1.12
    """

    def __post_init__(self) -> None:
        hadrons, decays = tables.tables_option(self.hadron_table, self.decay_table)
        names = (hadrons or tables.shipped_hadrons()).names
        checked: dict[str, Any] = {
            "hadron_table": hadrons,
            "decay_table": decays,
            "rule": str(self.rule).strip().lower(),
            "fluctuations": options.fluctuations_option(self.fluctuations),
            "tie_strangeness": options.switch_option("tie_strangeness", self.tie_strangeness),
            "expansion": options.expansion_option(self.expansion),
            "decays": options.stage_option(self.decays),
            "efficiency": options.efficiency_option(self.efficiency, names),
        }
        checked |= {
            name: check(value)
            for name, check in _SELECTION_CHECKS.items()
            if (value := getattr(self, name)) is not DEFAULTS[name]
        }
        for name, about in ABOUT.items():
            value = getattr(self, name)
            # A default needs no check, but x's default is an int and must become a float.
            if about.limits and (value is not DEFAULTS.get(name, ...) or name == "x"):
                checked[name] = number_within(name, value, *about.limits)
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        self._check_combinations()

    def _check_combinations(self) -> None:
        """Refuse settings that contradict each other, and warn of settings that have no effect."""
        for name in foreign_settings(self.fluctuations):
            if getattr(self, name) != DEFAULTS[name]:
                kinds = " and ".join(
                    repr(k) for k, taken in SETTINGS_BY_FLUCTUATIONS.items() if name in taken
                )
                raise InputError(
                    f"{name} applies only to the {kinds} fluctuations; leave it out, or change "
                    "fluctuations"
                )
        for name in SETTINGS_BY_FLUCTUATIONS.get(self.fluctuations, ()):
            if getattr(self, name) is None and name not in Cuts._fields:
                raise InputError(
                    f"the '{self.fluctuations}' fluctuations need {name}; give {option(name)}"
                )
        # estimator_efficiency and sigma_nn draw no warning, so that a user can switch off the
        # estimator of a calibrated model.
        for name in ("centrality", "bin_width_correction", "geometry"):
            if self.estimator == selecting.NO_ESTIMATOR and getattr(self, name) != DEFAULTS[name]:
                warn(
                    f"{name} has no effect without an estimator; leave it out, or choose an "
                    "estimator such as RefMult3",
                    InputWarning,
                )
        resolved = self._resolved
        if isinstance(resolved.fluctuations, Rapidity):
            resolved.fluctuations.check(self.x, self.z)
            if isinstance(self.expansion, int):
                raise InputError("the 'rapidity' model has no Taylor series; leave out `expansion`")
        if isinstance(resolved.fluctuations, Participants):
            resolved.fluctuations.arrival(resolved.rounded_means)
        if isinstance(self.fluctuations, TabulatedFluctuations):
            if not self.tie_strangeness:
                raise InputError(
                    "tie_strangeness cannot be false with a table of quark cumulants, because the "
                    "table sets the s-sbar correlation itself; leave tie_strangeness out"
                )
            check_realisable(self.fluctuations, resolved.means)

    def cumulants(self, observable: str = "net-proton", order: int = 4) -> Cumulants:
        """Return the cumulants C_1 … C_order of an observable.

        The observable is a species, a name such as ``net-proton``, or a signed sum such as ``K+ -
        K-``.
        """
        weights = statistics.weights_of(self._resolved, observable)
        return statistics.cumulants(self._resolved, weights, options.order_option(order))

    def yields(self) -> dict[str, float]:
        """Return the mean number counted of each species that has not decayed at this stage."""
        final = self._resolved.spectrum.final_species
        return dict(zip(final, statistics.means(self._resolved, final), strict=True))

    def correlation(self, *observables: str) -> float:
        """Return ⟨δX δY …⟩, as in Eqs. (50)-(54). For two observables it is the covariance."""
        options.order_option(len(observables))
        all_weights = [
            statistics.weights_of(self._resolved, observable) for observable in observables
        ]
        return statistics.correlation(self._resolved, all_weights)

    def distribution(self, observable: str = "net-proton") -> Distribution:
        """Return the distribution P(X), as the arrays ``values`` and ``probabilities``.

        The distribution always comes from the saddle point, whatever `expansion` is.
        """
        return distribution(self._resolved, statistics.weights_of(self._resolved, observable))

    def statistical_errors(
        self,
        observable: str = "net-proton",
        order: int = 4,
        *,
        events: float,
        factorial: bool = False,
    ) -> dict[str, float]:
        """Return the standard errors that this many events would give: ``{"C1": …, "C4/C2": …}``.

        With `factorial` it also has ``k2`` and ``k2/k1``, and so on. The errors are those of the
        counted numbers: a measurement that corrects for its efficiency has larger ones.
        """
        order = integer_within("the order of a statistical error", order, 1, MAX_SADDLE_ORDER // 2)
        events = number_within("events", events, MIN_EVENTS, 1e300)
        weights = statistics.weights_of(self._resolved, observable)
        for_one_event = statistics.statistical_errors(self._resolved, weights, order, factorial)
        return {name: error / math.sqrt(events) for name, error in for_one_event.items()}

    def primary_factorial_moment(self, *species: str) -> float:
        """Return a joint factorial moment before decays and efficiency, as in Eq. (46).

        ``primary_factorial_moment("p", "p", "nbar")`` is ⟨N_p (N_p − 1) N_n̄⟩.
        """
        options.order_option(len(species))
        names = list(map(self._resolved.spectrum.hadrons.names.standard, species))
        return primary_factorial_moment(self._resolved, names)

    def _repr_html_(self) -> str:
        """Return an HTML table of the settings that apply. A user's table shows as "your table"."""
        unused = foreign_settings(self.fluctuations)
        values = {name: getattr(self, name) for name in ABOUT if name not in unused}
        rows = [
            (name, "your table" if is_dataclass(value) else value, ABOUT[name].help)
            for name, value in values.items()
            if value is not None
        ]
        return html_table(("setting", "value", "meaning"), rows)

    @cached_property
    def _resolved(self) -> ResolvedModel:
        """The settings in the form that the physics takes, with every table read."""
        fluctuations = self.fluctuations
        if isinstance(fluctuations, str):
            fluctuations = named_fluctuations(
                fluctuations, vars(self) | {"selection": selecting.selection_of(vars(self))}
            )
        hadrons, decays = tables.tables_in_use(
            self.hadron_table, self.decay_table, self.excited_ratio > 0
        )
        spectrum = Spectrum(
            hadrons,
            self.decuplet_ratio,
            self.vector_ratio,
            self.excited_ratio,
            decays,
            self.decays,
            options.resolved_efficiency(self.efficiency),
            self.feed_down,
        )
        depth = rule_depth(self.rule)
        return ResolvedModel(
            self.x,
            self.z,
            self.strangeness,
            self.charge_fraction,
            depth,
            fluctuations,
            self.expansion,
            shared(spectrum),
        )


def resolve(model: Model) -> ResolvedModel:
    """Return the model's `ResolvedModel`, which the calculation and the simulation take."""
    return model._resolved  # noqa: SLF001 (this module owns it)


def with_tables_read(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings with each file name replaced by the table that the file holds.

    Models that share the result need not read the files again. Settings that are None count as not
    given, and are dropped. An unknown setting is refused.
    """
    given = {name: value for name, value in settings.items() if value is not None}
    if unknown := given.keys() - ABOUT.keys():
        raise unknown_name("setting", min(unknown), ABOUT)
    if "fluctuations" in given:
        given["fluctuations"] = options.fluctuations_option(given["fluctuations"])
    given |= {
        name: check(given[name]) for name, check in _SELECTION_CHECKS.items() if name in given
    }
    read = tables.tables_option(given.get("hadron_table"), given.get("decay_table"))
    return given | {n: t for n, t in zip(("hadron_table", "decay_table"), read, strict=True) if t}


def quickest_unless_named(resolved: ResolvedModel, settings: Mapping[str, Any]) -> ResolvedModel:
    """Return `resolved` with the expansion `QUICKEST`, unless `settings` name an expansion.

    `QUICKEST` takes the saddle point wherever that needs no warning, and `converged` elsewhere.
    """
    return resolved if "expansion" in settings else replace(resolved, expansion=QUICKEST)


def species_of(observable: str, settings: Mapping[str, Any]) -> frozenset[str]:
    """Return the species that an observable counts, among the hadrons of these settings."""
    names = ("hadron_table", "decay_table", "excited_ratio")
    return _species_of(str(observable), *(settings.get(name, DEFAULTS[name]) for name in names))


@lru_cache(maxsize=256)
def _species_of(observable: str, hadrons: Any, decays: Any, excited_ratio: Any) -> frozenset[str]:
    model = Model(z=0, hadron_table=hadrons, decay_table=decays, excited_ratio=excited_ratio)
    return frozenset(observable_weights(observable, resolve(model).spectrum))


def changed_settings(model: Model) -> dict[str, Any]:
    """Return the settings that differ from their defaults.

    A copy of a shipped table counts as the default. z has no default, and is left out.
    """
    values = {name: getattr(model, name) for name in DEFAULTS}
    return {n: v for n, v in values.items() if v != DEFAULTS[n] and not tables.is_shipped(v)}


def plain_settings(model: Model) -> dict[str, Any]:
    """Return all of the model's settings as numbers, texts, lists and dicts, for storing."""
    return to_plain({field.name: getattr(model, field.name) for field in fields(model)})


def to_plain(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return checked settings as numbers, strings, lists and dicts, with the tables written out."""
    return {name: _plain(value) for name, value in settings.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, TabulatedFluctuations):
        return [[list(content), *rest] for content, *rest in value.entries]
    if isinstance(value, DecayTable):
        return [[parent, " ".join(made), *rest] for parent, made, *rest in value.channels]
    if isinstance(value, HadronTable):
        return [[name, code, list(content), *rest] for name, code, content, *rest in value.rows]
    if isinstance(value, Estimator | Geometry):
        return json.loads(json.dumps(astuple(value)))
    return value


def from_plain(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings with their tables as objects again. It is the inverse of `to_plain`."""
    restored = dict(settings)
    if isinstance(restored.get("fluctuations"), list):
        entries = tuple((tuple(c), value, scale) for c, value, scale in restored["fluctuations"])
        restored["fluctuations"] = TabulatedFluctuations(entries)
    if isinstance(restored.get("decay_table"), list):
        channels = (
            Channel(p, tuple(d.split()), f, force) for p, d, f, force in restored["decay_table"]
        )
        restored["decay_table"] = DecayTable(tuple(channels))
    if isinstance(restored.get("hadron_table"), list):
        rows = (
            Hadron(name, code, tuple(c), *rest) for name, code, c, *rest in restored["hadron_table"]
        )
        restored["hadron_table"] = HadronTable(tuple(rows))
    if isinstance(restored.get("estimator"), list):
        name, species, *limits = restored["estimator"]
        restored["estimator"] = Estimator(name, tuple(species), *limits)
    if isinstance(restored.get("geometry"), list):
        restored["geometry"] = Geometry(tuple(restored["geometry"][0]))
    return restored


def model_from_settings(settings: Mapping[str, Any], **changes: Any) -> Model:
    """Return the `Model` that has these stored settings, with `changes` applied.

    Keys of `settings` that are None, or that name no setting of `Model`, are ignored.
    """
    names = (field.name for field in fields(Model))
    plain = {name: settings[name] for name in names if settings.get(name) is not None}
    return Model(**{**from_plain(plain), **changes})
