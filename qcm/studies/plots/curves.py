"""The drawing of a model's curve. Each model has one colour and line style in every figure."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from qcm.base.measured import Measurement, Quantity
from qcm.studies.plots import style

_WINE, _INDIGO = "#882255", "#332288"
_LOOKS: dict[str, dict[str, Any]] = {
    "rapidity": {"color": style.VERMILION},
    "participants": {"color": style.BLUE},
    # `paper` is drawn wider, because it coincides with `poisson` up to second order.
    "paper": {"color": _WINE, "linewidth": 3},
    "poisson": {"color": _INDIGO},
    "window": {"color": style.GREEN},
    "UrQMD": {"color": style.ORANGE, "dashes": (5, 1.5)},
    "Hydro EV": {"color": style.SKY, "dashes": (7, 1.5, 1, 1.5, 1, 1.5)},
    "HRG canonical": {"color": style.PURPLE, "dashes": (4, 1.5, 1, 1.5)},
    "HRG excluded volume": {"color": style.GREY, "dashes": (2.5, 2.5)},
    "HRG grand canonical": {"color": style.GREY, "dashes": (1, 1.5)},
}


def colour_of(model: str) -> str:
    return str(_LOOKS.get(model, {"color": style.GREY})["color"])


def draw_curve(ax: Axes, model: str, x: Any, value: Any, error: Any = None, **look: Any) -> None:
    """Draw a model's line, and its band if it has errors.

    `look` has Matplotlib's keywords and overrides the model's usual look, for example to tell
    several curves of one model apart.
    """
    if not len(x):
        return
    look = _LOOKS.get(model, {"color": colour_of(model)}) | look
    ax.plot(x, value, **look)
    if error is not None:
        style.draw_band(ax, x, value, error, look["color"])


def of_quantity(table: pd.DataFrame, quantity: Quantity) -> pd.DataFrame:
    """Return the table's rows for one particle and observable."""
    return table[(table.particle == quantity[0]) & (table.observable == quantity[1])]


def draw_against_energy(ax: Axes, model: str, table: pd.DataFrame, **look: Any) -> None:
    """Draw the columns `value` and `error` of a table of predictions against the energy."""
    draw_curve(ax, model, table.sqrt_s_nn_gev, table.value, table.error, **look)


def draw_baselines(
    ax: Axes, points: Sequence[Measurement], names: Sequence[str], remark: str = ""
) -> list[Measurement]:
    """Draw the published curves of these names, and return their points."""
    drawn = []
    for name in names:
        if curve := sorted(point for point in points if point.source == name):
            table = style.with_errors(curve).astype({"error": float})
            draw_against_energy(ax, name, table, label=name + remark, linewidth=1.2)
            drawn += curve
    return drawn
