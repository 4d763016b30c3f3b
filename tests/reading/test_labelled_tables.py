"""Tables as physicists label them give the right numbers, warnings and refusals."""

import gzip
import io
import json
import tarfile
import warnings
import zipfile

import openpyxl
import pytest
import yaml

from qcm import InputError
from qcm.base.limits import MAX_FILE_BYTES
from qcm.reading.files import containers
from qcm.reading.measured import read_cumulants, read_yields
from qcm.reading.ratios import read_pbar_p


def hepdata(name, qualifiers=(), errors=({"symerror": 0.02},), energy=None, **header):
    """Return HEPData's YAML for one value of 0.25, by default at 15 GeV with an error of 0.02."""
    return yaml.safe_dump(
        {
            "independent_variables": [
                {"header": {"name": "SQRT(S)", "units": "GEV"}, "values": [energy or {"value": 15}]}
            ],
            "dependent_variables": [
                {
                    "header": {"name": name, **header},
                    "qualifiers": [{"name": key, "value": value} for key, value in qualifiers],
                    "values": [{"value": 0.25, "errors": list(errors)}],
                }
            ],
        }
    )


def with_warnings(read, *arguments):
    """Return the result of `read`, and the messages of its warnings as one text."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        return read(*arguments), " | ".join(str(warning.message) for warning in caught)


def labelled(*errors):
    return [{"label": label, "symerror": size} for label, size in errors]


EXPORT = "#: name: T\n#: description: Ratios\n9, 15 and 30 GeV\n\n#: data_file: t.yaml\n"
WEBSITE = {
    "headers": [{"name": "SQRT(S) [GeV]", "colspan": 1}, {"name": "Ratio", "colspan": 2}],
    "qualifiers": {
        "Species": [
            {"type": "Species", "value": v, "colspan": 1, "group": n}
            for n, v in enumerate(["K-/K+", "pbar/p"])
        ]
    },
    "x_count": 1,
    "values": [
        {
            "x": [{"value": 15}],
            "y": [
                {"group": n, "value": v, "errors": [{"symerror": 0, "hide": True}]}
                for n, v in enumerate([0.7, 0.25])
            ],
        }
    ],
}
ONE_SIDED = {"label": "sys", "asymerror": {"minus": -0.04, "plus": ""}}
RATIOS = {
    "centrality in errors": (
        "energy,pbar/p 0-10%,stat 0-10%,sys (0-10 %)\n15,0.25,0.012,0.016",
        0.02,
        "",
    ),
    "relative error": ("energy,pbar/p (0-5 %),error (%)\n15,0.25,8", 0.02, ""),
    "total systematic": (
        hepdata(
            "pbar/p", errors=labelled(("stat", 0.012), ("sys,total", 0.016), ("sys,pid", 0.01))
        ),
        0.02,
        "",
    ),
    "scaled header": ("energy,pbar/p [×10⁻²],error\n15,25,2", 0.02, ""),
    "scaled error": ("energy,pbar/p,error (1e-3)\n15,0.25,20", 0.02, ""),
    "multiplied": ("energy,100*pbar/p,error\n15,25,2", 0.02, "taken to be 100 times"),
    "scaled units": (hepdata("pbar/p", units="10**0"), 0.02, ""),
    "inverse": ("energy,p/p̄,error\n15,4,0.32", 0.02, "inverse"),
    "two yields": ("energy,p,pbar,pbar_err,p_err\n15,20,5,0.24,1.28", 0.02, "independent"),
    "yields in rows": (
        "energy,particle,dN/dy\n15,p,20(1.28)\n15,K+,9\n15,p̄,5.00(24)",
        0.02,
        "K+ dN/dy are not used",
    ),
    "ratios in rows": ("energy,particle,ratio\n15,K-/K+,0.6\n15,pbar/p,0.25", None, "not used"),
    "reactions": (
        hepdata("RATIO", [("RE", "AU AU --> PBAR X"), ("RE", "AU AU --> P X")]),
        0.02,
        "",
    ),
    "zero for no error": (EXPORT + "SQRT(S) [GEV],pbar/p,stat +,stat -\n15,0.25,0,0", None, ""),
    "empty side": (hepdata("pbar/p", errors=[ONE_SIDED]), 0.02, "only one side"),
    "empty side in a column": (
        "energy,ratio,err up,err down\n15,0.25,,0.04",
        0.02,
        "only one side",
    ),
    "Fortran": ("energy ratio error\n1.5D+01 2.5D-01 2d-2", 0.02, ""),
    "energy bin": (
        hepdata("pbar/p", energy={"low": 14.9, "high": 15.1}),
        0.02,
        "middle of its bin",
    ),
    "documents": ("comment: c\n---\n" + hepdata("pbar/p"), 0.02, ""),
    "website": (json.dumps(WEBSITE, indent="\t"), None, "not used: 'Ratio, K-/K+'"),
    "strange word": ("energy,pbar/p foo,error\n15,0.25,0.02", 0.02, "'foo' in 'pbar/p foo'"),
    "spare column": ("energy,events,pbar/p,error\n15,900,0.25,0.02", 0.02, "not used: 'events'"),
}


@pytest.mark.parametrize(("content", "error", "note"), RATIOS.values(), ids=RATIOS)
def test_ratios(write, content, error, note):
    (row,), said = with_warnings(read_pbar_p, write(content))
    assert row[:3] == pytest.approx((15, 0.25, error))
    assert (note in said and "qcm check" in said) if note else not said


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Energy (A GeV),pbar/p\n40,0.01", "fixed-target"),
        ("energy,pbar/p\n40 AGeV,0.01", "fixed-target"),
        ("energy,particle,ratio\n15,π⁻/π⁺,1.1", "this is pi-/pi. ratio"),
        (hepdata("RATIO", [("RE", "AU AU --> K- X"), ("RE", "AU AU --> K+ X")]), "this is K-/K"),
        ("energy,pbar\n15,4", "alone is not p̄/p"),
        ("energy,pbar/p - 1\n15,-0.7", "'- 1' in 'pbar/p - 1' is not understood"),
        ("energy,pbar/p (%),error (%)\n15,25,2", "percentage points"),
        ("energy (x10^3),pbar/p\n15,0.2", "its unit"),
        (hepdata("pbar/p", energy={"low": 10, "high": 20}), "too wide"),
        (hepdata("pbar/p", [("scale factor", 2)]), "'scale factor = 2'"),
    ],
)
def test_refusals_name_the_cause_and_point_to_check(write, content, message):
    with pytest.raises(InputError, match=f"(?s){message}.*qcm check"):
        read_pbar_p(write(content))


@pytest.mark.parametrize(
    "content",
    [
        "energy,centrality,ratio\n15,0-5%,0.1\n15,60 - 80,0.3",
        "energy,cent_min,cent_max,ratio\n15,0,5,0.1\n15,60,80,0.3",
        "energy,pbar/p 0-5%,pbar/p 60-80%\n15,0.1,0.3",
        "#: SQRT(S)/NUCLEON [GeV],15\n"
        "Centrality [%],Centrality [%] LOW,Centrality [%] HIGH,"
        "pbar/p\n2.5,0,5,0.1\n70,60,80,0.3",
    ],
)
def test_a_centrality_must_be_chosen_from_several(write, content):
    with pytest.raises(InputError, match="centralities 0-5%, 60-80%; choose"):
        read_pbar_p(write(content))
    (row,) = read_pbar_p(write(content), None, "60–80 %")
    assert (row.sqrt_s_nn_gev, row.ratio, row.centrality) == (15, 0.3, "60-80%")
    with pytest.raises(InputError, match="no centrality 5-10%; it has 0-5%, 60-80%"):
        read_pbar_p(write(content), None, "5-10")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (hepdata("C1", [("Centrality", "60 TO 80")]), [("60-80%", "net-proton", "C1", 0.02)]),
        (
            "#: description: In 60-80% collisions\nSQRT(S),C1\n15,0.25",
            [("60-80%", "net-proton", "C1", None)],
        ),
        (hepdata("$C_3/C_2$", [("particle", r"$\bar p$")]), [("", "antiproton", "C3/C2", 0.02)]),
        ("energy,net-Λ C2/C1,stat\n15,0.25,0.02", [("", "net-lambda", "C2/C1", 0.02)]),
        ("energy,Sσ³/M (-2212),error\n15,0.25,0.02", None),
        (
            "energy,κσ² 0-5%,κσ² 5-10%,stat 5-10%,stat 0-5%\n15,1,1,0.3,0.2",
            [("0-5%", "net-proton", "C4/C2", 0.2), ("5-10%", "net-proton", "C4/C2", 0.3)],
        ),
    ],
)
def test_measurements(write, content, expected):
    if expected is None:
        with pytest.raises(InputError, match="is not understood"):
            read_cumulants(write(content))
        return
    points, said = with_warnings(read_cumulants, write(content))
    assert [(p.centrality, p.particle, p.observable, p.error) for p in points] == expected
    assert said.count("taken as net protons") == (expected[0][1] == "net-proton")
    assert said.count("taken as 0-5%") == (not expected[0][0])


@pytest.mark.parametrize(
    "content",
    [
        "energy,particle,dN/dy (0-10%),error\n15,π⁺,90,8\n15,p̄,3,0.4",
        "energy,pdg,dndy,error\n15,211,90,8\n15,-2212,3,0.4",
        "energy,PI+,error,anti-p,error\n15,90,8,3,0.4",
    ],
)
def test_yields(write, content):
    assert [(p.particle, p.value, p.error) for p in read_yields(write(content))] == [
        ("pi+", 90, 8),
        ("pbar", 3, 0.4),
    ]


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        sheet["C3"].number_format = "0%"
    book.save(data)
    return data.getvalue()


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return data.getvalue()


def tarred(members):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:gz") as archive:
        for name, text in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    return data.getvalue()


def test_a_workbook(write):
    rows = [["Our results"], ["√s_NN (GeV)", "p̄/p", "relative error"], [7.125, 0.25, 0.08]]
    path = write(workbook(final=rows, old=[*rows[:2], [9, 0.5]]), "ratios.xlsx")
    with pytest.raises(InputError, match=r"(?s)Name one.*xlsx#final.*xlsx#old"):
        read_pbar_p(path)
    assert read_pbar_p(f"{path}#Final")[0][:3] == pytest.approx((7.125, 0.25, 0.02))
    with pytest.raises(InputError, match="formula in C3 has no stored value"):
        read_pbar_p(write(workbook(one=[*rows[:2], [9, 0.5, "=B3/10"]])))


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_an_archive(write, pack):
    listed = "---\n".join(f"name: Table {n}\ndata_file: t{n}.yaml\n" for n in (1, 2))
    members = {
        "d/submission.yaml": listed,
        "d/t1.yaml": hepdata("C1"),
        "d/t2.yaml": hepdata("pbar/p"),
    }
    path = write(pack(members))
    rows, said = with_warnings(read_pbar_p, path)
    assert rows == read_pbar_p(f"{path}#table2")
    assert "#Table 2: of the 2 tables" in said
    with pytest.raises(InputError, match=r"(?s)no single table 'Table 7'.*#Table 1"):
        read_pbar_p(f"{path}#Table 7")


def test_limits_apply_after_unpacking(write):
    filler = "#" * (MAX_FILE_BYTES + 1)
    for content in (zipped({"t.csv": filler}), gzip.compress(filler.encode())):
        with pytest.raises(InputError, match="larger than the limit"):
            read_pbar_p(write(content))


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_a_named_table_is_read_without_the_others(write, pack, monkeypatch):
    parsed, parse = [], containers.parse_documents
    monkeypatch.setattr(containers, "parse_documents", lambda t, p: parsed.append(p) or parse(t, p))
    others = {"figure.png": "x" * (MAX_FILE_BYTES + 1), "broken.yaml": "dependent_variables: ["}
    path = write(pack(others | {"other.yaml": hepdata("C1"), "ratio.yaml": hepdata("pbar/p")}))
    assert read_pbar_p(f"{path}#ratio")[0].ratio == 0.25
    assert parsed == [f"{path}#ratio"]
    assert with_warnings(read_pbar_p, path)[0][0].ratio == 0.25


@pytest.mark.slow
def test_a_table_of_hepdatas_largest_size(write):
    padding = "# " + "x" * 5000 + "\n"
    assert read_pbar_p(write(padding * 2100 + hepdata("pbar/p")))[0].ratio == 0.25
