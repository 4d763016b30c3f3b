"""The page's widgets for the model's settings."""

from collections.abc import Callable, Mapping
from typing import Any

from bokeh.models import Select, Slider, Switch

from qcm.api.model import Model
from qcm.api.settings import ABOUT
from qcm.physics.fluctuations.models import NAMES, OWN_SETTINGS

_RULES = ("qcr", "gqcr", "depth5", "depth6")
# The upper end of each slider.
_SLIDERS = {"balance": 1, "n_part_variance": 3, "coherence": 1, "pair_variance": 1}
_SLIDERS |= {"charge_fraction": 1, "strangeness": 1, "decuplet_ratio": 2, "vector_ratio": 3}
_SLIDERS |= {"excited_ratio": 1, "feed_down": 1}


class Controls:
    """`changed` is called after each change by the user."""

    def __init__(self, model: Model, changed: Callable[[], None]) -> None:
        kind = model.fluctuations if model.fluctuations in NAMES else "paper"
        rules = list(dict.fromkeys([*_RULES, model.rule]))
        self.widgets: dict[str, Any] = {
            "fluctuations": Select(title="fluctuations", value=kind, options=list(NAMES)),
            "rule": Select(title="rule", value=model.rule, options=rules),
            "tie_strangeness": Switch(label="tie_strangeness", active=model.tie_strangeness),
        }
        for name, end in _SLIDERS.items():
            value = getattr(model, name)
            self.widgets[name] = Slider(
                title=name, value=value, start=0, end=max(end, value), step=0.01, format="0.00[0]"
            )
        self._changed, self._is_setting = changed, False
        for name, widget in self.widgets.items():
            widget.update(name=name, css_classes=[name], width=165)
            widget.html_attributes = {"title": ABOUT[name].help}
            widget.on_change(_property(widget), lambda attr, old, new: self._notify())
        self._enable()

    @property
    def settings(self) -> dict[str, Any]:
        """Those that apply to the chosen fluctuations."""
        active = {name: widget for name, widget in self.widgets.items() if not widget.disabled}
        return {name: getattr(widget, _property(widget)) for name, widget in active.items()}

    def set(self, settings: Mapping[str, Any]) -> None:
        self._is_setting = True
        for name, value in settings.items():
            setattr(self.widgets[name], _property(self.widgets[name]), value)
        self._is_setting = False
        self._notify()

    def _notify(self) -> None:
        if not self._is_setting:
            self._enable()
            self._changed()

    def _enable(self) -> None:
        has_participants = self.widgets["fluctuations"].value == "participants"
        for name in self.widgets.keys() & set(OWN_SETTINGS["participants"]):
            self.widgets[name].disabled = not has_participants
        self.widgets["tie_strangeness"].disabled = has_participants


def _property(widget: Any) -> str:
    return "active" if isinstance(widget, Switch) else "value"
