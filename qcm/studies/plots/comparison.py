"""The figures of the unfitted models against STAR's yields and BES-II cumulants."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qcm.base.measured import Measurement
from qcm.storage.rows import as_frame
from qcm.studies.comparison.strangeness import StrangenessRow
from qcm.studies.comparison.yields import YieldRow
from qcm.studies.plots import style
from qcm.studies.plots.curves import colour_of, draw_against_energy, draw_baselines, of_quantity

BES2_FIGURES = {
    "net_proton": ("net-proton", ["C2/<p+pbar>", "C3/C1", "C4/C2"]),
    "proton_factorial": ("proton", ["k2/k1", "k3/k1", "k4/k1"]),
    "high_order": ("net-proton", ["C5/C1", "C6/C2"]),
}
_BASELINES = ("UrQMD", "Hydro EV", "HRG canonical", "HRG excluded volume", "HRG grand canonical")
SYMBOLS = {
    "pi+": r"\pi^+",
    "pi-": r"\pi^-",
    "K+": "K^+",
    "K-": "K^-",
    "p": "p",
    "pbar": r"\bar{p}",
}
SYMBOLS |= {"Lambda": r"\Lambda", "Lambdabar": r"\bar{\Lambda}"}
SYMBOLS |= {"Xi-": r"\Xi^-", "Xibar+": r"\bar{\Xi}^+"}


@style.styled
def yields_figure(rows: Sequence[YieldRow]) -> style.Plot:
    """Return the figure of the fitted x, the yields, and STAR's yields over the model's."""
    table = as_frame(rows)
    figure = Figure(figsize=(9.5, 4.3))
    size, values, ratios = axes = figure.subplots(1, 3, sharex=True, width_ratios=(3, 4, 4))
    fits = table.drop_duplicates("sqrt_s_nn_gev")
    for interpolated, points in fits.groupby(fits.interpolated != ""):
        face, label = ("white", "inputs interpolated") if interpolated else ("black", "measured")
        size.errorbar(
            points.sqrt_s_nn_gev, points.x, points.x_error, fmt="ko", mfc=face, lw=0.8, label=label
        )
    size.legend(loc="upper left", bbox_to_anchor=(0, 0.93), handletextpad=0)

    colours = cycle([style.BLUE, style.VERMILION, style.GREEN, style.PURPLE, style.ORANGE])
    measured = set(table.dropna(subset="measured").species)
    for n, name in enumerate(
        [name for name in SYMBOLS if name in measured] + sorted(measured - set(SYMBOLS))
    ):
        if n % 2 == 0:
            colour = next(colours)
        marker, line, face = ("s", "--", "white") if n % 2 else ("o", "-", colour)
        of_species = table[table.species == name]
        # A line through one energy would be invisible.
        tick = "_" if len(of_species) == 1 else ""
        values.plot(
            of_species.sqrt_s_nn_gev, of_species.model, line, c=colour, lw=1, marker=tick, ms=14
        )
        of_species = of_species[~of_species.interpolated.str.contains("yields")].dropna(
            subset="measured"
        )
        error, label = (
            of_species.measured_error.fillna(0),
            f"${SYMBOLS[name]}$" if name in SYMBOLS else name,
        )
        shared = {"fmt": marker, "color": colour, "mfc": face, "linewidth": 0.8, "markersize": 4}
        values.errorbar(of_species.sqrt_s_nn_gev, of_species.measured, error, label=label, **shared)
        spread_out = of_species.sqrt_s_nn_gev * 1.018 ** (n - len(measured) / 2)
        ratios.errorbar(
            spread_out, of_species.measured / of_species.model, error / of_species.model, **shared
        )
    ratios.axhline(1, color=style.GREY, linewidth=0.6)
    size.set_ylabel("fitted $x$")
    values.set(ylabel="$dN/dy$ (points: STAR; lines: model)", yscale="log")
    ratios.set_ylabel("STAR / model")
    _finish_yields(figure, axes, values)
    return style.Plot(figure, rows)


@style.styled
def bes2_figure(
    name: str,
    model: pd.DataFrame,
    published: Sequence[Measurement],
    measured: Sequence[Measurement],
) -> style.Plot:
    """Return one of the `BES2_FIGURES`.

    `model` has the unfitted models' predictions, and `published` the baselines of other authors.
    """
    drawn = {(particle, ratio) for particle, ratios in BES2_FIGURES.values() for ratio in ratios}
    measured = [point for point in measured if point.quantity in drawn]
    data = as_frame(measured)
    particle, observables = BES2_FIGURES[name]
    # STAR's errors on C5 and C6 dwarf the models' differences, so those get a second, closer row.
    rows = 2 if name == "high_order" else 1
    figure = Figure(figsize=(1 + 3.1 * len(observables), 1.4 + 3 * rows))
    axes = figure.subplots(rows, len(observables), sharex=True, squeeze=False)
    for column, observable in zip(axes.T, observables, strict=True):
        for ax in column:
            _draw_models(ax, of_quantity(model, (particle, observable)))
            draw_baselines(
                ax, [p for p in published if p.quantity == (particle, observable)], _BASELINES
            )
            if ax is column[0]:
                style.draw_data(ax, data, particle, observable)
            ax.axhline(0 if particle == "proton" else 1, color="0.8", linewidth=0.6, zorder=0)
            ax.set_ylabel(
                style.ratio_label(observable) + ("" if ax is column[0] else ", models alone")
            )
            ax.margins(y=0.12)
            style.energy_axis(ax, labelled=ax is column[-1])
    style.letter_panels(axes.flat)
    style.shared_legend(figure, list(axes.flat), 5 if rows == 1 else 3)
    title = "Proton factorial cumulants" if particle == "proton" else "Net-proton cumulants"
    figure.suptitle(f"{title} in STAR's acceptance: unfitted models, for 0-5%", fontsize=12)
    predictions = model[(model.particle == particle) & model.observable.isin(observables)]
    others = [
        p for p in (*published, *measured) if p.particle == particle and p.observable in observables
    ]
    predictions.insert(0, "source", "qcm")
    return style.Plot(figure, style.numbers(predictions, style.with_errors(others)))


def _draw_models(ax: Axes, predictions: pd.DataFrame) -> None:
    """Draw each model, with an open marker at the energies whose inputs are interpolated."""
    dot: dict[str, Any] = {"marker": "o", "linestyle": "", "ms": 3.2, "mew": 0.8}
    for name, curve in predictions.groupby("model", sort=False):
        draw_against_energy(ax, name, curve, label=f"qcm, {name}")
        interpolated, colour = curve.interpolated.str.contains("pbar/p|yields"), colour_of(name)
        for points, face in ((curve[~interpolated], colour), (curve[interpolated], "white")):
            ax.plot(points.sqrt_s_nn_gev, points.value, c=colour, mfc=face, **dot)
    ax.plot([], [], c=style.GREY, mfc="white", label="inputs interpolated", **dot)


@style.styled
def strangeness_figure(rows: Sequence[StrangenessRow], configured: float) -> style.Plot:
    """Return the figure of the fitted `strangeness`, and of STAR's yields over the model's."""
    if not rows:
        return style.placeholder("No energy of this run has three measured yields.")
    table, figure = as_frame(rows), Figure(figsize=(8.5, 4))
    fitted, ratios = axes = figure.subplots(1, 2, sharex=True, width_ratios=(2, 3))
    for has_hyperons, points in table.groupby(
        table.groupby("sqrt_s_nn_gev").species.transform(_any_hyperon)
    ):
        points = points.drop_duplicates("sqrt_s_nn_gev")
        face, label = ("black", "with hyperons") if has_hyperons else ("white", "no hyperons")
        error = points.strangeness_error.where(points.strangeness_error < math.inf)
        fitted.errorbar(
            points.sqrt_s_nn_gev, points.strangeness, error, fmt="ko", mfc=face, lw=0.8, label=label
        )
    fitted.axhline(configured, color=style.GREY, linestyle=":", label="configured")
    fitted.legend(loc="upper right", bbox_to_anchor=(1, 0.93))
    colours = [style.BLUE, style.VERMILION, style.GREEN, style.PURPLE, style.ORANGE]
    names = list(
        dict.fromkeys([*(name for name in SYMBOLS if name in set(table.species)), *table.species])
    )
    for n, name in enumerate(names):
        of_species, colour = table[table.species == name], colours[n // 2 % len(colours)]
        ratios.errorbar(
            of_species.sqrt_s_nn_gev * 1.018 ** (n - len(names) / 2),
            of_species.measured / of_species.model,
            of_species.measured_error / of_species.model,
            label=f"${SYMBOLS[name]}$" if name in SYMBOLS else name,
            fmt="os"[n % 2],
            color=colour,
            mfc="white" if n % 2 else colour,
            lw=0.8,
        )
    ratios.axhline(1, color=style.GREY, linewidth=0.6)
    fitted.set_ylabel(r"fitted $N_s/N_{\bar{u}}$")
    ratios.set_ylabel("STAR / model (all fitted)")
    _finish_yields(figure, axes, ratios)
    return style.Plot(figure, rows)


def _any_hyperon(species: pd.Series) -> bool:
    return bool(species.str.contains("Lambda|Xi|Omega").any())


def _finish_yields(figure: Figure, axes: Sequence[Axes], with_species: Axes) -> None:
    """Add the energy axes, the panels' letters, and a legend from the panel `with_species`."""
    for ax in axes:
        style.energy_axis(ax)
        ax.margins(y=0.13)
    style.letter_panels(axes)
    style.shared_legend(figure, [with_species], 10)
