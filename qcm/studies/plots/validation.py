"""The figures that compare generated events with the calculation."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from qcm.storage.rows import as_frame
from qcm.studies.plots import style
from qcm.studies.validation import Frequency, Pull, TaylorRow

_STAGES = {"none": "no decays", "strong": "strong and EM decays", "all": "all decays"}


@style.styled
def validation_figure(sums: Sequence[TaylorRow], compared: Sequence[Pull]) -> style.Plot:
    """Return the figure of C4/C2 against the Taylor order, above the events' pulls."""
    orders, pulls = as_frame(sums), as_frame(compared)
    figure = Figure(figsize=(9, 6))
    axes = figure.subplots(2, 3, sharey="row", height_ratios=(3, 2))
    for (top, bottom), (stage, title) in zip(axes.T, _STAGES.items(), strict=True):
        for shift, marker, (rule, (name, colour)) in zip(
            (-0.1, 0.1), "so", style.RULES.items(), strict=True
        ):
            curve = orders[
                (orders.rule == rule) & (orders.decays == stage) & (orders.taylor_order >= 4)
            ]
            top.plot(
                curve.taylor_order,
                curve["C4/C2"],
                marker + "-",
                c=colour,
                lw=1,
                label=f"{name}, Taylor series",
            )
            value, error = curve.simulated.iloc[0], curve.error.iloc[0]
            label = rf"{name}, simulated $\pm1\sigma$"
            top.axhspan(value - error, value + error, color=colour, alpha=0.22, lw=0, label=label)
            star: dict[str, Any] = {"marker": "*", "linestyle": "", "color": colour}
            top.plot(14, curve.saddle.iloc[0], ms=9, label=f"{name}, saddle point", **star)
            both = pulls[(pulls.rule == rule) & (pulls.decays == stage)]
            converged, saddle = (both[both.expansion == route] for route in ("converged", "saddle"))
            bottom.plot(
                np.arange(len(converged)) + shift,
                converged.pull,
                marker,
                c=colour,
                mfc="none",
                ms=7,
            )
            bottom.plot(np.arange(len(saddle)) + shift, saddle.pull, ms=4, **star)
        top.set(title=title, xlabel="Taylor order (published: 4)")
        top.set_xticks(range(4, 15, 2), [*map(str, range(4, 13, 2)), "saddle"])
        top.margins(y=0.14)
        labels = [style.ratio_label(quantity) for quantity in converged.quantity]
        bottom.set_xticks(range(len(converged)), labels, fontsize=9, rotation=45)
        bottom.axhspan(-3, 3, color="0.92", zorder=0)
        bottom.axhline(0, color=style.GREY, linewidth=0.6)
    reach = max(4.5, 1.3 * pulls[pulls.expansion != "4"].pull.abs().max())
    axes[0, 0].set_ylabel("net-proton $C_4/C_2$")
    axes[1, 0].set(ylabel="pull of the events", ylim=(-reach, reach))
    style.letter_panels(axes.flat)
    style.shared_legend(figure, axes[0], 3)
    first = pulls.iloc[0]
    title = (
        f"$x$ = {first.x:g}, $z$ = {first.z:.3f}; {first.events:,} events for each rule and stage"
    )
    figure.suptitle(title, fontsize=12)
    return style.Plot(figure, sums)


@style.styled
def distribution_figure(rows: Sequence[Frequency]) -> style.Plot:
    """Return the figure of the net-proton distribution: calculated, Skellam and simulated."""
    table = as_frame(rows)
    events = table.events.iloc[0]
    shown = table[table.saddle > 1e-3 / events]
    seen = shown[shown.simulated > 0]
    figure = Figure(figsize=(6.4, 5.4))
    top, bottom = axes = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    for ax, unit in ((top, 1 + 0 * shown.saddle), (bottom, shown.saddle)):
        ax.plot(shown.value, shown.saddle / unit, c=style.VERMILION, label="saddle point")
        ax.plot(shown.value, shown.skellam / unit, "--", c=style.BLUE, label="Skellam, same means")
        points = seen.simulated / unit[seen.index], seen.error / unit[seen.index]
        ax.errorbar(seen.value, *points, fmt="ko", ms=2.5, lw=0.7, label=f"{events:,} events")
    top.set(yscale="log", ylabel="probability", ylim=(1e-3 / events, 3))
    top.legend(loc="lower center")
    bottom.set(xlabel=r"$N_p - N_{\bar{p}}$", ylabel="over the saddle point", ylim=(0.4, 1.6))
    style.letter_panels(axes)
    figure.suptitle("Net protons at the validation point: gQCR, all decays", fontsize=12)
    return style.Plot(figure, rows)
