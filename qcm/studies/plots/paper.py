"""The paper's three figures."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qcm.base.errors import InputError
from qcm.base.measured import Measurement
from qcm.storage.rows import as_frame
from qcm.studies.plots import style
from qcm.studies.plots.curves import draw_curve
from qcm.studies.rows import CumulantRow, ScanRow

FIG3_PANELS = {
    "C1/C2": r"$M/\sigma^2 = C_1/C_2$",
    "C3/C2": r"$S\sigma = C_3/C_2$",
    "C4/C2": r"$\kappa\sigma^2 = C_4/C_2$",
}
_ABOVE_Z_AXIS = 36  # the title's padding in typographic points, which clears the z axis
_LETTERS_PER_INCH = 12
_STAGES = {
    "strong": ("strong and EM decays", "--", style.BLUE),
    "all": ("all decays", "-", style.VERMILION),
}
FIG3_RATIOS = list(FIG3_PANELS)


class _Fig3Row(NamedTuple):
    """One calculated value of Fig. 3, as the figure's CSV file lists it."""

    source: str
    decays: str
    expansion: str
    z: float
    sqrt_s_nn_gev: float | None
    observable: str
    value: float
    error: float


@style.styled
def antibaryon_figure(rows: Sequence[ScanRow]) -> style.Plot:
    """Return Fig. 1: the antibaryons' mean and cumulant ratios against z."""
    table = as_frame(rows)
    figure = Figure(figsize=(7, 5.6))
    axes = figure.subplots(2, 2, sharex=True)
    for ax, name in zip(axes.flat, ("C1/x", "C2/C1", "C3/C2", "C4/C2"), strict=True):
        for (rule, x), curve in table.groupby(["rule", "x"], sort=False):
            title, colour = style.RULES[rule]
            line = "-" if x == table.x.max() else "o"
            label = f"{title}, $x$ = {x}"
            ax.plot(curve.z, curve[name], line, c=colour, mfc="none", ms=4, mew=0.8, label=label)
            if name == "C1/x" and line == "-":
                dashes, a = {"qcr": ((3, 3), 3), "gqcr": ((1, 1.5), 5)}[rule]
                label = f"formula, $a$ = {a}"
                ax.plot(curve.z, curve["C1/x_formula"], "k", dashes=dashes, lw=1.1, label=label)
        if name != "C1/x":
            ax.axhline(1, color=style.GREY, linewidth=0.6, linestyle=":")
        ax.set(ylabel=style.ratio_label(name), xlim=(0, 1))
        ax.margins(y=0.14)
    axes[0, 0].set_ylim(bottom=-0.002)
    axes[0, 0].legend(loc="center right")
    for ax in axes[1]:
        ax.set_xlabel("$z$")
    style.letter_panels(axes.flat)
    figure.suptitle("Antibaryon cumulants at fixed quark numbers", fontsize=12)
    return style.Plot(figure, rows)


@style.styled
def primary_net_proton_figure(
    rows: Sequence[ScanRow], departures: Sequence[str] = ()
) -> style.Plot:
    """Return Fig. 2: the net-proton ratios before decays against z."""
    table = as_frame(rows)
    figure = Figure(figsize=(9, 3.3))
    axes = figure.subplots(1, 3)
    for ax, name, limit in zip(axes, FIG3_RATIOS, (1.5, 1 / 3, -1 / 3), strict=True):
        for (rule, curve), line in zip(table.groupby("rule", sort=False), ("--", "-"), strict=True):
            title, colour = style.RULES[rule]
            ax.plot(curve.z, curve[name], line, color=colour, label=title)
        label = r"the paper's limit as $z \to 1$"
        ax.axhline(limit, color=style.GREY, linewidth=0.8, linestyle=":", label=label)
        ax.set(xlabel="$z$", ylabel=style.ratio_label(name), xlim=(0, 1))
        ax.margins(y=0.16)
    style.letter_panels(axes)
    style.shared_legend(figure, axes, 3)
    title = f"Primary net protons at fixed quark numbers, $x$ = {table.x.max()}"
    add_heading(figure, title, departures)
    return style.Plot(figure, rows)


@style.styled
def energy_figure(
    rows: Sequence[CumulantRow],
    measured: Sequence[Measurement],
    side_by_side: bool,
    departures: Sequence[str] = (),
) -> style.Plot:
    """Return Fig. 3: the net-proton ratios against the energy.

    It shows the first expansion alone, or with `side_by_side` a column for each expansion.
    """
    rows = _rows_to_show(rows, side_by_side)
    measured = [point for point in measured if point.observable in FIG3_RATIOS]
    table, data = as_frame(rows), as_frame(measured)
    expansions = list(table.expansion.unique())
    figure = Figure(figsize=(1.4 + 3.5 * len(expansions), 7.6))
    axes = figure.subplots(3, len(expansions), sharex=True, sharey="row", squeeze=False)
    for column, expansion in zip(axes.T, expansions, strict=True):
        of_expansion = table[table.expansion == expansion]
        for ax, name in zip(column, FIG3_RATIOS, strict=True):
            for stage, curve in of_expansion.groupby("decays", sort=False):
                label, line, colour = _STAGES.get(stage, ("no decays", ":", style.GREEN))
                look = {"linestyle": line, "color": colour, "marker": ".", "label": label}
                draw_curve(ax, "", curve.sqrt_s_nn_gev, curve[name], curve[f"{name}_error"], **look)
            style.draw_data(ax, data, "net-proton", name)
            style.energy_axis(ax, labelled=ax is column[-1])
            ax.margins(y=0.08)
        column[-1].axhline(1, color=style.GREY, linewidth=0.6, linestyle=":")
        title = f"Taylor order {expansion}" if expansion.isdigit() else expansion
        title += ", as published" if expansion == "4" and not departures else ""
        column[0].set_title(f"Net protons, {title}", pad=_ABOVE_Z_AXIS)
        _add_z_axis(column[0], of_expansion.drop_duplicates("sqrt_s_nn_gev"))
    for ax, label in zip(axes[:, 0], FIG3_PANELS.values(), strict=True):
        ax.set_ylabel(label)
    style.letter_panels(axes.flat)
    style.shared_legend(figure, list(axes.flat), 2 * min(len(expansions), 2))
    add_heading(figure, "", departures)
    curves = [
        _Fig3Row(
            "qcm", r.decays, r.expansion, r.z, r.sqrt_s_nn_gev, name, *_value_and_error(r, name)
        )
        for r in rows
        for name in FIG3_RATIOS
    ]
    return style.Plot(figure, style.numbers(curves, style.with_errors(measured)))


def add_heading(figure: Figure, title: str, departures: Sequence[str]) -> None:
    """Put the title above a figure, with a line for the settings that are not the paper's."""
    lines = [title] if title else []
    if departures:
        note = style.literal(f"Unlike the paper: {', '.join(departures)}")
        lines += textwrap.wrap(note, int(_LETTERS_PER_INCH * figure.get_figwidth()))
    if lines:
        figure.suptitle("\n".join(lines), fontsize=12)


def _value_and_error(row: CumulantRow, name: str) -> tuple[float, float]:
    return row.quantities[name], row.quantities[f"{name}_error"]


def _rows_to_show(rows: Sequence[CumulantRow], side_by_side: bool) -> list[CumulantRow]:
    """Return the rows for Fig. 3. Those before decays are shown only if there are no others."""
    shown = [row for row in rows if row.sqrt_s_nn_gev]
    if not shown:
        raise InputError(
            "Fig. 3 needs energies, and the config gives only values of z; "
            "set the config key energies too"
        )
    shown = [row for row in shown if row.decays != "none"] or shown
    return [row for row in shown if side_by_side or row.expansion == shown[0].expansion]


def _add_z_axis(ax: Axes, points: pd.DataFrame) -> None:
    """Add a top axis with each energy's fitted z, leaving out labels that would collide."""
    left, right = np.log(ax.get_xlim())
    ticks: dict[float, str] = {}
    for energy, z in zip(points.sqrt_s_nn_gev, points.z, strict=True):
        if not ticks or np.log(energy / max(ticks)) > 0.105 * (right - left):
            ticks[energy] = f"{z:.2f}" if abs(z) >= 0.1 else f"{z:.3f}"
    ax.tick_params(which="both", top=False)
    top = ax.secondary_xaxis("top")
    top.set_xticks(list(ticks), list(ticks.values()), fontsize=10)
    top.set_xticks([], minor=True)
    top.set_xlabel("$z$")
