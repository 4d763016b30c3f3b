"""The figure of net protons and of the yields' χ² against the share of excited states."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qcm.physics.cumulants import CONVERGED
from qcm.storage.rows import as_frame
from qcm.studies.excited import QUANTITIES, ExcitedCurveRow, PreferenceRow, preferred_ratio
from qcm.studies.plots import style
from qcm.studies.plots.style import BLUE, GREEN, GREY, VERMILION, Plot


@style.styled
def excited_states_figure(
    curves: Sequence[ExcitedCurveRow], yields: Sequence[PreferenceRow]
) -> Plot:
    if not curves:
        return style.placeholder(
            "This needs excited states, and an energy with a ratio and yields."
        )
    figure = Figure(figsize=(8.4, 6.6))
    axes = list(figure.subplots(2, 2, sharex=True).flat)
    table = as_frame(curves)
    for ax, (particle, name) in zip(axes, QUANTITIES[:3], strict=False):
        of_ratio = table[(table.particle == particle) & (table.observable == name)]
        colours = (VERMILION, BLUE, GREEN)
        for (energy, rows), colour in zip(of_ratio.groupby("sqrt_s_nn_gev"), colours, strict=False):
            for expansion, line in rows.groupby("expansion"):
                value, low, high = (
                    100 * (line[c] / line.value.iloc[0] - 1) for c in ("value", "low", "high")
                )
                if expansion == CONVERGED:
                    ax.plot(line.excited_ratio, value, c=colour, label=f"{energy:g} GeV")
                    ax.fill_between(line.excited_ratio, low, high, color=colour, alpha=0.2, lw=0)
                else:
                    ax.plot(line.excited_ratio, value, c=colour, ls="--", lw=1)
        ax.axhline(0, c=GREY, lw=0.5)
        ax.margins(y=0.12)
        ax.set_ylabel(f"change of net-proton {style.ratio_label(name)} (%)")
    axes[0].plot([], [], c=GREY, ls="--", lw=1, label="Taylor order 4")
    axes[0].fill_between([], [], [], color=GREY, alpha=0.2, lw=0, label="PDG's ranges")
    _draw_preference(axes[3], yields)
    for ax in axes[2:]:
        ax.set(xlabel="excited hadrons for each ground-state one", xlim=(0, 1))
    style.letter_panels(axes)
    style.shared_legend(figure, axes[:1], 5)
    return Plot(figure, [*curves, *yields])


def _draw_preference(ax: Axes, rows: Sequence[PreferenceRow]) -> None:
    """Draw the yields' χ² for each rule, and shade the preferred range of `excited_ratio`."""
    if not rows:
        return
    for marker, (rule, of_rule) in zip(
        "os", as_frame(rows).groupby("rule", sort=False), strict=False
    ):
        label = style.RULES.get(str(rule), (rule,))[0]
        ax.plot(
            of_rule.excited_ratio,
            of_rule.chi2,
            marker + "-",
            c="black",
            mfc=GREY,
            lw=1,
            label=label,
        )
    if best := preferred_ratio(rows):
        ax.axvspan(best.low, best.high, color=GREY, alpha=0.2, lw=0, label=r"$\Delta\chi^2 < 1$")
    ax.set(yscale="log", ylabel=rf"$\chi^2$ of {rows[0].points} yields")
    ax.margins(y=0.15)
    ax.legend(loc="lower right")
