from matplotlib.figure import Figure

from qcm.base.cuts import Cuts
from qcm.base.measured import Measurement
from qcm.studies.plots import style


def test_a_users_label_is_drawn_as_typed(tmp_path):
    source = r"_mine $\notacommand$"
    point = Measurement(source, 9.0, "", "net-proton", "C4/C2", 1.0, 0.1, None, "", Cuts(0.1))
    figure = Figure(layout="constrained")
    ax = figure.subplots()
    style.draw_data(ax, style.frame([point]), "net-proton", "C4/C2")
    style.shared_legend(figure, [ax], 1)
    style.save(figure, [tmp_path / "figure.png"])
    (label,) = figure.legends[0].get_texts()
    assert label.get_text().replace(r"\$", "$").strip() == f"{source}, |y| < 0.1"
