"""The widgets with which the user changes the explorer's state."""

import html
from collections.abc import Callable, Sequence
from typing import Any

from bokeh.layouts import column
from bokeh.models import Div, Select, Slider, Spinner, Switch

from qcm.base.wording import PageControls, flag
from qcm.explore.state import AS_MEASURED, RATIOS, State
from qcm.model.selecting import NO_ESTIMATOR, shipped_estimators
from qcm.model.settings import ABOUT
from qcm.physics.fluctuations.models import NAMES

WIDTH = 165
_DIGITS = 2  # the decimals of a slider's steps
_CHOICES = {
    "observable": tuple(RATIOS),
    "fluctuations": NAMES,
    "centrality": ("0-5%", "5-10%", "10-20%", "20-30%", "30-40%", "40-50%", "50-60%"),
    "estimator": (AS_MEASURED, *shipped_estimators(), NO_ESTIMATOR),
    "expansion": ("converged", "4"),
    "rule": ("qcr", "gqcr", "depth5", "depth6"),
}
_SLIDERS = {
    "y_max": (0.05, 2),
    "pt_min": (0, 1),
    "pt_max": (0.5, 4),
    "blur_slope": (0, 0.4),
    "blur_onset": (0, 3),
    "blur_scale": (0, 1),
    "pair_spread": (0.2, 1),
    "n_part_variance": (0, 3),
    **dict.fromkeys(("balance", "coherence", "pair_variance", "feed_down"), (0, 1)),
    **dict.fromkeys(("strangeness", "charge_fraction", "excited_ratio"), (0, 1)),
    "decuplet_ratio": (0, 2),
    "vector_ratio": (0, 3),
}
# The controls in the order shown. The rarely used ones are folded away.
USUAL = (
    *("observable", "fluctuations", "centrality", "estimator", "expansion", "energy"),
    *("y_max", "pt_min", "pt_max", "blur_slope", "blur_onset", "blur_scale"),
    *("balance", "n_part_variance", "strangeness"),
)
RARE = (
    *("rule", "tie_strangeness", "pair_spread", "coherence", "pair_variance", "feed_down"),
    *("charge_fraction", "excited_ratio", "decuplet_ratio", "vector_ratio"),
    *("y_min", "eta_max", "p_min", "p_max"),
)
ON_PAGE = PageControls(map(flag, USUAL + RARE))
_MEANINGS = {name: about.help for name, about in ABOUT.items()} | {
    "observable": "what is counted",
    "energy": "in GeV, for the last two panels",
    "fluctuations": "how the quark numbers vary",
    "rule": "how neighbours combine",
    "estimator": "the multiplicity that selects the class",
    "centrality": "the class",
    "expansion": "the paper stops at Taylor order 4",
    "blur_slope": "how far hadrons diffuse, per unit of beam rapidity",
    "blur_onset": "the beam rapidity at which that begins",
    "blur_scale": "how far hadrons diffuse at a beam rapidity of 3",
    "n_part_variance": "the participants' variance over their mean",
    "strangeness": "s quarks for each ū",
    "decuplet_ratio": "decuplet over octet baryons",
    "vector_ratio": "vector over pseudoscalar mesons",
    "tie_strangeness": "as many s̄ as s in each event",
}


class Controls:
    """All the page's widgets for settings. `boxes` has each widget with its explanation, by name.

    `changed` is called with a control's name and value after each change by the user.
    """

    def __init__(self, energies: Sequence[float], changed: Callable[[str, Any], None]) -> None:
        self._choices = _CHOICES | {"energy": tuple(f"{energy:g}" for energy in energies)}
        self._changed, self._is_showing = changed, False
        self._widgets = {name: self._widget(name) for name in USUAL + RARE}
        self.boxes = {name: _with_explanation(self._widgets[name], name) for name in self._widgets}

    def _widget(self, name: str) -> Any:
        widget: Any
        if name in self._choices:
            widget = Select(title=name)
        elif name in _SLIDERS:
            start, end = _SLIDERS[name]
            widget = Slider(value=start, start=start, end=end, step=10**-_DIGITS, format="0.00[0]")
        elif name == "tie_strangeness":
            widget = Switch(label=name)
        else:
            widget = Spinner(title=name, step=0.1, placeholder="no cut")
        widget.update(name=name, css_classes=[name], width=WIDTH, margin=(4, 5, 0, 5))
        widget.on_change("active" if isinstance(widget, Switch) else "value", self._listener(name))
        return widget

    def _listener(self, name: str) -> Callable[[str, Any, Any], None]:
        def listen(attr: str, old: Any, new: Any) -> None:
            if not self._is_showing:
                # A slider at 0.5 may send 0.5000000000000001, which would be another window.
                self._changed(name, round(float(new), _DIGITS) if name in _SLIDERS else new)

        return listen

    def show(self, state: State) -> None:
        """Set each control to the value in effect, and hide those that do not apply."""
        values = state.values | {"observable": state.observable, "energy": f"{state.energy:g}"}
        self._is_showing = True
        for name, widget in self._widgets.items():
            self.boxes[name].visible = name in values
            if name in values:
                self._set(widget, values[name])
        self._is_showing = False

    def _set(self, widget: Any, value: Any) -> None:
        name = widget.name
        if isinstance(widget, Select):
            options = list(dict.fromkeys([*self._choices[name], str(value)]))
            widget.update(options=options, value=str(value))
        elif isinstance(widget, Switch):
            widget.active = value
        elif isinstance(widget, Slider):
            start, end = _SLIDERS[name]
            widget.update(title=f"{name}: no cut" if value is None else name)
            widget.update(show_value=value is not None)
            value = (start if name == "pt_min" else end) if value is None else value
            widget.update(start=min(start, value), end=max(end, value))
            # Sending an unchanged value back would pull at a slider that is still being dragged.
            if abs(widget.value - value) > 1e-9:
                widget.value = value
        else:
            widget.value = value


def _with_explanation(widget: Any, name: str) -> Any:
    styles = {"font-size": "11px", "line-height": "1.2", "color": "#555"}
    text = html.escape(_MEANINGS[name])
    return column(widget, Div(text=text, width=WIDTH, styles=styles, margin=(0, 5, 2, 5)))
