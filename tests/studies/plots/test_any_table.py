"""The figure of `predict` and `compare`, from made-up rows."""

import pandas as pd
import pytest

from qcm.base.cuts import Cuts
from qcm.studies.plots.any_table import table_figure

POINT = dict.fromkeys(Cuts._fields) | {"y_max": 0.5, "pt_min": 0.4, "pt_max": 2, "system": "Au+Au"}
POINT |= {"sqrt_s_nn_gev": 19.6, "centrality": "0-5%", "particle": "p", "observable": "C2/C1"}
POINT |= {"model": 1.0, "model_error": 0.1}
MEASURED = {"value": 1.7, "error": 0.1, "pull": 7.0, "tuned": None, "source": "My $ run"}


def figure_of(*rows, **more):
    return table_figure(pd.DataFrame([POINT | row | more for row in rows])).figure


@pytest.mark.parametrize(
    ("name", "values", "label", "places"),
    [
        ("centrality", ["10-20%", "0-5%"], "centrality (%)", [2.5, 15]),
        ("sqrt_s_nn_gev", [19.6, 27], r"$\sqrt{s_{NN}}$ (GeV)", [19.6, 27]),
        ("system", ["Ru+Ru", "Zr+Zr"], "", [0, 1]),
        ("eta_max", [0.2, 0.5], r"$|\eta|_\mathrm{max}$", [0.2, 0.5]),
    ],
)
def test_the_horizontal_axis_is_the_condition_that_varies(name, values, label, places):
    (ax,) = figure_of(*({name: v, "model": n} for n, v in enumerate(values))).axes
    assert (ax.get_xlabel(), list(ax.lines[0].get_xdata())) == (label, places)
    assert sorted(ax.lines[0].get_ydata()) == [0, 1]


def test_the_figure_names_the_conditions_and_shows_the_band_and_a_large_pull():
    figure = figure_of({"y_max": 0.2}, {}, **MEASURED)
    figure.draw_without_rendering()
    for words in ("Au+Au", "19.6 GeV", "0-5%", r"|y| < y_\mathrm{max}", "0.4 < p_T < 2", "run"):
        assert words in figure.get_suptitle()
    main, strip = figure.axes
    assert main.collections[0].get_paths()[0].vertices[:, 1].max() == pytest.approx(1.1)
    assert strip.get_ylim()[1] > 7 == strip.lines[0].get_ydata()[0]


def test_an_energy_has_one_colour_whatever_its_cuts():
    rows = [
        {"sqrt_s_nn_gev": energy, "pt_max": pt_max, "y_max": y_max, "particle": particle}
        for particle in ("p", "pbar")
        for energy in (7.7, 19.6)
        for pt_max in (1, 2)
        for y_max in (0.1, 0.3, 0.5)
    ]
    for ax in figure_of(*rows).axes:
        first, second, third, fourth = (line.get_color() for line in ax.lines)
        assert first == second != third == fourth
        assert ax.lines[0].get_linestyle() != ax.lines[1].get_linestyle()
