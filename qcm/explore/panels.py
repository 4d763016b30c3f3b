"""The page's plots. Each is built once, and then only given new numbers."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
from bokeh.models import ColumnDataSource, FactorRange, FixedTicker, Label, Span, Title
from bokeh.plotting import figure

from qcm.analysis.chi2 import chi2_of, compared_rows
from qcm.base.measured import Measurement, Quantity
from qcm.explore.scene import WINDOW_PART, YIELDS_PART, Scene, scanned_ratios
from qcm.explore.state import RATIOS
from qcm.studies.findings import typeset

_MODEL, _USERS, _SECOND_CURVE, _UNLIKE = "#0072B2", "#009E73", "#D55E00", "#999999"
_SMALLEST_CHANCE = 1e-8


class Panel:
    """A plot with a title, a caption below that, and a notice for when it has no curve."""

    def __init__(self, **options: Any) -> None:
        plot: Any = figure(title="", height=225, sizing_mode="stretch_width", **options)
        plot.styles = {"flex": "1 1 280px", "max-width": "480px"}
        # With margins that no tick label outgrows, new numbers need no new layout.
        plot.update(tools=[], toolbar_location=None, min_border_left=58, min_border_right=10)
        plot.frame_align = False
        plot.title.update(text_font_size="13px", text_font_style="normal")
        plot.grid.visible = False
        plot.axis.axis_label_text_font_style = "normal"
        plot.axis.axis_label_standoff = 0
        plot.axis.minor_tick_line_color = None
        self._caption = Title(text_font_size="10px", text_font_style="normal", standoff=0)
        self._notice = Label(x=20, y=60, x_units="screen", y_units="screen", text_color="#b3261e")
        self._notice.update(text="no result: see the message above", text_font_size="12px")
        plot.add_layout(self._caption, "above")
        plot.add_layout(self._notice)
        self.plot = plot

    def _label(self, title: str, caption: str, has_result: bool) -> None:
        self.plot.title.text, self._caption.text = title, caption or " "
        self._notice.visible = not has_result

    def _curve(self, name: str, colour: str) -> ColumnDataSource:
        source = ColumnDataSource({"x": [], "y": []}, name=name)
        self.plot.line("x", "y", source=source, color=colour, width=2)
        self.plot.scatter("x", "y", source=source, color=colour, size=3)
        return source

    def _points(self, name: str, colour: str, is_filled: bool = True) -> ColumnDataSource:
        source = ColumnDataSource(_error_bars([], []), name=name)
        self.plot.segment("x", "low", "x", "high", source=source, color=colour)
        fill = colour if is_filled else "white"
        self.plot.scatter("x", "y", source=source, line_color=colour, fill_color=fill, size=5)
        return source


def _error_bars(places: Sequence[Any], points: Sequence[Any]) -> dict[str, Any]:
    sides = {"low": -1, "y": 0, "high": 1}
    return {"x": list(places)} | {
        name: [point.value + side * (point.error or 0) for point in points]
        for name, side in sides.items()
    }


def _against_energy(points: Sequence[Measurement]) -> dict[str, Any]:
    return _error_bars([point.sqrt_s_nn_gev for point in points], points)


def _rows_of(rows: pd.DataFrame, quantity: Quantity) -> pd.DataFrame:
    return rows[(rows.particle == quantity[0]) & (rows.observable == quantity[1])]


class RatioPanel(Panel):
    """One of the observable's ratios against the energy, with its χ²."""

    def __init__(self, place: int, users_points: Sequence[Measurement]) -> None:
        super().__init__(x_axis_type="log", x_axis_label="energy (GeV)", name=f"ratio {place}")
        self._place, self._users_points = place, users_points
        self.plot.y_range.range_padding = 0.15
        self.plot.xaxis.ticker = FixedTicker(ticks=[5, 10, 20, 50, 100, 200])
        self.plot.xaxis.major_label_overrides = {n: str(n) for n in self.plot.xaxis.ticker.ticks}
        self._unlike = self._points(f"unlike {place}", _UNLIKE, is_filled=False)
        self._alike = self._points(f"alike {place}", "black")
        self._users = self._points(f"user {place}", _USERS)
        self._model = self._curve(f"curve {place}", _MODEL)

    def show(self, scene: Scene, ratios: pd.DataFrame) -> None:
        quantities = RATIOS[scene.state.observable]
        self.plot.visible = self._place < len(quantities)
        if not self.plot.visible:
            return
        quantity = quantities[self._place]
        rows, beside = _rows_of(ratios, quantity), scene.beside[quantity]
        self._model.data = {"x": list(rows.sqrt_s_nn_gev), "y": list(rows.model)}
        self._alike.data = _against_energy(beside.alike)
        self._unlike.data = _against_energy(beside.unlike)
        self._users.data = _against_energy(
            [p for p in self._users_points if p.quantity == quantity]
        )
        compared = len(compared_rows(rows))
        chi2 = f": χ² = {chi2_of(rows):.0f} / {compared}" if compared else ""
        self._label(typeset(quantity) + chi2, beside.caption, rows.model.notna().any())


class DistributionPanel(Panel):
    """The observable's probability distribution at one energy, for a model without rapidities."""

    def __init__(self) -> None:
        super().__init__(y_axis_type="log", y_range=(_SMALLEST_CHANCE, 1), visible=False)
        self._source = ColumnDataSource({"x": [], "y": []}, name="distribution")
        self.plot.step("x", "y", source=self._source, color=_MODEL, width=2, mode="center")

    def show(self, scene: Scene) -> None:
        self.plot.visible = not scene.state.has_rapidities
        pairs = zip(*scene.distribution, strict=True) if scene.distribution else ()
        shown = {int(n): float(chance) for n, chance in pairs if chance > _SMALLEST_CHANCE}
        self._source.data = {"x": list(shown), "y": list(shown.values())}
        self.plot.xaxis.axis_label = f"{scene.state.observable} number"
        title = f"probability at {scene.state.energy:g} GeV"
        self._label(title, "without a truncation", bool(shown))


class WindowPanel(Panel):
    """One or two ratios against y_max, with STAR's scan where it has the same conditions."""

    def __init__(self) -> None:
        super().__init__(x_axis_label="y_max")
        self._sources = [
            (self._curve(f"window {place}", colour), self._points(f"scan {place}", colour))
            for place, colour in enumerate((_MODEL, _SECOND_CURVE))
        ]

    def show(self, scene: Scene) -> None:
        self.plot.visible = scene.state.has_rapidities
        predicted, ratios = scene.rows(WINDOW_PART), scanned_ratios(scene.state.observable)
        for (curve, measured), ratio in zip(self._sources, [*ratios, ("", "")], strict=False):
            rows = _rows_of(predicted, ratio)
            points = [point for point in scene.window_scan if point.quantity == ratio]
            curve.data = {"x": list(rows.y_max), "y": list(rows.model)}
            measured.data = _error_bars([point.cuts.y_max for point in points], points)
        energy = predicted.sqrt_s_nn_gev.iloc[0] if len(predicted) else scene.state.energy
        caption = ["blue: protons; orange: antiprotons"] if len(ratios) > 1 else []
        caption += ["● BES-I"] if scene.window_scan else []
        name = typeset(ratios[0]).split()[-1]
        title = f"{name} against the window at {energy:g} GeV"
        self._label(title, "; ".join(caption), predicted.model.notna().any())


class YieldPanel(Panel):
    """STAR's dN/dy over the model's, for each species at one energy."""

    def __init__(self) -> None:
        super().__init__(x_range=FactorRange("p"))
        self.plot.xaxis.major_label_orientation = 0.9
        self.plot.add_layout(Span(location=1, dimension="width", line_color=_MODEL, line_width=2))
        self.plot.y_range.update(min_interval=0.6)
        self._source = self._points("yields", "black")

    def show(self, scene: Scene) -> None:
        rows = scene.rows(YIELDS_PART)
        rows = rows[rows.model > 0]
        errors = [0 if error is None or math.isnan(error) else error for error in rows.error]
        ratios = rows.assign(value=rows.value / rows.model, error=errors / rows.model)
        if len(rows):
            self.plot.x_range.factors = list(rows.particle)
        self._source.data = _error_bars(list(rows.particle), list(ratios.itertuples()))
        caption = "STAR's are interpolated to this energy" if scene.are_yields_interpolated else ""
        self._label(f"dN/dy at {scene.state.energy:g} GeV: STAR / model", caption, bool(len(rows)))
