"""A figure or a page says which of its settings are not the paper's."""

import pytest

from qcm.base.measured import Measurement
from qcm.studies.plots import paper
from qcm.studies.rows import CumulantRow
from tests.pipeline.planning import campaign


@pytest.mark.parametrize(
    ("config", "expected"),
    [
        ({}, []),
        ({"energies": 19.6, "order": 6, "decays": "all", "x": "5e3"}, []),
        ({"decuplet_ratio": 0.3, "x": 2000}, ["x = 2000", "decuplet_ratio = 0.3"]),
        ({"tie_strangeness": "no"}, ["tie_strangeness = false"]),
        ({"efficiency": "p=0.8"}, ["your own efficiency"]),
        # Settings that follow from the energy are not the user's choice, and are not listed.
        ({"fluctuations": "rapidity", "y_max": 0.3}, ["fluctuations = rapidity", "y_max = 0.3"]),
    ],
)
def test_the_settings_that_a_run_changes(config, expected):
    assert campaign(**config).departures(campaign(**config).main) == expected


def test_another_table_of_ratios_counts_only_if_its_numbers_differ(write):
    for ratio, expected in ((0.1216, []), (0.13, ["your own pbar_p"])):
        with_table = campaign(pbar_p=str(write(f"energy,ratio\n19.6,{ratio}\n")))
        assert with_table.departures(with_table.main) == expected


@pytest.mark.parametrize("departures", [[], ["x = 2000", "decuplet_ratio = 0.3"]])
def test_fig3_is_as_published_only_with_the_papers_settings(departures):
    values = {f"{name}{end}": 1.0 for name in paper.FIG3_RATIOS for end in ("", "_error")}
    rows = [CumulantRow(e, 2 / e, 0, "net-proton", "all", "4", values, 0, None) for e in (8, 200)]
    point = Measurement("STAR", 9.0, "", "net-proton", "C4/C2", 1.0, 0.1, None)
    figure = paper.energy_figure(rows, [point], False, departures).figure
    assert ("as published" in figure.axes[0].get_title()) == (not departures)
    assert all(phrase in " ".join(figure.get_suptitle().split()) for phrase in departures)
