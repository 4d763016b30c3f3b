"""What the user has chosen on the page, and its saved form."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import yaml

from qcm.analysis.datasets import usual_cuts
from qcm.analysis.energies import BLUR_LAW
from qcm.analysis.fits import FITTED, UNSELECTED, Fit
from qcm.analysis.shipped import fits_option
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, number_within, unknown_name
from qcm.base.limits import MAX_ENERGY_GEV, MIN_ENERGY_GEV
from qcm.base.measured import CENTRAL, Quantity
from qcm.model.options import switch_option
from qcm.model.selecting import NO_ESTIMATOR, centrality_option
from qcm.model.settings import ABOUT, DEFAULTS
from qcm.physics.fluctuations.models import SELECTION_SETTINGS, foreign_settings
from qcm.reading.files.text import parse_yaml
from qcm.studies.comparison.measurements import BEST_MEASURED, KAON_RATIOS, LAMBDA_RATIOS

# The ratios that the page shows for each observable.
RATIOS: dict[str, tuple[Quantity, ...]] = {
    "net-proton": tuple(BEST_MEASURED),
    "net-kaon": KAON_RATIOS,
    "net-lambda": LAMBDA_RATIOS,
}
AS_MEASURED = "STAR's"  # no estimator is given, so each energy takes the one that STAR used
NO_CUT = "none"
_HEADING = '# A state of `qcm explore`. Reopen it with "Open state", or with: qcm explore FILE\n'
_LIMITS = {name: about.limits for name, about in ABOUT.items()} | BLUR_LAW | {"fit": None}


@dataclass(frozen=True)
class State:
    """An observable, the energy of the last two panels, and the options of `qcm predict`.

    `options` holds only the options that differ from what `qcm predict` would take by itself. If it
    holds one cut, it holds all cuts, with NO_CUT for a usual cut that is lifted.
    """

    observable: str = "net-proton"
    energy: float = 19.6
    options: Mapping[str, Any] = field(default_factory=dict)

    @property
    def fluctuations(self) -> str:
        return str(self.options.get("fluctuations", "rapidity"))

    @property
    def has_rapidities(self) -> bool:
        return self.fluctuations == "rapidity"

    @property
    def selects_centrality(self) -> bool:
        # A given variance of the participants stands in for the selection.
        usual = NO_ESTIMATOR if "n_part_variance" in self.options else AS_MEASURED
        return self.has_rapidities and self.options.get("estimator", usual) != NO_ESTIMATOR

    @property
    def fit(self) -> Fit | None:
        """The fit that `qcm predict` takes for this model, if there is one."""
        name = self.fluctuations
        name = UNSELECTED if self.has_rapidities and not self.selects_centrality else name
        return fits_option(self.options.get("fit")).get(name) if name in FITTED else None

    @property
    def usual_cuts(self) -> Cuts:
        """STAR's cuts for the observable."""
        return usual_cuts(RATIOS[self.observable][0])

    @property
    def cuts(self) -> Cuts:
        given = {name: self.options[name] for name in Cuts._fields if name in self.options}
        if not given:
            return self.usual_cuts
        return Cuts(**{name: value for name, value in given.items() if value != NO_CUT})

    @property
    def defaults(self) -> dict[str, Any]:
        """The value of each setting when no option gives it."""
        of_predict = {"fluctuations": "rapidity", "estimator": AS_MEASURED, "centrality": CENTRAL}
        return DEFAULTS | of_predict | (self.fit.settings if self.fit else {})

    @property
    def values(self) -> dict[str, Any]:
        """The value in effect of each setting that applies to this model."""
        values = self.defaults | dict(self.options) | self.cuts._asdict()
        values |= {} if self.selects_centrality else {"estimator": NO_ESTIMATOR}
        return {name: value for name, value in values.items() if self._applies(name)}

    def _applies(self, name: str) -> bool:
        if name in BLUR_LAW:
            return bool(self.fit and name in self.fit.settings and "blur" not in self.options)
        if name == "centrality":
            return True
        if name == "n_part_variance" and self.has_rapidities:
            return not self.selects_centrality
        if name in SELECTION_SETTINGS:
            return self.selects_centrality
        if name == "expansion":
            return not self.has_rapidities
        if name == "tie_strangeness":
            return self.fluctuations not in ("participants", "rapidity")
        return name not in foreign_settings(self.fluctuations)

    def changed(self, name: str, value: Any) -> "State":
        """Return the state after the user has set one control."""
        if name == "energy":
            return replace(self, energy=float(value))
        if name == "observable":
            return replace(self, observable=value).without(*Cuts._fields)
        if name in Cuts._fields:
            return self.with_cuts(self.cuts._replace(**{name: value}))
        # Two models fit n_part_variance, each to another value, so it is not carried over.
        state = self.without("n_part_variance") if name in ("fluctuations", "estimator") else self
        if value == state.defaults.get(name):
            return state.without(name).tidied()
        return state.giving({name: value}).tidied()

    def with_cuts(self, cuts: Cuts) -> "State":
        state = self.without(*Cuts._fields)
        if cuts.plain == self.usual_cuts.plain:
            return state
        lifted = dict.fromkeys(self.usual_cuts.stated, NO_CUT)
        return state.giving(lifted | cuts.stated)

    def giving(self, options: Mapping[str, Any]) -> "State":
        """Return this state with these options added or replaced."""
        return replace(self, options={**self.options, **options})

    def without(self, *names: str) -> "State":
        return replace(self, options={k: v for k, v in self.options.items() if k not in names})

    def tidied(self) -> "State":
        """Return this state without the options that belong to another model."""
        return self.without(*(name for name in self.options if not self._applies(name)))

    def as_yaml(self) -> str:
        entries = {"observable": self.observable, "energy": self.energy, **self.options}
        return _HEADING + yaml.safe_dump(entries, sort_keys=False, allow_unicode=True)


def state_from_yaml(text: str, file_name: str) -> State:
    """Return the state that `State.as_yaml` wrote, or refuse a text that is not such a state."""
    entries = parse_yaml(text, file_name)
    try:
        if not isinstance(entries, Mapping) or not {"observable", "energy"} <= entries.keys():
            raise InputError(
                'the key `observable` or `energy` is missing; use a file from "Save state"'
            )
        return _checked_state(dict(entries))
    except InputError as cause:
        raise InputError(f"{file_name} is not a saved state of the explorer: {cause}") from None


def _checked_state(entries: dict[str, Any]) -> State:
    if not all(isinstance(value, str) and value for value in entries.values()):
        raise InputError("each key needs exactly one value")
    if (observable := entries.pop("observable")) not in RATIOS:
        raise unknown_name("observable", observable, RATIOS)
    energy = number_within("energy", entries.pop("energy"), MIN_ENERGY_GEV, MAX_ENERGY_GEV)
    state = State(observable, energy, {k: _checked_option(k, v) for k, v in entries.items()})
    if foreign := [name for name in state.options if name not in state.tidied().options]:
        raise InputError(f"{foreign[0]} does not apply to the file's model; remove that line")
    return state.with_cuts(state.cuts)


def _checked_option(name: str, text: str) -> Any:
    if name not in _LIMITS:
        raise unknown_name("setting", name, _LIMITS)
    if name == "centrality":
        return centrality_option(text)
    if isinstance(DEFAULTS.get(name), bool):
        return switch_option(name, text)
    if (limits := _LIMITS[name]) and not (name in Cuts._fields and text == NO_CUT):
        return number_within(name, text, *limits)
    return text
