"""The figures of the fitted `participants` model against STAR's points."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qcm.analysis.fits import FITTED
from qcm.base.measured import COVARIANCE, Measurement, Quantity
from qcm.storage.rows import as_frame
from qcm.studies.comparison.measurements import ANTIPROTONS, MAIN_RATIOS
from qcm.studies.participants.antiprotons import WITH_PAIRS
from qcm.studies.participants.beyond_protons import RAW
from qcm.studies.participants.variants import NAME, ContourRow
from qcm.studies.plots import style
from qcm.studies.plots.curves import colour_of, draw_against_energy, draw_baselines, of_quantity

_OTHERS = (
    ANTIPROTONS,
    ("net-kaon", "C1/C2"),
    ("net-kaon", "C3/C2"),
    ("net-proton", COVARIANCE),
    ("net-lambda", "C2/C1"),
    ("net-lambda", "C3/C2"),
)
_TITLES = {"net-proton": "net protons", "proton": "protons", "antiproton": "antiprotons"}
_TITLES |= {"net-kaon": "net kaons", "net-lambda": r"net $\Lambda$"}
_BASELINES = ("UrQMD", "Hydro EV")
_LEVELS = (2.30, 6.18)  # of Δχ², for 68% and 95% in two dimensions


class ParticipantsFigureInputs(NamedTuple):
    predictions: pd.DataFrame
    contours: Sequence[ContourRow]
    baselines: Sequence[Measurement]
    data: Sequence[Measurement]


def draw_measured(
    ax: Axes, quantity: Quantity, baselines: Sequence[Measurement], data: Sequence[Measurement]
) -> pd.DataFrame:
    """Draw one quantity's baselines and data, and return their points as a table."""
    published = [point for point in baselines if point.quantity == quantity]
    drawn = draw_baselines(ax, published, _BASELINES, ", not fitted")
    if points := [point for point in data if point.quantity == quantity]:
        style.draw_data(ax, as_frame(list(map(_as_one_source, points))), *quantity)
    return style.with_errors([*drawn, *points])


def label_panel(ax: Axes, quantity: Quantity, is_fitted: bool, remark: str = "") -> None:
    """Set a panel's vertical axis, and a title that says whether it is fitted or predicted."""
    title = "protons and kaons" if quantity[1] == COVARIANCE else _TITLES[quantity[0]]
    status, weight = ("fitted", "bold") if is_fitted else ("predicted", "normal")
    ax.set_title(f"{title}: {status}{remark}", fontweight=weight)
    ax.set_ylabel(style.ratio_label(quantity[1]))
    ax.margins(y=0.16)


def _select(
    inputs: ParticipantsFigureInputs, quantity: Quantity, model: str = NAME
) -> pd.DataFrame:
    return of_quantity(inputs.predictions[inputs.predictions.model == model], quantity)


def _panels(inputs: ParticipantsFigureInputs, quantities: Sequence[Quantity]) -> style.Plot:
    figure = Figure(figsize=(10, 6.4))
    axes, numbers = figure.subplots(2, 3, sharex=True), []
    for place, (ax, quantity) in enumerate(zip(axes.flat, quantities, strict=True)):
        predicted, trial = (_select(inputs, quantity, model) for model in (NAME, WITH_PAIRS))
        draw_against_energy(ax, NAME, predicted, label="qcm, participants")
        label = "with pair_variance; squares: fitted energies"
        draw_against_energy(ax, NAME, trial, label=label, linestyle="--")
        fitted = trial[trial.fitted]
        ax.plot(fitted.sqrt_s_nn_gev, fitted.value, "s", c=colour_of(NAME))
        is_assumed = quantity not in (*MAIN_RATIOS, ANTIPROTONS)
        remark = f", efficiency {predicted.efficiency.iloc[0]:g}" if is_assumed else ""
        shown = draw_measured(ax, quantity, inputs.baselines, inputs.data)
        label_panel(ax, quantity, quantity in FITTED[NAME], remark)
        style.energy_axis(ax, labelled=place > 2)
        numbers += [predicted, trial, shown]
    style.letter_panels(axes.flat)
    style.shared_legend(figure, list(axes.flat), 3)
    return style.Plot(figure, style.numbers(*numbers))


def _as_one_source(point: Measurement) -> Measurement:
    """Return the point with ``STAR`` as its source if it is from one of STAR's articles.

    Each panel shows only one article, so one entry in the legend serves them all.
    """
    return point._replace(source="STAR") if point.source.startswith("STAR 20") else point


def _net_baryons(inputs: ParticipantsFigureInputs) -> style.Plot:
    figure = Figure(figsize=(10, 5.8))
    axes, numbers = figure.subplots(2, 3, sharex=True), []
    for place, (ax, name) in enumerate(zip(axes.flat, RAW, strict=True)):
        baryons, protons = (
            _select(inputs, (particle, name)) for particle in ("net-baryon", "net-proton")
        )
        draw_against_energy(ax, NAME, baryons, label="net baryons in the window")
        draw_against_energy(
            ax, NAME, protons, label="net protons in STAR's acceptance", linestyle="--"
        )
        ax.set_ylabel(style.ratio_label(name))
        ax.margins(y=0.16)
        style.energy_axis(ax, labelled=place > 2)
        numbers += [baryons, protons]
    style.letter_panels(axes.flat)
    style.shared_legend(figure, list(axes.flat), 2)
    figure.suptitle("What the fitted participants model implies", fontsize=12)
    return style.Plot(figure, style.numbers(*numbers))


def _contours(inputs: ParticipantsFigureInputs) -> style.Plot:
    figure = Figure(figsize=(5.6, 4.6))
    ax, table = figure.subplots(), as_frame(inputs.contours)
    looks = zip((style.VERMILION, style.BLUE, style.GREEN), ("-", "--", ":"), strict=True)
    for (name, of_variant), (colour, line) in zip(
        table.groupby("variant", sort=False), looks, strict=False
    ):
        grid = of_variant.pivot(index="n_part_variance", columns="balance", values="delta_chi2")
        ax.contour(grid.columns, grid.index, grid, _LEVELS, colors=colour, linestyles=line)
        label = "main: with the inputs' errors" if name == "main" else name
        ax.plot([], [], line, c=colour, label=label)
    ax.set(xlabel="balance", ylabel="n_part_variance")
    ax.set_title(f"Fit to {style.ratio_label(FITTED[NAME][0][1])}: 68% and 95% contours")
    style.shared_legend(figure, [ax], 2)
    return style.Plot(figure, inputs.contours)


FIGURES: dict[str, Callable[[ParticipantsFigureInputs], style.Plot]] = {
    "participants": lambda inputs: _panels(inputs, MAIN_RATIOS),
    "other_species": lambda inputs: _panels(inputs, _OTHERS),
    "net_baryon": _net_baryons,
    "contours": _contours,
}


@style.styled
def participants_figure(name: str, inputs: ParticipantsFigureInputs) -> style.Plot:
    """Return one of the `FIGURES`, or a placeholder if the model could not be fitted."""
    if inputs.predictions.empty:
        return style.placeholder("The participants model could not be fitted in this run.")
    return FIGURES[name](inputs)
