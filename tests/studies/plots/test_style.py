import pytest
from matplotlib.figure import Figure

from qcm.base.cuts import Cuts
from qcm.base.measured import Measurement
from qcm.storage.rows import as_frame
from qcm.studies.plots import paper, style
from qcm.studies.rows import CumulantRow


def test_a_users_label_is_drawn_as_typed(tmp_path):
    source = r"_mine $\notacommand$"
    point = Measurement(source, 9.0, "", "net-proton", "C4/C2", 1.0, 0.1, None, "", Cuts(0.1))
    figure = Figure()
    ax = figure.subplots()
    style.draw_data(ax, as_frame([point]), "net-proton", "C4/C2")
    style.shared_legend(figure, [ax], 1)
    style.save(figure, [tmp_path / "figure.png"])
    (label,) = figure.legends[0].get_texts()
    assert label.get_text().replace(r"\$", "$").strip() == f"{source}, |y| < 0.1"


def test_the_energy_axis_has_each_tick_in_its_range():
    ax = Figure().subplots()
    style.energy_axis(ax)
    ax.set_xlim(7, 200)
    assert list(ax.get_xticks()) == [10, 20, 50, 100, 200]
    assert list(ax.get_xticks(minor=True)) == [7, 8, 9, 30, 40, 60, 70, 80, 90]


def test_the_title_of_fig3_is_clear_of_its_z_axis(tmp_path):
    values = {f"{name}{end}": 1.0 for name in paper.FIG3_RATIOS for end in ("", "_error")}
    rows = [CumulantRow(e, 2 / e, 0, "net-proton", "all", "4", values, 0, None) for e in (8, 200)]
    point = Measurement("STAR", 9.0, "", "net-proton", "C4/C2", 1.0, 0.1, None)
    figure = paper.energy_figure(rows, [point], side_by_side=False).figure
    style.save(figure, [tmp_path / "figure.png"])
    (z_axis,) = figure.axes[0].child_axes
    title = figure.axes[0].title.get_window_extent()
    assert z_axis.xaxis.get_tightbbox().y1 < title.y0 < title.y1 < figure.bbox.y1


@pytest.mark.filterwarnings("error")
def test_a_placeholder_is_saved_without_a_warning(tmp_path):
    style.save(style.placeholder("No fit.").figure, [tmp_path / "figure.png"])
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")
