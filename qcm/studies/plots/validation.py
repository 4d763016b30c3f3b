"""The simulation against the calculation."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from qcm.studies.plots import style
from qcm.studies.validation import Pull, TaylorRow

_STAGES = {"none": "no decays", "strong": "strong and EM decays", "all": "all decays"}


@style.styled
def validation_figure(sums: Sequence[TaylorRow], compared: Sequence[Pull]) -> style.Plot:
    orders, pulls = style.frame(sums), style.frame(compared)
    figure = Figure(figsize=(9, 6))
    axes = figure.subplots(2, 3, sharey="row", height_ratios=(3, 2))
    pulls = pulls[pulls.expansion == "converged"]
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
                label=f"{name}, calculated",
            )
            value, error = curve.simulated.iloc[0], curve.error.iloc[0]
            label = rf"{name}, simulated $\pm1\sigma$"
            top.axhspan(value - error, value + error, color=colour, alpha=0.22, lw=0, label=label)
            own = pulls[(pulls.rule == rule) & (pulls.decays == stage)]
            bottom.plot(np.arange(len(own)) + shift, own.pull, marker, color=colour)
        top.set(title=title, xlabel="Taylor order (published: 4)", xticks=range(4, 13, 2))
        top.margins(y=0.14)
        labels = [style.ratio_label(quantity) for quantity in own.quantity]
        bottom.set_xticks(range(len(own)), labels, fontsize=9, rotation=45)
        bottom.axhspan(-3, 3, color="0.92", zorder=0)
        bottom.axhline(0, color=style.GREY, linewidth=0.6)
    reach = max(4.5, 1.3 * pulls.pull.abs().max())
    axes[0, 0].set_ylabel("net-proton $C_4/C_2$")
    axes[1, 0].set(ylabel="pull against converged", ylim=(-reach, reach))
    style.letter_panels(axes.flat)
    style.shared_legend(figure, axes[0], 4)
    first = pulls.iloc[0]
    title = (
        f"$x$ = {first.x:g}, $z$ = {first.z:.3f}; {first.events:,} events for each rule and stage"
    )
    figure.suptitle(title, fontsize=12)
    return style.Plot(figure, sums)
