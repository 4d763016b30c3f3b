"""The figure of `qcm predict` and `qcm compare`.

It has a panel for each quantity, against whatever varies most in the table. Measured values get
their pulls in a strip below.
"""

import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from qcm.base.errors import InputError
from qcm.base.measured import YIELD
from qcm.studies.plots import style
from qcm.studies.plots.conditions import AXES, conditions_of, with_axes
from qcm.studies.plots.curves import colour_of, draw_curve

_COLOURS = (style.VERMILION, style.BLUE, style.GREEN, style.PURPLE, style.ORANGE, style.SKY)
_LINES, _MARKERS = ("-", "--", ":", "-."), "osD^v<>p"
_MOST_PANELS, _MOST_COLUMNS = 36, 3
_PANEL_WIDTH, _LETTERS_PER_INCH = 3.7, 13
_Look = dict[str, Any]


@style.styled
def table_figure(
    table: pd.DataFrame, model: str = "rapidity", remarks: Sequence[str] = ()
) -> style.Plot:
    """Return the figure of a table of `predict` or `compare`. `remarks` go below its title."""
    points = with_axes(table)
    panels = [rows for _, rows in points.groupby(["particle", "observable"], sort=False)]
    if len(panels) > _MOST_PANELS:
        raise InputError(
            f"the table has {len(panels)} quantities, and a plot takes at most {_MOST_PANELS}; "
            "use fewer particles or observables, or leave out --plot"
        )
    along = [max(AXES, key=lambda name: rows[name].nunique()) for rows in panels]
    conditions = [conditions_of(*pair) for pair in zip(panels, along, strict=True)]
    # A condition is said once: in the title, above its panel, or in the legend.
    shared = _shared_conditions(pd.concat(conditions))
    of_series = pd.concat(
        [of_panel.drop(columns=list(_shared_conditions(of_panel))) for of_panel in conditions]
    )
    looks = _looks(of_series.fillna(""), colour_of(model))

    figure, axes = _figure(len(panels), has_pulls="pull" in table)
    for (main, strip), rows, name, of_panel in zip(axes, panels, along, conditions, strict=True):
        for _, series in rows.groupby(looks.label, sort=False):
            _draw(main, strip, series.sort_values(name), name, model, looks.look[series.index[0]])
        special = [text for key, text in _shared_conditions(of_panel).items() if key not in shared]
        _label(main, strip, rows, name, special)

    width = int(figure.get_figwidth() * _LETTERS_PER_INCH)
    lines = [_join_into_lines(list(shared.values()), width)]
    lines += [style.literal(textwrap.fill(remark, width)) for remark in remarks]
    figure.suptitle("\n".join(filter(None, lines)), fontsize=10.5)
    _legend(figure, table, model, looks)
    return style.Plot(figure, table.to_dict("list"))


def _shared_conditions(conditions: pd.DataFrame) -> dict[str, str]:
    """Return the conditions that all of these rows share, by name and without the empty ones."""
    alike = conditions.loc[:, conditions.nunique(dropna=False) == 1].iloc[0]
    return {str(name): text for name, text in alike.items() if text}


def _join_into_lines(parts: Sequence[str], width: int) -> str:
    """Return the parts joined into lines of about `width` letters.

    No part is broken, since that could split its TeX.
    """
    lines: list[str] = []
    for part in parts:
        if lines and _width_in_letters(f"{lines[-1]},  {part}") <= width:
            lines[-1] += f",  {part}"
        else:
            lines.append(part)
    return "\n".join(lines)


def _width_in_letters(text: str) -> int:
    """Return about how many letters wide a text with TeX is."""
    return len(re.sub(r"\\[a-z]+|[$_{}]", "", text))


def _looks(varying: pd.DataFrame, usual_colour: str) -> pd.DataFrame:
    """Return each row's `label` in the legend and its `look`, from the conditions that vary.

    The first such condition gives the colour, so that a colour means the same in every panel. The
    others give the line and the marker.
    """
    parts = [[text for text in row if text] for row in varying.to_numpy().tolist()]
    firsts = list(dict.fromkeys(row[0] for row in parts if row))
    rests = list(dict.fromkeys(tuple(row[1:]) for row in parts if row))
    shades = [colormaps["viridis"](0.9 * n / len(firsts)) for n in range(len(firsts))]
    colours = dict(zip(firsts, shades if len(firsts) > len(_COLOURS) else _COLOURS, strict=False))
    looks: list[_Look] = []
    for row in parts:
        rest = rests.index(tuple(row[1:])) if row else 0
        line, marker = _LINES[rest % len(_LINES)], _MARKERS[rest % len(_MARKERS)]
        colour = colours[row[0]] if row else usual_colour
        of_data = colour if row else "black"
        looks.append({"color": colour, "linestyle": line, "marker": marker, "of_data": of_data})
    return pd.DataFrame({"label": list(map(", ".join, parts)), "look": looks}, varying.index)


def _figure(count: int, has_pulls: bool) -> tuple[Figure, list[tuple[Axes, Axes | None]]]:
    """Return a figure with `count` panels, each as its main axes and its strip of pulls or None."""
    columns = 2 if count == _MOST_COLUMNS + 1 else min(count, _MOST_COLUMNS)
    rows, heights = math.ceil(count / columns), [3, 1.1] if has_pulls else [3]
    figure = Figure(figsize=(max(_PANEL_WIDTH * columns, 5.4), 1 + sum(heights) * rows))
    grid = figure.add_gridspec(rows * len(heights), columns, height_ratios=heights * rows)
    axes = []
    for row, column in (divmod(place, columns) for place in range(count)):
        main = figure.add_subplot(grid[row * len(heights), column])
        strip = figure.add_subplot(grid[2 * row + 1, column], sharex=main) if has_pulls else None
        axes.append((main, strip))
    return figure, axes


def _draw(
    main: Axes, strip: Axes | None, series: pd.DataFrame, along: str, model: str, look: _Look
) -> None:
    """Draw the rows of one curve in the `main` panel, against the column `along`.

    If there is a `strip` below it, the measured points go in the panel and their pulls there.
    """
    x, line = series[along], {name: look[name] for name in ("color", "linestyle")}
    # The marks show where the model was calculated, and keep a single point visible.
    draw_curve(main, model, x, series.model, series.get("model_error"), marker="_", ms=7, **line)
    if "stat_error" in series:
        main.errorbar(x, series.model, series.stat_error, fmt="none", c=look["color"], capsize=2.5)
    if strip:
        data: _Look = {
            "c": look["of_data"],
            "marker": look["marker"],
            "linestyle": "none",
            "zorder": 4,
        }
        main.errorbar(x, series.value, series.error.fillna(0), lw=0.8, **data)
        is_tuned = series.tuned.notna()
        strip.plot(x[~is_tuned], series.pull[~is_tuned], **data)
        strip.plot(x[is_tuned], series.pull[is_tuned], mfc="white", **data)


def _label(
    main: Axes, strip: Axes | None, rows: pd.DataFrame, along: str, special: Sequence[str]
) -> None:
    """Set a panel's title and axes. `special` are the conditions that its title names."""
    particle, observable = rows.particle.iloc[0], rows.observable.iloc[0]
    title = [style.literal(particle), *special]
    main.set_title(
        _join_into_lines(title, int(0.85 * _PANEL_WIDTH * _LETTERS_PER_INCH)), fontsize=10.5
    )
    main.set_ylabel("$dN/dy$" if observable == YIELD else style.ratio_label(observable))
    if along == "sqrt_s_nn_gev":
        style.energy_axis(main, labelled=False)
    if along == "place_of_system":
        systems = rows.drop_duplicates(along)
        main.set_xticks(systems[along], [style.literal(str(name)) for name in systems.system])
        main.margins(x=0.25)
    elif rows[along].nunique() == 1:
        main.set_xticks(rows[along].dropna().unique())
    (strip or main).set_xlabel(AXES[along])
    if strip:
        main.tick_params(labelbottom=False)
        reach = 1.2 * max(2.5, rows.pull.abs().fillna(0).max())
        strip.axhspan(-2, 2, color="0.92", linewidth=0)
        strip.axhline(0, color=style.GREY, linewidth=0.6)
        strip.set(ylim=(-reach, reach), ylabel="pull")


def _legend(figure: Figure, table: pd.DataFrame, model: str, looks: pd.DataFrame) -> None:
    has_data, series = "pull" in table, looks[looks.label != ""].drop_duplicates("label")
    colour = style.GREY if len(series) else colour_of(model)
    dot: _Look = {
        "marker": "o",
        "linestyle": "none",
        "color": style.GREY if len(series) else "black",
    }
    handles: dict[str, Any] = {f"qcm, {model}": Line2D([], [], color=colour)}
    if "model_error" in table and table.model_error.notna().any():
        handles["errors of fit and inputs"] = Patch(color=colour, alpha=0.2, linewidth=0)
    if "stat_error" in table:
        bar = Line2D([], [], color=colour, marker="|", ms=11, linestyle="none")
        handles["statistical error"] = bar
    if has_data:
        handles["measured"] = Line2D([], [], **dot)
    if has_data and table.tuned.notna().any():
        handles["pull of a tuned point"] = Line2D([], [], mfc="white", **dot)
    for label, look in zip(series.label, series.look, strict=True):
        marker = look["marker"] if has_data else "none"
        handles[label] = Line2D([], [], color=look["color"], ls=look["linestyle"], marker=marker)
    longest = max(map(_width_in_letters, handles)) + 9
    columns = max(int(figure.get_figwidth() * _LETTERS_PER_INCH / longest), 1)
    figure.legend(list(handles.values()), list(handles), loc="outside lower center", ncols=columns)
