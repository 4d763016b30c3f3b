"""A developer's script that is asked for help, or given a wrong word, starts no work."""

import runpy
import sys

import pytest

from qcm.base.paths import GEOMETRIES
from tools import geometry


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
@pytest.mark.parametrize("module", ["tools.geometry", "tools.make", "benchmarks", "tests.sweep"])
@pytest.mark.parametrize(("word", "status"), [("--help", 0), ("nonsense", 2)])
def test_it_prints_its_usage_and_ends(module, word, status, monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [module, word])
    monkeypatch.setattr("qcm.simulation.glauber.cross_sections", None)
    with pytest.raises(SystemExit) as ending:
        runpy.run_module(module, run_name="__main__")
    assert ending.value.code == status
    assert f"usage: python -m {module}" in "".join(capsys.readouterr())
    assert not list(tmp_path.iterdir())


def test_a_geometry_is_written_in_the_layout_of_the_shipped_one(tmp_path):
    geometry.main(["--system", "Pb+Pb", "--events", "20", "--folder", str(tmp_path)])
    (written,) = (path.read_text().splitlines() for path in tmp_path.iterdir())
    shipped = (GEOMETRIES / "Pb+Pb.csv").read_text().splitlines()
    assert (written[0], written[2]) == (shipped[0], shipped[2])
    assert "from 20 events" in written[1]
