"""The figures of the fitted `rapidity` model against STAR's classes of centrality."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qcm.base.measured import percentiles
from qcm.studies.comparison.listed import CLASSES, RESOLUTION
from qcm.studies.comparison.measurements import BES2_SOURCE
from qcm.studies.plots import style
from qcm.studies.plots.curves import draw_curve

# By estimator, thinning and correction: a name, a colour, a marker, and a shift of the points.
_ANALYSES = {
    ("RefMult3X", 1.0, True): ("RefMult3X", style.VERMILION, "o", -0.6),
    ("RefMult3", 1.0, True): ("RefMult3", style.BLUE, "s", 0.6),
    ("RefMult3", 0.83, True): ("RefMult3, thinned by 0.83", style.GREEN, "^", 1.8),
    ("RefMult3X", 1.0, False): ("RefMult3X, no correction", style.PURPLE, "D", 0.6),
}


def classes_figure(classes: pd.DataFrame) -> style.Plot:
    """Return the figure of BES-II's net-proton ratios against centrality."""
    is_shown = (classes.comparison == CLASSES) & (classes.source == BES2_SOURCE)
    return _panels(classes[is_shown], 1.5, True)


def resolution_figure(classes: pd.DataFrame) -> style.Plot:
    """Return the figure of how the estimator and the bin width correction change the ratios."""
    return _panels(classes[classes.comparison == RESOLUTION], 4.2, False)


def _panels(rows: pd.DataFrame, width: float, shares_y_axis: bool) -> style.Plot:
    """Return a figure with a row of panels for each ratio, and a column for each energy.

    `width` is that of a column, in inches.
    """
    if rows.empty:
        return style.placeholder("This run has no energy at which STAR measured this.")
    table = rows.assign(middle=[sum(percentiles(name)) / 2 for name in rows.centrality])
    ratios, energies = list(table.observable.unique()), sorted(table.sqrt_s_nn_gev.unique())
    figure = Figure(figsize=(max(width * len(energies), 7), 2.2 * len(ratios) + 1.3))
    axes = figure.subplots(
        len(ratios),
        len(energies),
        sharex=True,
        sharey="row" if shares_y_axis else "none",
        squeeze=False,
    )
    for (ratio, energy), points in table.groupby(["observable", "sqrt_s_nn_gev"]):
        _draw(axes[ratios.index(ratio), energies.index(energy)], points)
    for ax, energy in zip(axes[0], energies, strict=True):
        ax.set(title=f"{energy:g} GeV", xlim=(-2, 60), xticks=(0, 20, 40))
    for ax, ratio in zip(axes[:, 0], ratios, strict=True):
        ax.set_ylabel(f"net-proton {style.ratio_label(ratio)}")
    for ax in axes[-1]:
        ax.set_xlabel("centrality (%)")
    entries = style.legend_entries(list(axes.flat))
    names = sorted(entries)
    handles = [entries[name] for name in names]
    figure.legend(handles, names, loc="outside lower center", ncols=len(names) // 2, fontsize=9)
    return style.Plot(figure, rows)


def _draw(ax: Axes, points: pd.DataFrame) -> None:
    for analysis, series in points.groupby(["estimator", "thinning", "bin_width_correction"]):
        name, colour, marker, shift = _ANALYSES[analysis]
        draw_curve(ax, "rapidity", series.middle, series.value, color=colour, label=f"{name}: qcm")
        look = {"fmt": marker, "c": colour, "ms": 3.5, "label": f"{name}: STAR"}
        style.draw_points(ax, series.middle + shift, series.measured, series, **look)
