"""The figure of `qcm compare`: a panel for each quantity, against whatever varies in the table."""

import math
from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qcm.base.cuts import Cuts
from qcm.base.errors import InputError
from qcm.base.measured import CENTRAL, YIELD, percentiles
from qcm.studies.plots import style

_AXES = {"sqrt_s_nn_gev": "", "percentile": "centrality (%)", "y": "$y$"}
_AXES |= {name: name + " (GeV)" * name.startswith("p") for name in Cuts._fields}
_COLOURS = (style.VERMILION, style.BLUE, style.GREEN, style.PURPLE, style.ORANGE, style.SKY)
_MOST_PANELS = 36


@style.styled
def table_figure(table: pd.DataFrame) -> style.Plot:
    panels = _with_axes(table).groupby(["particle", "observable"], sort=False)
    if len(panels) > _MOST_PANELS:
        raise InputError(f"the table has {len(panels)} quantities, and a plot takes {_MOST_PANELS}")
    columns = min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(1 + 3.4 * columns, 0.8 + 3 * rows))
    axes = [figure.add_subplot(rows, columns, n + 1) for n in range(len(panels))]
    colours, palette = dict[str, str](), cycle(_COLOURS)
    for ax, ((particle, observable), points) in zip(axes, panels, strict=True):
        along = max(_AXES, key=lambda name: points[name].nunique())
        for label, series in points.groupby(_labels(points, along), sort=False):
            colours[label] = colours.get(label) or next(palette)
            _draw(ax, series.sort_values(along), along, label, colours[label])
        ax.set_title(style.literal(particle))
        ax.set_ylabel("$dN/dy$" if observable == YIELD else style.ratio_label(observable))
        ax.set_xlabel(_AXES[along])
        if along == "sqrt_s_nn_gev":
            style.energy_axis(ax)
    style.shared_legend(figure, axes, columns + 1)
    return style.Plot(figure, table.to_dict("list"))


def _with_axes(table: pd.DataFrame) -> pd.DataFrame:
    """A class stands at its middle, and so does a yield's range in rapidity."""
    table = table.astype(dict.fromkeys([*Cuts._fields, "error"], float))
    classes, is_yield = table.centrality.fillna(CENTRAL), table.observable == YIELD
    middles = [sum(percentiles(c)) / 2 if "-" in c and "%" in c else math.nan for c in classes]
    y = ((table.y_min.fillna(-table.y_max) + table.y_max) / 2).where(is_yield)
    ends = {name: table[name].mask(is_yield) for name in ("y_min", "y_max")}
    return table.assign(centrality=classes, percentile=middles, y=y, **ends)


def _labels(points: pd.DataFrame, along: str) -> pd.Series:
    """What else sets a panel's points apart."""
    cuts = (Cuts.of(row | {along: None}) for row in points.to_dict("records"))
    others = {
        "sqrt_s_nn_gev": points.sqrt_s_nn_gev.map("{:g} GeV".format),
        "percentile": points.centrality,
        "system": points.system.fillna(""),
        "estimator": points.estimator.fillna(""),
        "cuts": pd.Series(map(str, cuts), points.index),
    }
    varying = [own for name, own in others.items() if name != along and own.nunique() > 1]
    return pd.Series([", ".join(own[n] for own in varying) for n in points.index], points.index)


def _draw(ax: Axes, points: pd.DataFrame, along: str, label: str, colour: str) -> None:
    known = points.dropna(subset="model")
    ax.plot(known[along], known.model, "_-", c=colour, ms=12, label=None if label else "qcm")
    ax.errorbar(
        points[along],
        points.value,
        points.error.fillna(0),
        fmt="o",
        lw=0.8,
        c=colour if label else "black",
        label=style.literal(label or "measured"),
    )
    if label:
        ax.plot([], [], "_-", c=style.GREY, ms=12, label="qcm")
