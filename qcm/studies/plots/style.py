"""What all figures share: the style, energy axes, data points and saving."""

from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple, ParamSpec

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from qcm.base.cuts import Cuts
from qcm.base.measured import COVARIANCE, Measurement
from qcm.base.paths import PathLike
from qcm.storage.atomic import atomically
from qcm.storage.rows import Table, as_frame
from qcm.storage.store import write_csv

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN = "#0072B2", "#D55E00", "#009E73"
ORANGE, PURPLE, SKY, GREY = "#E69F00", "#CC79A7", "#56B4E9", "#666666"
RULES = {"qcr": ("QCR", BLUE), "gqcr": ("gQCR", VERMILION)}

_STYLE: Any = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 11,
    "axes.labelsize": 12,
    "axes.titlesize": 12,
    "axes.titley": 1.0,  # or else each drawing measures all ticks to place the title
    "legend.fontsize": 10,
    "legend.frameon": False,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "lines.linewidth": 1.5,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,
    "figure.dpi": 170,
    "savefig.dpi": "figure",
}
_MARKERS = (("o", "black"), ("s", "white"), ("D", GREEN), ("^", PURPLE), ("v", ORANGE))


_Arguments = ParamSpec("_Arguments")


class Plot(NamedTuple):
    """A figure, and the numbers that it shows."""

    figure: Figure
    numbers: Table


class _VisibleTicks(LogLocator):
    """A locator of logarithmic ticks that keeps only those inside the axis's range.

    Matplotlib would add a further decade on each side, and ticks are slow to build.
    """

    def tick_values(self, vmin: float, vmax: float) -> list[float]:
        return [tick for tick in super().tick_values(vmin, vmax) if vmin <= tick <= vmax]


def with_errors(points: Sequence[Measurement]) -> pd.DataFrame:
    """Return measurements as rows of a figure's numbers, each with its total error."""
    return as_frame(points).assign(error=[point.error for point in points])


def numbers(*tables: Table) -> pd.DataFrame:
    """Return all that a figure shows as one table. A cell that a row lacks is empty."""
    frames = [as_frame(table) for table in tables]
    return pd.concat([frame.astype(object) for frame in frames if len(frame)], ignore_index=True)


def styled(draw: Callable[_Arguments, Plot]) -> Callable[_Arguments, Plot]:
    """Decorate a function that makes a figure, so that it runs with qcm's Matplotlib style."""

    @wraps(draw)
    def wrapper(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> Plot:
        with mpl.rc_context(_STYLE):
            return draw(*args, **kwargs)

    return wrapper


def save(figure: Figure, paths: Iterable[PathLike]) -> None:
    """Lay out the figure once, and write it to each path in the format of the path's suffix."""
    with mpl.rc_context(_STYLE):
        # With a layout engine attached, the figure would be drawn twice for each file.
        if figure.axes:
            ConstrainedLayoutEngine().execute(FigureCanvasAgg(figure).figure)
        for path in paths:
            kind = Path(path).suffix[1:].lower()
            # Without a date, the same numbers give the same file.
            metadata = {"CreationDate": None} if kind == "pdf" else None
            with atomically(path) as partial:
                figure.savefig(partial, format=kind, metadata=metadata)


def publish(plot: Plot, outputs: Any, name: str) -> None:
    """Write a plot to the rule's outputs ``NAME_png``, ``NAME_pdf`` and ``NAME_csv``."""
    png, pdf, csv = (outputs[f"{name}_{kind}"] for kind in ("png", "pdf", "csv"))
    save(plot.figure, [png, pdf])
    write_csv(csv, plot.numbers)


def placeholder(text: str, numbers: Table = ()) -> Plot:
    """Return a figure with only this text, for a run that lacks what the real figure needs."""
    figure = Figure(figsize=(6, 1))
    figure.text(0.5, 0.5, text, ha="center", va="center")
    return Plot(figure, numbers)


def literal(text: str) -> str:
    """Return a user's text as a label that Matplotlib draws as typed.

    A dollar sign would start math mode, and a leading underscore would hide the label in a legend.
    """
    text = text.replace("$", r"\$")
    return " " + text if text.startswith("_") else text


def ratio_label(name: str) -> str:
    """Return a name such as ``C4/C2`` or ``k2/k1`` in TeX."""
    if name == "C2/<p+pbar>":
        return r"$C_2/\langle p+\bar{p}\rangle$"
    if name == COVARIANCE:
        return r"$C_{11}^{p,K}/C_2^K$"
    parts = (part if part == "x" else f"{part[0]}_{{{part[1:]}}}" for part in name.split("/"))
    return "$" + "/".join(parts).replace("k", r"\kappa") + "$"


def letter_panels(axes: Iterable[Axes]) -> None:
    """Mark the panels (a), (b), … at their top centre."""
    for letter, ax in zip("abcdefghi", axes, strict=False):
        ax.annotate(
            f"({letter})",
            (0.5, 1),
            (0, -7),
            "axes fraction",
            "offset points",
            ha="center",
            va="top",
        )


def energy_axis(ax: Axes, labelled: bool = True) -> None:
    """Make the horizontal axis a logarithmic one for √s_NN, with plain numbers at its ticks."""
    ax.set_xscale("log")
    ax.xaxis.set_major_locator(_VisibleTicks(subs=(1, 2, 5)))
    ax.xaxis.set_minor_locator(_VisibleTicks(subs="auto"))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    if labelled:
        ax.set_xlabel(r"$\sqrt{s_{NN}}$ (GeV)")


def draw_band(ax: Axes, x: Any, value: Any, error: Any, colour: str) -> None:
    """Draw `value` ± `error` as a band, or as a bar at a point whose neighbours have no error."""
    ax.fill_between(x, value - error, value + error, color=colour, alpha=0.2, linewidth=0)
    x, low, high = (np.asarray(array, float) for array in (x, value - error, value + error))
    is_known = np.pad(np.isfinite(high), 1)
    alone = is_known[1:-1] & ~is_known[:-2] & ~is_known[2:]
    ax.vlines(x[alone], low[alone], high[alone], color=colour, alpha=0.3, linewidth=5)


def draw_data(ax: Axes, data: pd.DataFrame, particle: str, observable: str) -> None:
    """Draw the measured points of one quantity against the energy.

    `data` may hold other quantities too. Each data set then has the same marker in every panel.
    """
    groups = data.groupby(
        ["source", "centrality", "system", *Cuts._fields], sort=False, dropna=False
    )
    shift = 1.0
    for ((source, centrality, system, *bounds), points), (marker, face) in zip(
        groups, cycle(_MARKERS)
    ):
        points = points[(points.particle == particle) & (points.observable == observable)]
        if points.empty:
            continue
        energy, value = points.sqrt_s_nn_gev * shift, points.value
        cuts = Cuts._make(None if pd.isna(bound) else bound for bound in bounds)
        # The captions give STAR's system and cuts.
        more = () if source.startswith("STAR") else (system, str(cuts))
        label = literal(", ".join(filter(None, (source, centrality, *more))))
        label += " (shifted right)" if shift > 1 else ""
        shift *= 1.055  # keeps the next source's points clear of these
        draw_points(ax, energy, value, points, fmt=marker, c="black", mfc=face, label=label)


def draw_points(ax: Axes, x: Any, value: Any, errors: pd.DataFrame, **look: Any) -> None:
    """Draw points with their statistical errors as bars, and systematic ones as grey boxes.

    `errors` has the columns `stat` and `sys`.
    """
    stat, sys = (errors[kind].astype(float).fillna(0) for kind in ("stat", "sys"))
    ax.vlines(x, value - sys, value + sys, color="0.78", linewidth=6, zorder=1.5)
    ax.errorbar(x, value, stat, lw=0.8, zorder=4, **look)


def legend_entries(axes: Sequence[Axes]) -> dict[str, Any]:
    """Return the legend handles of all these axes by label, with each label once."""
    entries: dict[str, Any] = {}
    for ax in axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    return entries


def shared_legend(figure: Figure, axes: Sequence[Axes], columns: int) -> None:
    """Put one legend for all these axes below the figure."""
    entries = legend_entries(axes)
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)
