"""The page's plots. Each is built once, and then only given new numbers."""

import math
from collections.abc import Sequence
from typing import Any

from bokeh.models import ColumnDataSource, FixedTicker, Span
from bokeh.plotting import figure

from qcm.base.measured import Measurement, Quantity
from qcm.explore.scene import SCANNED, Scene
from qcm.studies.comparison.measurements import at_own_energies
from qcm.studies.findings import typeset

_MODEL, _OWN, _PROTONS = "#0072B2", "#009E73", "#D55E00"
_SMALLEST_CHANCE = 1e-8


def _figure(title: str, **options: Any) -> Any:
    plot = figure(
        title=title, height=215, sizing_mode="stretch_width", frame_align=False, **options
    )
    plot.styles = {"flex": "1 1 290px", "max-width": "480px"}
    # With margins that no tick label outgrows, new numbers need no new layout.
    plot.update(tools=[], toolbar_location=None, min_border_left=58, min_border_right=10)
    plot.title.update(text_font_size="13px", text_font_style="normal")
    plot.grid.visible = False
    plot.axis.axis_label_text_font_style = "normal"
    plot.axis.axis_label_standoff = 0
    plot.axis.minor_tick_line_color = None
    return plot


def _error_bars(plot: Any, points: Sequence[Measurement], colour: str) -> None:
    x, y = [p.sqrt_s_nn_gev for p in points], [p.value for p in points]
    low, high = ([p.value + side * (p.error or 0) for p in points] for side in (-1, 1))
    plot.segment(x, low, x, high, color=colour)
    plot.scatter(x, y, color=colour, size=5)


class RatioPanel:
    def __init__(
        self, quantity: Quantity, star: Sequence[Measurement], own: Sequence[Measurement]
    ) -> None:
        self._quantity = quantity
        name = typeset(quantity)
        self._source = ColumnDataSource({"x": [], "y": []}, name=" ".join(quantity))
        self.plot = _figure(name, x_axis_type="log", x_axis_label="energy (GeV)")
        self.plot.y_range.range_padding = 0.15
        self._name = self.plot.title.text
        self.plot.xaxis.ticker = FixedTicker(ticks=[5, 10, 20, 50, 100, 200])
        self.plot.xaxis.major_label_overrides = {n: str(n) for n in self.plot.xaxis.ticker.ticks}
        for points, colour in ((star, "black"), (own, _OWN)):
            if shown := [point for point in points if point.quantity == quantity]:
                _error_bars(self.plot, shown, colour)
        self.plot.line("x", "y", source=self._source, color=_MODEL, width=2)
        self.plot.scatter("x", "y", source=self._source, color=_MODEL, size=3)

    def show(self, scene: Scene, energies: Sequence[float]) -> None:
        values = {p.sqrt_s_nn_gev: p.value for p in scene.curves if p.quantity == self._quantity}
        self._source.data = {"x": energies, "y": [values.get(e, math.nan) for e in energies]}
        rows = (row for row in scene.chi2 if row.quantity == self._quantity)
        chi2 = "".join(f": χ² = {row.chi2:.0f} / {row.points}" for row in rows)
        self.plot.title.text = self._name + ("" if scene.has_other_cuts else chi2)


class DistributionPanel:
    def __init__(self) -> None:
        self._source = ColumnDataSource({"x": [], "y": []}, name="distribution")
        self.plot = _figure(
            "", y_axis_type="log", y_range=(_SMALLEST_CHANCE, 1), x_axis_label="net protons"
        )
        self.plot.step("x", "y", source=self._source, color=_MODEL, width=2, mode="center")

    def show(self, scene: Scene) -> None:
        self.plot.visible = not scene.widths
        pairs = zip(*scene.distribution, strict=True) if scene.distribution else ()
        shown = {int(n): float(chance) for n, chance in pairs if chance > _SMALLEST_CHANCE}
        self._source.data = {"x": list(shown), "y": list(shown.values())}
        self.plot.title.text = f"probability at {scene.energy:g} GeV"


class WidthPanel:
    """With STAR's scan, where the other cuts are STAR's."""

    def __init__(self, scans: Sequence[Measurement]) -> None:
        self._scans, self._sources = scans, {}
        self.plot = _figure("", x_axis_label="y_max", visible=False)
        for (particle, _), colour in zip(SCANNED, (_PROTONS, _MODEL), strict=True):
            line = ColumnDataSource({"x": [], "y": []}, name=f"{particle} widths")
            data = ColumnDataSource({"x": [], "y": [], "low": [], "high": []})
            self.plot.line("x", "y", source=line, color=colour, width=2, legend_label=particle)
            self.plot.segment("x", "low", "x", "high", source=data, color=colour)
            self.plot.scatter("x", "y", source=data, color=colour, size=5)
            self._sources[particle] = line, data
        self.plot.legend.update(location="bottom_left", label_text_font_size="11px", padding=2)
        self.plot.legend.update(
            spacing=-4, margin=2, border_line_color=None, background_fill_alpha=0
        )

    def show(self, scene: Scene) -> None:
        self.plot.visible = bool(scene.widths)
        self.plot.title.text = f"κ₂/κ₁ against the window at {scene.energy:g} GeV"
        others = {point.cuts._replace(y_max=None) for point in scene.widths}
        alike = [p for p in self._scans if p.cuts._replace(y_max=None) in others]
        for particle, (line, data) in self._sources.items():
            curve = [point for point in scene.widths if point.particle == particle]
            points = [p for p in at_own_energies(alike, [scene.energy]) if p.particle == particle]
            line.data = {"x": [p.cuts.y_max for p in curve], "y": [p.value for p in curve]}
            data.data = {"x": [p.cuts.y_max for p in points]} | {
                column: [p.value + side * (p.error or 0) for p in points]
                for column, side in (("low", -1), ("y", 0), ("high", 1))
            }


class YieldPanel:
    def __init__(self, species: Sequence[str]) -> None:
        self._source = ColumnDataSource({"x": [], "y": [], "low": [], "high": []}, name="yields")
        self.plot = _figure("", x_range=list(species))
        self.plot.xaxis.major_label_orientation = 0.9
        self.plot.add_layout(Span(location=1, dimension="width", line_color=_MODEL, line_width=2))
        self.plot.y_range.update(min_interval=0.6)
        self.plot.segment("x", "low", "x", "high", source=self._source, color="black")
        self.plot.scatter("x", "y", source=self._source, color="black", size=5)

    def show(self, scene: Scene) -> None:
        rows = [row for row in scene.yields if row.model]
        self._source.data = {"x": [row.species for row in rows]} | {
            column: [
                (row.measured + side * row.error if side else row.measured) / row.model
                for row in rows
            ]
            for column, side in (("low", -1), ("y", 0), ("high", 1))
        }
        self.plot.title.text = f"dN/dy at {scene.energy:g} GeV: measured / model"
