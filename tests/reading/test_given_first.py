"""What the user gives overrides the table, and every hint of the reader can be followed."""

import json
import re
import shlex

import pytest
from pytest import approx

from qcm import InputError
from qcm.api.given import given_option
from qcm.cli import main
from tests.reading.awkward_tables import AT_39, CENTRAL, MEASUREMENTS, NPART, RATIOS, table
from tests.reading.test_labelled_tables import zipped

TABLES = MEASUREMENTS | RATIOS


@pytest.fixture
def run(capsys):
    """Return a function that gives a command's rows, or None if it is refused, and its messages."""

    def run_command(*words):
        status = main([*map(str, words), "--json"])
        printed, said = capsys.readouterr()
        return json.loads(printed) if status == 0 else None, said

    return run_command


@pytest.fixture
def check(run, write):
    """Return a function that runs `qcm check` on one of `TABLES`, by its name."""

    def run_check(name, options=""):
        kind = "pbar_p" if name in RATIOS else "measurements"
        return run("check", write(TABLES[name], "t.yaml"), "--as", kind, *shlex.split(options))

    return run_check


def shown_command(said):
    """Return the arguments of the `qcm check` command that a refusal suggests."""
    return shlex.split(re.search(r"^  `qcm (check .*)`$", said, re.M)[1])


@pytest.mark.parametrize("name", TABLES)
def test_a_refusal_shows_a_command_that_works_and_a_hint_replaces_nothing(check, run, name):
    rows, said = check(name)
    if rows is None:
        rows, _ = run(*shown_command(said))
        assert rows
        return
    # A hint on the observable is meant to change the values.
    for hint in re.findall(r"(?:--given (?!'?observable)\w+=[^\s)]+ ?)+", said):
        followed, _ = check(name, hint)
        for before, after in zip(rows, followed, strict=True):
            stated = {key: value for key, value in before.items() if value is not None}
            stated.pop("centrality" if name == "middles" else "", None)
            assert stated.items() <= after.items(), hint


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("earlier scan", "", {"dataset": "BES-I"}),
        ("earlier scan", "--given dataset=BES-II", {"dataset": "BES-II"}),
        ("middles", "--given centrality=0-10%,10-20%", {"centrality": "10-20%"}),
        (
            "no energy",
            "--given energy=27,observable=C3/C2",
            {"particle": "antiproton", "n_part": 90},
        ),
        ("bare energy", "--given energy=54.4 --given pt_max=0.9,1.7", {"pt_max": 1.7}),
        (
            "nameless yield",
            "--given particle=Lambda",
            {"particle": "Lambda", "observable": "dN/dy"},
        ),
        (
            "nameless columns",
            "--column result --given 'observable=proton k2/k1' --given energy=9.2,62.4",
            {"particle": "proton", "observable": "k2/k1", "sqrt_s_nn_gev": 62.4, "error": 0.03},
        ),
        ("covariance", "--given 'observable=C11(p,k)/C2(k)'", {"particle": "net-proton"}),
        ("unreadable class", "--given centrality=10-20%", {"centrality": "10-20%"}),
        ("unreadable cut", "--given pt_max=2", {"pt_max": 2}),
        ("unreadable system", "--given system=Ru+Ru", {"system": "Ru+Ru"}),
        ("unclear particle", "--given particle=net-kaon", {"particle": "net-kaon"}),
        ("mu", "", {"observable": "C1"}),
        ("mu", "--column 1", {"observable": "C2/C1"}),
        ("estimator in brackets", "", {"centrality": "10-20%", "estimator": "RefMult3X"}),
        ("for each pair", "", {"value": 36, "error": 1.35}),
        ("pair in the text", "--given 'observable=dN/dy per participant pair'", {"value": 36}),
        ("sigma", "--given observable=C2", {"observable": "C2", "error": 0.03}),
        ("said in the text", "", {"particle": "pbar/p"}),
        ("misnamed qualifier", "", {"sqrt_s_nn_gev": 39, "n_part": 90}),
    ],
)
def test_the_last_point(check, name, options, expected):
    rows, said = check(name, options)
    expected = {"value": 0.8} | expected
    assert rows, said
    assert {key: rows[-1][key] for key in expected} == approx(expected)


def test_a_given_kappa_leaves_the_ordinary_cumulants_alone(check):
    rows, _ = check("kappa", "--given kappa=factorial")
    assert [row["observable"] for row in rows] == ["C3/C1", "C3/C1", "k3/k1", "k3/k1"]


def test_a_column_that_looks_like_an_error_can_be_given_an_observable(run, write):
    path = write("energy,sigma,error\n27,0.8,0.03\n")
    (row,), _ = run("check", path, "--as=measurements", "--column=sigma", "--given=observable=C2")
    assert (row["observable"], row["value"], row["error"]) == ("C2", 0.8, 0.03)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("model in the header", "These columns name a model"),
        ("kaons in the reaction", "particle=net-kaon"),
        ("kaons in the text", "particle=net-kaon"),
        ("bare energy", "--given pt_min=0.4,0.4 --given pt_max=0.9,1.7 --given energy=54.4"),
        ("significance", "'Significance' in"),
        ("for each pair, alone", "needs N_part"),
        ("radius", "nothing says that 'R' is p̄/p"),
        ("radius in a CSV", "nothing says that"),
        ("other ratio", "nothing says that"),
        ("protons' other ratio", "nothing says that"),
        ("pair, oddly", "'observable=dN/dy per participant pair'"),
        ("protons in the text", "--given particle=net-proton`"),
        ("feed-down", "--given particle=net-proton`"),
        ("class after its estimator", "--given centrality=20-30%"),
        ("mean", "--given observable=C1"),
    ],
)
def test_nothing_is_taken_for_what_it_is_not(check, name, cause):
    rows, said = check(name)
    assert rows is None and cause in said


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("model in the name", "a model's values (AMPT)"),
        ("model in the text", "a model's values (SMASH)"),
        ("momentum", "--given p_min=0.6 --given p_max=2.0"),
        ("unknown row", "line 3 is left out: unknown species 'Sigma'"),
        ("baseline", "a model's values (Poisson expectation)"),
        ("pair in the text", "'Per participant pair' (if that is what the column holds"),
        ("model in a later sentence", ""),
        ("beside a model", ""),
        ("both scans", ""),
    ],
)
def test_what_is_warned_of(check, name, warning):
    rows, said = check(name)
    assert [row["value"] for row in rows] == [0.7, 0.8]
    assert warning in said if warning else not said


@pytest.mark.parametrize(
    "content",
    [
        table("C2", CENTRAL, description="Deuteron cumulants"),
        table("K+ dN/dy/Npart", ("energy", "39 GeV"), against=NPART),
        table("K+ dN/dy per participant pair", AT_39, against=("centrality", ["0-5%", "5-10%"])),
    ],
)
def test_no_command_is_shown_that_would_go_against_the_table(run, write, content):
    rows, said = run("check", write(content, "t.yaml"), "--as", "measurements")
    assert rows is None and "This command" not in said


def test_one_end_of_a_range_does_not_end_its_warning(check):
    assert "--given p_min=0.6" in check("momentum", "--given p_max=2")[1]


def test_compare_fails_if_no_point_is_compared_and_shows_the_way_out(run, write):
    rows, said = run("compare", write(MEASUREMENTS["middles"], "t.yaml"), "--no-band")
    assert rows is None and "--given centrality=0-10%,10-20%" in said.splitlines()[-1]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("energy=19,6", "decimal points"),
        ("kappa=big", "kind of κ"),
        ("observable=C2 - 1", "cannot"),
    ],
)
def test_a_given_value_in_doubt_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        given_option(given)


def test_a_list_needs_one_value_for_each_row(check):
    assert "3 values, but the table has 2 rows" in check("middles", "--given n_part=9,8,7")[1]


RECORD = {
    "submission.yaml": "data_file: a.yaml\nname: UrQMD\n---\ndata_file: b.yaml\nname: Table 2",
    "a.yaml": table("net-proton C2", CENTRAL),
    "b.yaml": MEASUREMENTS["kappa"],
}


def test_a_records_folder_is_read_like_its_archive(run, write, tmp_path):
    for name, text in RECORD.items():
        write(text, f"record/{name}")
    archive = write(zipped(RECORD), "record.zip")
    for path in (tmp_path / "record", archive):
        rows, said = run("check", path, "--as", "measurements")
        assert rows is None
        assert re.search(r"#UrQMD: it holds a model's values.*\n.*#Table 2, line \d+: κ_n", said)
        assert shown_command(said)[1] == f"{path}#Table 2"
        assert len(run(*shown_command(said))[0]) == 4


def test_yoda_is_refused_by_name(run, write):
    yoda = "BEGIN YODA_ESTIMATE1D_V3 /REF/A/d01-x01-y01\nEND YODA_ESTIMATE1D_V3\n"
    for path in (write(yoda, "t.yoda"), write(zipped({"t.yoda": yoda}), "t.zip")):
        assert "Download the YAML" in run("check", path, "--as", "measurements")[1]
