"""Reading workbooks with merged cells, hidden sheets and number formats."""

import openpyxl
import pytest

from qcm import InputError, InputWarning
from qcm.reading.measured import read_cumulants
from qcm.reading.ratios import read_pbar_p


@pytest.fixture
def saved(tmp_path):
    """Return a function that saves a workbook of one visible and one hidden sheet."""

    def save(rows, merged=(), formats=(), title="Sheet", hidden=()):
        book = openpyxl.Workbook()
        sheet, other = book.active, book.create_sheet("draft")
        sheet.title, other.sheet_state = title, "hidden"
        for target, sheet_rows in ((sheet, rows), (other, hidden)):
            for row in sheet_rows:
                target.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
        for cell, shown in dict(formats).items():
            sheet[cell].number_format = shown
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def described(points):
    return [(p.sqrt_s_nn_gev, p.particle, p.centrality, p.observable, p.error) for p in points]


def test_a_merged_cell_holds_for_its_range(saved):
    rows = [["Our results"], ["energy", "particle", "centrality", "C2", "error"]]
    rows += [[12, "K+", "0-5%", 1, 0.1], [None, None, "5-10%", 2, 0.2], [13, None, None, 3, 0.3]]
    assert described(read_cumulants(saved(rows, ["A1:E1", "A3:A4", "B3:B5", "C4:C5"]))) == [
        (12, "K+", "0-5%", "C2", 0.1),
        (12, "K+", "5-10%", "C2", 0.2),
        (13, "K+", "5-10%", "C2", 0.3),
    ]


def test_a_header_of_several_rows(saved):
    rows = [["energy", "net-Λ 0-10%"], [None, "C2", None, "C3"], [None, *["value", "error"] * 2]]
    path = saved([*rows, [12, 1, 0.1, 2, 0.2]], ["A1:A3", "B1:E1", "B2:C2", "D2:E2"])
    assert described(read_cumulants(path)) == [
        (12, "net-lambda", "0-10%", "C2", 0.1),
        (12, "net-lambda", "0-10%", "C3", 0.2),
    ]


def test_headings_that_are_not_merged_are_refused(saved):
    rows = [[None, "net-kaon", "net-proton"], ["energy", "C2", "C3"], [12, 1, 2]]
    with pytest.raises(InputError, match="particle of this point is unclear"):
        read_cumulants(saved(rows))


def test_the_sheets_name_counts(saved):
    (point,) = read_cumulants(saved([["energy", "C2"], [12, 1]], title="pbar 60-80% CuCu"))
    assert (point.particle, point.centrality, point.system) == ("antiproton", "60-80%", "Cu+Cu")


def test_a_hidden_sheet_is_read_only_by_name(saved):
    path = saved([["energy", "ratio"], [12, "about 0.1"]], hidden=[["energy", "ratio"], [12, 0.2]])
    with pytest.raises(InputError, match=r"'about 0\.1' is not a finite number"):
        read_pbar_p(path)
    assert read_pbar_p(f"{path}#draft")[0].ratio == 0.2


@pytest.mark.parametrize(
    ("header", "stored", "formats"),
    [
        ("error", 0.02, {"B2": "0.0%", "C2": "0.0%"}),
        ("error", 0.02, {"B2": "0", "C2": "0.00E+00"}),
        ("error", 8, {"C2": '0" %"'}),
        ("error", 8, {"C2": r"0\%"}),
        ("error (%)", 0.08, {"C2": "0%"}),
        ("error (%)", 8, {}),
        ("relative error", 0.08, {"C2": "0%"}),
    ],
)
def test_a_format_changes_only_the_display(saved, header, stored, formats):
    (row,) = read_pbar_p(saved([["energy", "ratio", header], [2.125, 0.25, stored]], (), formats))
    assert (row.sqrt_s_nn_gev, row.ratio, row.error) == pytest.approx((2.125, 0.25, 0.02))


def test_an_error_that_alone_is_shown_in_per_cent_is_in_doubt(saved):
    with pytest.warns(InputWarning, match="absolute number that is stored"):
        (row,) = read_pbar_p(
            saved([["energy", "ratio", "error"], [12, 0.25, 0.08]], (), {"C2": "0%"})
        )
    assert row.error == 0.08


def test_centrality_edges_in_per_cent(saved):
    rows = [["energy", "cent min", "cent max", "ratio"], [12, 0.05, 0.1, 0.25]]
    assert read_pbar_p(saved(rows, (), {"B2": "0%", "C2": "0%"}))[0].centrality == "5-10%"
