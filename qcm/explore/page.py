"""The page: its layout, and what happens when a control moves."""

import base64
import html
from collections.abc import Callable, Sequence
from typing import Any

from bokeh.document import Document
from bokeh.layouts import row
from bokeh.models import Button, ColumnDataSource, CustomJS, Div, FileInput, Toggle

from qcm.base.errors import InputError, collected_warnings
from qcm.base.wording import worded_for
from qcm.explore.controls import ON_PAGE, RARE, USUAL, WIDTH, Controls
from qcm.explore.explorer import Explorer
from qcm.explore.panels import DistributionPanel, RatioPanel, WindowPanel, YieldPanel
from qcm.explore.scene import RATIOS_PART, Scene, with_details, with_ratios
from qcm.explore.state import RATIOS, State, state_from_yaml
from qcm.model.model import resolve

_INTRODUCTION = """<h2 style="margin:0;font-size:17px">The quark combination model against STAR</h2>
Lines are <code>qcm predict</code>, whose commands stand below the plots. Black points are STAR's
under the same conditions, and χ² has their errors alone. Grey points have another class, estimator
or window. <i>rapidity</i> and <i>participants</i> are qcm's models, and not the paper's."""
_SAVE = """
const link = document.createElement("a")
link.href = URL.createObjectURL(new Blob([files.data[name][0]], {type: "text/plain"}))
link.download = name
link.click()
URL.revokeObjectURL(link.href)
"""
# This makes a file input look like the buttons beside it.
_AS_BUTTON = """
input[type=file] { opacity: 0; height: 100%; cursor: pointer }
:host { position: relative; border: 1px solid #ccc; border-radius: 4px }
:host::before { content: "Open state"; position: absolute; inset: 0; display: grid;
                place-items: center; pointer-events: none }
"""
_CSV, _STATE = "qcm_explore.csv", "qcm_explore.yaml"
_UNFOLDED_MESSAGES = 2
_BUTTON_WIDTH = 106
_PAUSE_MS = 5  # in which the server sends what it has, before it calculates again


class ExplorerPage:
    """The page in one browser tab, with that tab's state, controls and panels."""

    def __init__(self, explorer: Explorer, document: Document) -> None:
        self._explorer, self._document, self._is_pending = explorer, document, False
        self._state, self._notes = explorer.opening, list(explorer.opening_notes)
        self._controls = Controls(explorer.energies, self._change)
        self._status, self._messages, self._commands = (
            Div(name=name, css_classes=[name], styles={"flex": "1 0 95%"}, margin=(2, 5))
            for name in ("status", "messages", "commands")
        )
        self._files = ColumnDataSource({_CSV: [""], _STATE: [""]}, name="files")
        self._downloads = [
            self._download_button("Save numbers", _CSV),
            self._download_button("Save state", _STATE),
        ]
        self._refit = Button(label="Refit", button_type="primary", width=_BUTTON_WIDTH)
        self._refit.on_click(lambda: self._schedule("Fitting…", self._fit))
        places = range(max(map(len, RATIOS.values())))
        self._ratios = [RatioPanel(place, explorer.users_points) for place in places]
        self._details: list[Any] = [WindowPanel(), DistributionPanel(), YieldPanel()]

        plots = [panel.plot for panel in self._ratios + self._details]
        results = _wrapping_row([self._status, self._messages, *plots, self._commands], "1 1 320px")
        document.title = "qcm explore"
        document.add_root(Div(text=_INTRODUCTION, sizing_mode="stretch_width"))
        document.add_root(_wrapping_row([self._sidebar(), results], "1"))
        self._go_to(self._state, self._notes)

    def _sidebar(self) -> Any:
        reset = Button(label="Fitted model", width=_BUTTON_WIDTH)
        reset.on_click(lambda: self._go_to(State(self._state.observable, self._state.energy)))
        opener = FileInput(width=_BUTTON_WIDTH, height=29, stylesheets=[_AS_BUTTON])
        opener.on_change("value", lambda attr, old, new: self._open(opener, new))
        rare = _wrapping_row([self._controls.boxes[name] for name in RARE], "1 0 100%")
        rare.visible = False
        fold = Toggle(label="More settings", width=2 * WIDTH + 10)
        fold.js_link("active", rare, "visible")
        buttons = _wrapping_row([self._refit, reset, *self._downloads, opener], "1 0 100%")
        usual = [self._controls.boxes[name] for name in USUAL]
        return _wrapping_row([buttons, *usual, fold, rare], "0 1 356px")

    def _download_button(self, label: str, name: str) -> Button:
        button = Button(label=label, width=_BUTTON_WIDTH)
        button.js_on_click(CustomJS(args={"files": self._files, "name": name}, code=_SAVE))
        return button

    def _change(self, name: str, value: Any) -> None:
        self._go_to(self._state.changed(name, value))

    def _go_to(self, state: State, notes: Sequence[str] = ()) -> None:
        """Show a state in the controls, and schedule its plots, with `notes` above them."""
        self._state, self._notes = state, list(notes)
        self._controls.show(state)
        # A slider that is dragged sends many values, and only the latest matters.
        if not self._is_pending:
            self._is_pending = True
            self._schedule("Calculating…", self._draw_ratios)

    def _schedule(self, activity: str, work: Callable[[], None]) -> None:
        """Say that the page is busy, and start the work once the browser has been told."""

        def work_in_words_of_page() -> None:
            with worded_for(ON_PAGE):
                work()

        self._status.text = f"<b>⏳ {activity}</b>"
        for button in (*self._downloads, self._refit):
            button.disabled = True
        self._document.add_timeout_callback(work_in_words_of_page, _PAUSE_MS)

    def _draw_ratios(self) -> None:
        self._is_pending = False
        scene = with_ratios(self._state, self._explorer.star)
        rows = scene.rows(RATIOS_PART)
        self._document.hold("combine")
        for panel in self._ratios:
            panel.show(scene, rows)
        self._document.unhold()
        # The browser paints the ratios while the rest is computed.
        self._schedule("Calculating…", lambda: self._draw_details(scene))

    def _draw_details(self, ratios: Scene) -> None:
        """Draw the panels of one energy, unless the state has changed in the meantime."""
        if ratios.state is not self._state:
            return
        scene = with_details(ratios, self._explorer.star)
        for panel in self._details:
            panel.show(scene)
        self._messages.text = _paragraphs(self._notes, "#333") + _folded_messages(scene.messages)
        self._commands.text = _command_box(scene.commands)
        self._files.data = {_CSV: [scene.as_csv()], _STATE: [scene.state.as_yaml()]}
        for button in self._downloads:
            button.disabled = False
        self._refit.disabled = scene.state.fit is None
        self._status.text = _summary(scene)

    def _fit(self) -> None:
        try:
            with collected_warnings():
                state, report = self._explorer.refitted(self._state)
        except InputError as cause:
            state, report = self._state, f"The fit failed, and nothing has changed: {cause}"
        self._go_to(state, [report])

    def _open(self, opener: FileInput, encoded: str) -> None:
        if not encoded:
            return
        try:
            text = base64.b64decode(encoded).decode("utf-8-sig", errors="replace")
            self._go_to(state_from_yaml(text, "The file"))
        except InputError as cause:
            self._go_to(self._state, [f"{cause}. Nothing has changed."])
        opener.clear()


def _wrapping_row(children: list[Any], flex: str) -> Any:
    styles = {"flex-wrap": "wrap", "flex": flex, "align-content": "flex-start"}
    return row(children, sizing_mode="stretch_width", styles=styles)


def _summary(scene: Scene) -> str:
    """Return a line on the model that is shown, and on its calibration at the state's energy."""
    state = scene.state
    text = f"<b>{html.escape(state.fluctuations)}</b>"
    if not state.has_rapidities:
        order = state.values["expansion"]
        text += ", converged" if order == "converged" else f", at order {html.escape(str(order))}"
    if state.fit:
        is_moved = state.options.keys() & state.fit.values.keys()
        text += ", with other values than its fit to STAR" if is_moved else ", as fitted to STAR"
    if model := scene.model:
        text += f". At {state.energy:g} GeV the inputs give z = {model.z:.3f} and x = {model.x:.0f}"
        if state.observable == "net-proton":
            text += f", and a protons' factor of {resolve(model).spectrum.efficiencies['p']:.2f}"
    return f"Showing {text}."


def _paragraphs(texts: Sequence[str], colour: str = "#b3261e") -> str:
    return "".join(f'<div style="color:{colour}">{html.escape(text)}</div>' for text in texts)


def _folded_messages(messages: Sequence[str]) -> str:
    first, rest = messages[:_UNFOLDED_MESSAGES], messages[_UNFOLDED_MESSAGES:]
    more = f"<details><summary>{len(rest)} more</summary>{_paragraphs(rest)}</details>"
    return _paragraphs(first) + (more if rest else "")


def _command_box(commands: Sequence[str]) -> str:
    style = "white-space:pre-wrap;overflow-wrap:anywhere;margin:3px 0;user-select:all"
    lines = (f'<pre style="{style}">{html.escape(line)}</pre>' for line in commands if line)
    return "<b>These commands give the numbers above:</b>" + "".join(lines)
