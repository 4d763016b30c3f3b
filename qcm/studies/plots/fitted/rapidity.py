"""The figures of the fitted `rapidity` model against STAR, ALICE, BRAHMS and NA49."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qcm.analysis.fits import FITTED
from qcm.base.measured import WHOLE_YIELD, Measurement, Quantity
from qcm.studies.comparison.measurements import BEST_MEASURED, OTHER_SPECIES
from qcm.studies.participants.variants import NAME as PARTICIPANTS
from qcm.studies.plots import style
from qcm.studies.plots.curves import draw_against_energy, draw_curve, of_quantity
from qcm.studies.plots.fitted import centrality
from qcm.studies.plots.fitted.participants import draw_measured, label_panel
from qcm.studies.rapidity.study import NAME

_SPECIES = {
    "p": ("$p$", style.VERMILION, "o"),
    "pbar": (r"$\bar{p}$", style.BLUE, "s"),
    "pi+": (r"$\pi^+$", style.GREEN, "^"),
    "pi-": (r"$\pi^-$", style.SKY, "v"),
    "K+": ("$K^+$", style.ORANGE, "D"),
    "K-": ("$K^-$", style.PURPLE, "P"),
    "Lambda": (r"$\Lambda$", "black", "<"),
    "Lambdabar": (r"$\bar{\Lambda}$", style.GREY, ">"),
}
_SPECIES |= {"proton": _SPECIES["p"], "antiproton": _SPECIES["pbar"]}
_SCANS = {
    "y_max": (r"$y_\mathrm{max}$", "$0.4 < p_T < 2$ GeV"),
    "pt_max": (r"$p_{T,\mathrm{max}}$ (GeV)", "$|y| < 0.5$ and $p_T > 0.4$ GeV"),
}


class RapidityFigureInputs(NamedTuple):
    predictions: pd.DataFrame
    windows: pd.DataFrame
    classes: pd.DataFrame
    baselines: Sequence[Measurement]
    data: Sequence[Measurement]


def _against_energy(inputs: RapidityFigureInputs, quantities: Sequence[Quantity]) -> style.Plot:
    figure = Figure(figsize=(10, 2.9 * math.ceil(len(quantities) / 3) + 0.5))
    axes, numbers = list(figure.subplots(math.ceil(len(quantities) / 3), 3).flat), []
    for ax, quantity in zip(axes, quantities, strict=False):
        predicted = of_quantity(inputs.predictions, quantity)
        draw_against_energy(ax, NAME, predicted, label="qcm, rapidity")
        shown = draw_measured(ax, quantity, inputs.baselines, inputs.data)
        label_panel(ax, quantity, quantity in FITTED[NAME])
        style.energy_axis(ax)
        numbers += [predicted, shown]
    used, spare = axes[: len(quantities)], axes[len(quantities) :]
    style.letter_panels(used)
    for ax in spare:
        ax.set_axis_off()
    if spare:
        entries = style.legend_entries(used)
        spare[0].legend(list(entries.values()), list(entries), loc="center", fontsize=12)
    else:
        style.shared_legend(figure, used, 3)
    return style.Plot(figure, style.numbers(*numbers))


def _scan(inputs: RapidityFigureInputs, cut: str) -> style.Plot:
    """Return the figure of κ2/κ1 against the cut `y_max` or `pt_max`, with a panel per energy."""
    if (rows := inputs.windows[inputs.windows.comparison == cut]).empty:
        return style.placeholder("This run has no energy of STAR's scans.")
    by_energy = rows.groupby("sqrt_s_nn_gev")
    lines = math.ceil(len(by_energy) / 3)
    figure = Figure(figsize=(10, 2.1 * lines + 1))
    axes = list(figure.subplots(lines, 3, sharex=True, sharey=True).flat)
    for ax, (energy, table) in zip(axes, by_energy, strict=False):
        for particle, series in table.sort_values("width").groupby("particle", sort=False):
            name, colour, marker = _SPECIES[particle]
            draw_curve(ax, NAME, series.width, series.value, color=colour, label=f"{name}, qcm")
            style.draw_points(
                ax,
                series.width,
                series.measured,
                series,
                fmt=marker,
                c=colour,
                label=f"{name}, STAR",
            )
        ax.annotate(f"{energy:g} GeV", (0.05, 0.08), xycoords="axes fraction")
        ax.axhline(0, c=style.GREY, lw=0.5)
    for ax in axes[-3:]:
        ax.set_xlabel(_SCANS[cut][0])
    for ax in axes[::3]:
        ax.set_ylabel(style.ratio_label("k2/k1"))
    figure.suptitle(
        f"BES-I at {_SCANS[cut][1]}; of these only the last antiproton point is fitted", fontsize=12
    )
    style.shared_legend(figure, axes, 4)
    return style.Plot(figure, rows)


def _alice(inputs: RapidityFigureInputs) -> style.Plot:
    rows = inputs.windows[inputs.windows.comparison.str.startswith("ALICE")]
    groups = rows.groupby(["sqrt_s_nn_gev", "comparison"])
    figure = Figure(figsize=(10, 3.9))
    axes = list(figure.subplots(1, len(groups), sharey=True))
    for ax, ((energy, name), table) in zip(axes, groups, strict=True):
        rapidity, participants = table[table.model == NAME], table[table.model == PARTICIPANTS]
        draw_curve(
            ax, NAME, rapidity.width, rapidity.value, label="qcm, rapidity: a blind prediction"
        )
        label = "participants, given the same protons"
        draw_curve(
            ax, PARTICIPANTS, participants.width, participants.value, label=label, linestyle="--"
        )
        style.draw_points(
            ax,
            rapidity.width,
            rapidity.measured,
            rapidity,
            fmt="o",
            c="black",
            label="ALICE, Pb+Pb",
        )
        ax.set_title(f"{energy / 1000:g} TeV, {name.removeprefix('ALICE, ')} GeV")
        ax.set_xlabel(r"$\Delta\eta$")
    axes[0].set_ylabel(style.ratio_label("C2/<p+pbar>"))
    style.shared_legend(figure, axes, 3)
    return style.Plot(figure, rows)


def _spectra(inputs: RapidityFigureInputs) -> style.Plot:
    """Return the figure of BRAHMS's dN/dy against y, and of NA49's total yields against energy."""
    table = inputs.windows[inputs.windows.comparison.isin(["BRAHMS", "NA49"])]
    brahms = table[table.comparison == "BRAHMS"].groupby("sqrt_s_nn_gev")
    figure = Figure(figsize=(10, 4.8))
    *axes, last = figure.subplots(1, len(brahms) + 1, squeeze=False)[0]
    for ax, (energy, at_energy) in zip(axes, brahms, strict=True):
        _draw_species(ax, at_energy, "width")
        ax.set(title=f"BRAHMS, Au+Au, {energy:g} GeV", xlabel="$y$", ylabel="$dN/dy$")
    _draw_species(last, table[table.observable == WHOLE_YIELD], "sqrt_s_nn_gev")
    last.set(title="NA49, Pb+Pb", xlabel=r"$\sqrt{s_{NN}}$ (GeV)", ylabel=r"yield in $4\pi$")
    style.shared_legend(figure, [*axes, last], 8)
    return style.Plot(figure, table)


def _draw_species(ax: Axes, table: pd.DataFrame, along: str) -> None:
    for particle, series in table.groupby("particle", sort=False):
        name, colour, marker = _SPECIES[particle]
        series = series.sort_values(along)
        draw_curve(ax, NAME, series[along], series.value, color=colour)
        style.draw_points(
            ax, series[along], series.measured, series, fmt=marker, c=colour, label=name
        )
    ax.set_yscale("log")
    ax.set_ylim(bottom=table.measured.min() / 3)


FIGURES: dict[str, Callable[[RapidityFigureInputs], style.Plot]] = {
    "ratios": lambda inputs: _against_energy(inputs, list(BEST_MEASURED)),
    "centrality": lambda inputs: centrality.classes_figure(inputs.classes),
    "resolution": lambda inputs: centrality.resolution_figure(inputs.classes),
    "species": lambda inputs: _against_energy(inputs, OTHER_SPECIES),
    "y_scan": lambda inputs: _scan(inputs, "y_max"),
    "pt_scan": lambda inputs: _scan(inputs, "pt_max"),
    "alice": _alice,
    "spectra": _spectra,
}


@style.styled
def rapidity_figure(name: str, inputs: RapidityFigureInputs) -> style.Plot:
    """Return one of the `FIGURES`, or a placeholder if the model could not be fitted."""
    if inputs.predictions.empty:
        return style.placeholder("The rapidity model could not be fitted in this run.")
    return FIGURES[name](inputs)
