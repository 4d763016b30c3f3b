import pandas as pd
from matplotlib.figure import Figure

from qcm.studies.plots import style


def test_a_users_label_is_drawn_as_typed(tmp_path):
    source = r"_mine $\notacommand$"
    point = {"source": source, "centrality": "", "particle": "net-proton", "observable": "C4/C2"}
    point |= {"sqrt_s_nn_gev": 9.0, "value": 1.0, "stat": 0.1, "sys": None}
    figure = Figure(layout="constrained")
    ax = figure.subplots()
    style.draw_data(ax, pd.DataFrame([point]), "net-proton", "C4/C2")
    style.shared_legend(figure, [ax], 1)
    style.save(figure, [tmp_path / "figure.png"])
    (label,) = figure.legends[0].get_texts()
    assert label.get_text().replace(r"\$", "$").strip() == source
