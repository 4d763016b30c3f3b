import csv
import json
import math
import shutil
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from qcm import InputError, read_result
from qcm.storage import store
from qcm.storage.atomic import atomically
from qcm.storage.pages import Page, html_page, markdown_page

COLUMNS = {"n": [1, 2], "value": [0.5, None], "name": ["p̄", ""], "flag": [True, False]}


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "results/energy/27/fit.parquet"
    store.write_table(path, "fit", COLUMNS, {"x": 600})
    return path


def test_round_trip_with_metadata(path):
    table = read_result(path)
    assert table.name.tolist() == ["p̄", ""]
    assert table.flag.tolist() == [True, False]
    assert table.value[0] == 0.5
    assert math.isnan(table.value[1])
    assert (table.attrs["format"], table.attrs["kind"]) == (store.FORMAT_VERSION, "fit")
    assert table.attrs["parameters"] == {"x": 600}


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
def test_reading_starts_no_thread_that_could_abort_a_job_at_its_exit(path):
    count = "print(len(os.listdir('/proc/self/task')))"
    code = f"import os, sys, qcm.storage.store as s; {count}; s.read_table(sys.argv[1]); {count}"
    before, after = subprocess.check_output([sys.executable, "-c", code, path]).split()
    assert after == before


def truncate(path):
    path.write_bytes(path.read_bytes()[:-40])


def flip_a_bit(path):
    column = pq.ParquetFile(path).metadata.row_group(0).column(1)
    data = bytearray(path.read_bytes())
    data[column.data_page_offset - 1] ^= 1
    path.write_bytes(data)


def write_foreign(path):
    pq.write_table(pa.table(COLUMNS), path)


def copy_from_another_energy(path):
    other = path.parents[1] / "39/fit.parquet"
    store.write_table(other, "fit", COLUMNS, {"x": 600})
    shutil.copy(other, path)


@pytest.mark.parametrize("damage", [truncate, flip_a_bit, write_foreign, copy_from_another_energy])
def test_a_damaged_or_foreign_file_is_named_with_the_remedy(path, damage):
    damage(path)
    with pytest.raises(InputError, match=r"energy/27/fit\.parquet cannot be used: .* Delete it"):
        store.read_table(path)


def test_a_newer_format_asks_for_an_upgrade(path):
    metadata = {"qcm": json.dumps({"format": store.FORMAT_VERSION + 1})}
    pq.write_table(pa.table(COLUMNS, metadata=metadata), path)
    with pytest.raises(InputError, match="Upgrade qcm"):
        read_result(path)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(path):
    before = path.read_bytes()
    with pytest.raises(KeyboardInterrupt), atomically(path) as partial:
        partial.write_text("half")
        raise KeyboardInterrupt
    assert [file.read_bytes() for file in path.parent.iterdir()] == [before]


def test_csv_cells_cannot_become_formulas(tmp_path):
    store.write_csv(tmp_path / "t.csv", {"source": ['=1+1,"'], "value": [-1.5], "error": [None]})
    rows = list(csv.reader(Path(tmp_path / "t.csv").read_text().splitlines()))
    assert rows[1] == ["'=1+1,\"", "-1.5", "nan"]


def test_pages_escape_their_text():
    page = Page("T", "", {"Data": [namedtuple("Row", "source")("<b>a|b</b>")]})
    assert ">&lt;b&gt;a|b&lt;/b&gt;</td>" in html_page(page)
    assert r"| \<b>a\|b\</b> |" in markdown_page(page)


def test_read_result_never_asks_to_delete_a_csv_file(write):
    with pytest.raises(InputError, match=r"open a CSV file with pandas\.read_csv") as refusal:
        read_result(write("z,C1\n0.2,3\n"))
    assert "elete" not in str(refusal.value)
