"""The page: its layout, and what happens when a control moves."""

import html
from collections.abc import Sequence
from typing import Any

from bokeh.document import Document
from bokeh.layouts import row
from bokeh.models import Button, ColumnDataSource, CustomJS, Div, Select

from qcm.base.errors import InputError
from qcm.explore.controls import WIDTH, Controls, explained
from qcm.explore.panels import DistributionPanel, RatioPanel, WidthPanel, YieldPanel
from qcm.explore.scene import SHOWN, Explorer, Scene
from qcm.model.model import resolved

_INTRODUCTION = """<h2 style="margin:0;font-size:17px">The quark combination model against STAR</h2>
Lines are the model and points STAR's; χ² has the data's errors alone, over the number of points.
At each energy, the quark asymmetry z follows from p̄/p, the quark number x from the yields, and the
efficiency from the net-proton mean. <i>rapidity</i> and <i>participants</i> are qcm's models, and
not the paper's."""
_SAVE = """
const link = document.createElement("a")
link.href = URL.createObjectURL(new Blob([files.data[name][0]], {type: "text/plain"}))
link.download = name
link.click()
URL.revokeObjectURL(link.href)
"""
_CSV, _CONFIG = "qcm_explore.csv", "qcm_explore.yaml"
_MOST_MESSAGES = 3


class Page:
    """One for each browser tab."""

    def __init__(self, explorer: Explorer, document: Document) -> None:
        self._explorer, self._document, self._is_pending = explorer, document, False
        self._controls = Controls(explorer.opening, self._redraw_soon)
        energies = [f"{energy:g}" for energy in explorer.energies]
        first = min(energies, key=lambda energy: abs(float(energy) - 19.6))
        self._energy = Select(title="energy (GeV)", value=first, options=energies)
        self._energy.on_change("value", lambda attr, old, new: self._redraw_soon())
        self._status = Div(name="status", css_classes=["status"], sizing_mode="stretch_width")
        self._files = ColumnDataSource({_CSV: [""], _CONFIG: [""]}, name="files")
        self._save_config = self._download("Settings as a config", _CONFIG)
        fit = Button(label="Fit to STAR", button_type="primary", width=WIDTH, align="end")
        fit.on_click(self._fit)

        species = (name for energy in explorer.energies.values() for name in energy.yields)
        self._ratios = [RatioPanel(q, explorer.star, explorer.own_data) for q in SHOWN]
        self._details: list[Any] = [
            WidthPanel(explorer.scans),
            DistributionPanel(),
            YieldPanel(list(dict.fromkeys(species))),
        ]
        buttons = [fit, self._download("Numbers as CSV", _CSV), self._save_config]
        model, *boxes = self._controls.boxes.values()
        energy = explained(self._energy, "for the last two panels")
        controls = _wrapped([model, energy, *boxes, *buttons], "0 1 352px")
        plots = _wrapped(
            [self._status, *(panel.plot for panel in self._ratios + self._details)], "1 1 320px"
        )
        self._status.styles = {"flex": "1 0 95%", "min-height": "1.4em"}
        document.title = "qcm explore"
        document.add_root(Div(text=_INTRODUCTION, sizing_mode="stretch_width"))
        document.add_root(_wrapped([controls, plots], "1"))
        self._redraw()

    def _download(self, label: str, name: str) -> Button:
        button = Button(label=label, width=WIDTH, align="end")
        button.js_on_click(CustomJS(args={"files": self._files, "name": name}, code=_SAVE))
        return button

    def _redraw_soon(self) -> None:
        """A slider that is dragged sends many values, and only the latest matters."""
        if not self._is_pending:
            self._is_pending = True
            self._document.add_timeout_callback(self._redraw, 5)

    def _redraw(self) -> None:
        self._is_pending = False
        scene = self._explorer.scene(self._controls.settings, float(self._energy.value))
        self._document.hold("combine")
        for panel in self._ratios:
            panel.show(scene, list(self._explorer.energies))
        self._document.unhold()
        # The browser paints the ratios while the rest is computed.
        self._document.add_timeout_callback(lambda: self._complete(scene), 5)

    def _complete(self, ratios: Scene) -> None:
        scene = self._explorer.completed(ratios)
        for panel in self._details:
            panel.show(scene)
        self._files.data = {_CSV: [scene.as_csv()], _CONFIG: [scene.as_config()]}
        self._save_config.disabled = scene.energy not in scene.models
        self._status.text = _point(scene) + _problems(scene.messages)

    def _fit(self) -> None:
        try:
            self._controls.set(self._explorer.fitted(self._controls.settings))
        except InputError as cause:
            self._status.text = _problems([f"no fit: {cause}"])


def _wrapped(children: list[Any], flex: str) -> Any:
    styles = {"flex-wrap": "wrap", "flex": flex, "align-content": "flex-start"}
    return row(children, sizing_mode="stretch_width", styles=styles)


def _point(scene: Scene) -> str:
    if not (model := scene.models.get(scene.energy)):
        return ""
    text = f"At {scene.energy:g} GeV: z = {model.z:.3f}, x = {model.x:.0f}, "
    text += f"efficiency {resolved(model).spectrum.efficiencies['p']:.2f}."
    return text + (
        " <b>The cuts or the class are not those of the black points.</b>"
        if scene.has_other_cuts
        else ""
    )


def _problems(messages: Sequence[str]) -> str:
    more = len(messages) - _MOST_MESSAGES
    shown = [*messages[:_MOST_MESSAGES], f"… and {more} more"] if more > 0 else messages
    return "".join(f'<div style="color:#b3261e">{html.escape(text)}</div>' for text in shown)
