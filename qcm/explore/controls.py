"""The page's widgets for the model's settings."""

import html
from collections.abc import Callable, Mapping
from typing import Any

from bokeh.layouts import column
from bokeh.models import Div, Select, Slider, Spinner, Switch

from qcm.analysis.energies import BLUR_LAW
from qcm.model.selecting import NO_ESTIMATOR, shipped_estimators
from qcm.model.settings import ABOUT
from qcm.physics.fluctuations.models import NAMES, foreign_settings

WIDTH = 165
AS_MEASURED = "STAR's"  # in the place of an estimator's name: that of each collision
_RULES = ("qcr", "gqcr", "depth5", "depth6")
# In the order shown. A slider has its ends, and a field that may stay empty has none.
_RANGES: dict[str, tuple[float, float] | None] = {
    "y_max": (0.05, 2),
    "pt_min": (0, 1),
    "pt_max": (0.5, 4),
    "blur_slope": (0, 0.4),
    "blur_onset": (0, 3),
    "pair_spread": (0.2, 1),
    "n_part_variance": (0, 3),
    **dict.fromkeys(("balance", "coherence", "pair_variance", "feed_down"), (0, 1)),
    **dict.fromkeys(("strangeness", "charge_fraction", "excited_ratio"), (0, 1)),
    "decuplet_ratio": (0, 2),
    "vector_ratio": (0, 3),
    **dict.fromkeys(("y_min", "eta_max", "p_min", "p_max")),
}
_CLASSES = ("0-5%", "5-10%", "10-20%", "20-30%", "30-40%", "40-50%", "50-60%")
CONTROLLED = ("fluctuations", "rule", "estimator", "centrality", "tie_strangeness", *_RANGES)
_MEANINGS = {name: about.help for name, about in ABOUT.items()} | {
    "fluctuations": "how the quark numbers vary",
    "rule": "how neighbours combine",
    "estimator": "the multiplicity that selects the class",
    "centrality": "the class",
    "blur_slope": "how far hadrons diffuse, per unit of beam rapidity",
    "blur_onset": "the beam rapidity at which that begins",
    "n_part_variance": "the participants' variance over their mean",
    "strangeness": "s quarks for each ū",
    "decuplet_ratio": "decuplet over octet baryons",
    "vector_ratio": "vector over pseudoscalar mesons",
    "tie_strangeness": "as many s̄ as s in each event",
}


def explained(widget: Any, meaning: str) -> Any:
    styles = {"font-size": "11px", "line-height": "1.2", "color": "#555"}
    widget.update(width=WIDTH, margin=(4, 5, 0, 5))
    return column(
        widget, Div(text=html.escape(meaning), width=WIDTH, styles=styles, margin=(0, 5, 2, 5))
    )


class Controls:
    """`changed` is called after each change by the user."""

    def __init__(self, settings: Mapping[str, Any], changed: Callable[[], None]) -> None:
        choices = {
            "fluctuations": NAMES,
            "rule": _RULES,
            "estimator": (AS_MEASURED, *shipped_estimators(), NO_ESTIMATOR),
            "centrality": _CLASSES,
        }
        self._widgets: dict[str, Any] = {
            name: Select(
                title=name, value=settings[name], options=[*dict.fromkeys([*own, settings[name]])]
            )
            for name, own in choices.items()
        }
        is_tied = settings["tie_strangeness"]
        self._widgets["tie_strangeness"] = Switch(label="tie_strangeness", active=is_tied)
        self._widgets |= {name: _numeric(name, settings[name]) for name in _RANGES}
        self._changed, self._is_setting = changed, False
        for name, widget in self._widgets.items():
            widget.update(name=name, css_classes=[name])
            widget.on_change(_property(widget), lambda attr, old, new: self._notify())
        self.boxes = {name: explained(w, _MEANINGS[name]) for name, w in self._widgets.items()}
        self._show_those_that_apply()

    @property
    def settings(self) -> dict[str, Any]:
        """Those that apply to the chosen fluctuations."""
        shown = {name: widget for name, widget in self._widgets.items() if self.boxes[name].visible}
        return {name: getattr(widget, _property(widget)) for name, widget in shown.items()}

    def set(self, settings: Mapping[str, Any]) -> None:
        self._is_setting = True
        for name, value in settings.items():
            setattr(self._widgets[name], _property(self._widgets[name]), value)
        self._is_setting = False
        self._notify()

    def _notify(self) -> None:
        if not self._is_setting:
            self._show_those_that_apply()
            self._changed()

    def _show_those_that_apply(self) -> None:
        kind = self._widgets["fluctuations"].value
        hidden = set(foreign_settings(kind)) - {"centrality"}
        if kind == "rapidity" and self._widgets["estimator"].value != NO_ESTIMATOR:
            hidden.add("n_part_variance")
        hidden |= set(BLUR_LAW) if "blur" in hidden else set()
        hidden |= {"tie_strangeness"} if kind in ("participants", "rapidity") else set()
        for name, box in self.boxes.items():
            box.visible = name not in hidden


def _numeric(name: str, value: float | None) -> Any:
    if (ends := _RANGES[name]) is None or value is None:
        return Spinner(title=name, value=value, step=0.1, placeholder="no cut")
    start, end = min(ends[0], value), max(ends[1], value)
    return Slider(title=name, value=value, start=start, end=end, step=0.01, format="0.00[0]")


def _property(widget: Any) -> str:
    return "active" if isinstance(widget, Switch) else "value"
