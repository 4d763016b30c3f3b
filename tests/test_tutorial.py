"""The notebook runs, and results show as tables in it."""

import sys
from pathlib import Path

import nbformat
import pytest

import qcm
from qcm.base.paths import BUNDLE
from tests.workflow.running import execute


@pytest.mark.slow
def test_the_tutorial_runs_without_warnings_and_shows_tables(tmp_path):
    done = tmp_path / "done.ipynb"
    jupyter = Path(sys.executable).with_name("jupyter-execute")
    execute([jupyter, BUNDLE / "docs/tutorial.ipynb", "--output", done], tmp_path)
    cells = [cell for cell in nbformat.read(done, 4).cells if cell.cell_type == "code"]
    outputs = [output for cell in cells for output in cell.outputs]
    assert len(outputs) == len(cells)
    assert not [output for output in outputs if output.output_type == "stream"]
    tables = "".join(output.data.get("text/html", "") for output in outputs)
    # Fig. 3's point, once from the stored raw moments and once as the last stage has it.
    assert tables.count("<td>0.511</td>") == 2
    assert "<td>C4/C2</td><td>1.12" in tables
    assert "<td>balance</td><td>0.5" in tables


@pytest.mark.parametrize(
    ("result", "row"),
    [
        (qcm.Cumulants((2.0, 3.0), (float("nan"), 0.125)), "<td>C2</td><td>3</td><td>0.12</td>"),
        (qcm.Cumulants((2.0, 3.0), (float("nan"), 0.125)), "<td>C2/C1</td><td>1.5</td><td>–</td>"),
        (qcm.Model(z=0.25), "<td>z</td><td>0.25</td>"),
        (qcm.fit_z(1.0), "<td>0</td><td>–</td>"),
        (qcm.Model(z=0, efficiency=0).distribution(), "<td>0</td><td>1</td>"),
    ],
)
def test_results_display_as_tables(result, row):
    assert row in result._repr_html_()
