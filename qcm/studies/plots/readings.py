"""Fig. 3 under each reading of the paper's method."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from qcm.base.measured import Measurement
from qcm.storage.rows import as_frame
from qcm.studies.paper.readings import CONVERGED, PUBLISHED, UNTIED, ReadingRow
from qcm.studies.plots import style
from qcm.studies.plots.paper import FIG3_PANELS, FIG3_RATIOS, add_heading

_READINGS = {
    PUBLISHED: (r"order 4, $s$ and $\bar{s}$ tied, as stated", "-", style.VERMILION),
    UNTIED: ("order 4, untied", "--", style.BLUE),
    CONVERGED: ("converged, tied", ":", style.GREEN),
}


@style.styled
def readings_figure(
    rows: Sequence[ReadingRow], measured: Sequence[Measurement], departures: Sequence[str] = ()
) -> style.Plot:
    """Return Fig. 3 after all decays: at order 4 with s and s̄ tied and untied, and converged."""
    rows = [row for row in rows if not row.change]
    measured = [point for point in measured if point.observable in FIG3_RATIOS]
    table, figure = as_frame(rows), Figure(figsize=(10, 4))
    axes = figure.subplots(1, 3)
    for ax, (name, title) in zip(axes, FIG3_PANELS.items(), strict=True):
        for reading, (label, line, colour) in _READINGS.items():
            curve = table[table.reading == reading]
            marker = "." if len(curve) == 1 else ""
            ax.plot(curve.sqrt_s_nn_gev, curve[name], line, c=colour, marker=marker, label=label)
        style.draw_data(ax, as_frame(measured), "net-proton", name)
        style.energy_axis(ax)
        ax.set_ylabel(title)
        ax.margins(y=0.1)
    style.letter_panels(axes)
    style.shared_legend(figure, axes, 3)
    add_heading(figure, "Net protons after all decays, under two readings of the paper", departures)
    return style.Plot(figure, style.numbers(rows, style.with_errors(measured)))
