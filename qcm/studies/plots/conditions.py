"""The conditions of a table's points, such as energy and cuts, as axes and labels of a figure."""

import math
import re

import pandas as pd

from qcm.base.cuts import Cuts
from qcm.base.measured import CENTRAL, YIELD, has_edges, percentiles
from qcm.studies.plots import style

# What may stand on the horizontal axis, in the order of preference.
AXES = {
    "sqrt_s_nn_gev": r"$\sqrt{s_{NN}}$ (GeV)",
    "percentile": "centrality (%)",
    "y": "$y$",
    "y_max": r"$y_\mathrm{max}$",
    "y_min": r"$y_\mathrm{min}$",
    "eta_max": r"$|\eta|_\mathrm{max}$",
    "pt_min": r"$p_{T,\mathrm{min}}$ (GeV)",
    "pt_max": r"$p_{T,\mathrm{max}}$ (GeV)",
    "p_min": r"$p_\mathrm{min}$ (GeV)",
    "p_max": r"$p_\mathrm{max}$ (GeV)",
    "place_of_system": "",
}
_ON_AXIS = 987654.0  # stands for the cut on the axis while the others are written


def with_axes(table: pd.DataFrame) -> pd.DataFrame:
    """Return the table with a column for each of the `AXES`.

    A centrality class stands at its middle percentile, and a yield at the middle of its bin in y.
    """
    numbers = [name for name in (*Cuts._fields, "error", "pull", "model_error") if name in table]
    table = table.astype(dict.fromkeys(numbers, float)).reset_index(drop=True)
    classes, is_yield = table.centrality.fillna(CENTRAL), table.observable == YIELD
    middles = [sum(percentiles(c)) / 2 if has_edges(c) else math.nan for c in classes]
    y = ((table.y_min.fillna(-table.y_max) + table.y_max) / 2).where(is_yield)
    # Yields in bins of rapidity have y on their axis, and not its edges.
    is_binned = is_yield & (y.nunique() > 1)
    ends = {name: table[name].mask(is_binned) for name in ("y_min", "y_max")}
    return table.assign(
        centrality=classes,
        percentile=middles,
        y=y.where(is_binned),
        place_of_system=pd.factorize(table.system)[0],
        **ends,
    )


def conditions_of(points: pd.DataFrame, along: str) -> pd.DataFrame:
    """Return each point's conditions as labels, without the condition `along` the axis."""
    cuts = [Cuts.of(row) for row in points.to_dict("records")]
    if along in Cuts._fields:
        cuts = [window.plain._replace(**{along: _ON_AXIS}) for window in cuts]
    along_beam = [Cuts(window.y_max, window.y_min, window.eta_max) for window in cuts]
    on_momentum = [window._replace(y_max=None, y_min=None, eta_max=None) for window in cuts]
    texts = {
        "place_of_system": _column_as_labels(points, "system"),
        "sqrt_s_nn_gev": points.sqrt_s_nn_gev.map("{:g} GeV".format),
        "percentile": _column_as_labels(points, "centrality"),
        "along_beam": [_in_tex(window, along) for window in along_beam],
        "on_momentum": [_in_tex(window, along) for window in on_momentum],
        "filled_in": _filled_in_cuts(points, cuts),
        "estimator": _estimators(points),
        "source": _column_as_labels(points, "source").map(lambda text: text and f"data: {text}"),
    }
    return pd.DataFrame(
        {name: column for name, column in texts.items() if name != along}, points.index
    )


def _column_as_labels(points: pd.DataFrame, column: str) -> pd.Series:
    """Return a column's texts as safe labels. A missing cell or column gives empty texts."""
    cells = points[column] if column in points else pd.Series("", points.index)
    return cells.map(lambda cell: style.literal(cell) if isinstance(cell, str) else "")


def _filled_in_cuts(points: pd.DataFrame, stated: list[Cuts]) -> list[str]:
    """Return the cuts that the calculation used, for the points that state none."""
    pairs = zip(_column_as_labels(points, "model_cuts"), stated, strict=True)
    return ["" if cuts.stated else _in_tex(used, "") for used, cuts in pairs]


def _estimators(points: pd.DataFrame) -> pd.Series:
    """Return each point's estimator as the table names it.

    If the table names none, all points get one text with the estimators that qcm chose, so that
    this choice does not split a curve.
    """
    stated = _column_as_labels(points, "estimator")
    if stated.any():
        return stated
    used = [
        name
        for name in _column_as_labels(points, "model_estimator").unique()
        if name not in ("", "none")
    ]
    return pd.Series(" or ".join(sorted(used)), points.index)


def _in_tex(cuts: Cuts | str, along: str) -> str:
    """Return the cuts in TeX. The cut `along` the axis appears as its symbol, and not a number."""
    symbol = AXES[along].split("$")[1] if along in Cuts._fields else ""
    parts = []
    for part in filter(None, str(cuts).split(", ")):
        unit = " GeV" if re.search(r"\bpT?\b", part) else ""
        tex = part.replace("eta", r"\eta").replace("pT", "p_T").replace(f"{_ON_AXIS:g}", symbol)
        parts.append(f"${tex}${unit}")
    return ", ".join(parts)
