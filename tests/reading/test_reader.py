"""The file formats, number formats and limits of the reader, tested on tables of p̄/p."""

import re
from pathlib import Path

import pytest

from qcm import InputError
from qcm.base.limits import MAX_ENERGIES, MAX_FILE_BYTES
from qcm.reading.ratios import read_pbar_p

# test_labelled_tables.py checks what the reader says of a table.
pytestmark = pytest.mark.filterwarnings("ignore::qcm.InputWarning")

DATA = Path(__file__).parents[1] / "data"
HEADER = "sqrt_s_nn_gev,ratio,error\n"
CLEAN = HEADER + "9,0.02,0.005\n15.5,0.1216,0.0104\n30,0.25,\n"
EXPECTED = [(9, 0.02, 0.005), (15.5, 0.1216, 0.0104), (30, 0.25, None)]

SAME_TABLE = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": "sqrt s NN  pbar/p  error\n  9  0.02  0.005\n 15.5  0.1216  0.0104\n30  0.25  -",
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": HEADER + '9,"0,02","0,005"\n"15,5","0,1216","0,0104"\n30,"0,25",\n',
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": "Énergies\nenergy;ratio\n9;0,02 ± 0,005\n15,5;0,1216 ± 0,0104\n30;0,25".encode(
        "cp1252"
    ),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "title and comments": "Ratios against energy, 2024\n\n# Au+Au\n" + CLEAN + "# the end\n",
    "commented header": "# " + CLEAN.replace(",", " "),
    "code fence": f"```csv\n{CLEAN}```\n",
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "spellings": CLEAN.replace(HEADER, "√s_NN (GeV), P̄/P , Uncertainty\n"),
    "TeX": CLEAN.replace(HEADER, r"$\sqrt{s_{NN}}$ [GeV],$\bar{p}/p$,Err" + "\n"),
    "other order": "error,ratio,energy\n,0.25,30\n0.005,0.02,9\n0.0104,0.1216,15.5\n",
    "plus-minus": "energy ratio\n9 0.02 ± 0.005\n15.5 0.1216 +/- 0.0104\n30 0.25\n",
    "concise": "energy,ratio\n9,2.0(5)e-2\n15.5,0.1216(104)\n30,0.25\n",
    "stat and sys": "energy,ratio,stat,sys\n9,0.02,0.003,0.004\n15.5,0.1216,0.0104,\n30,0.25,NA,-",
    "asymmetric": "energy,ratio\n9,0.02 +0.006 -0.004\n15.5,0.1216 ± 0.0104\n30,0.25\n",
    "percent": "energy,ratio,error\n9,0.02,25%\n15.5,12.16%,0.0104\n30,0.25\n",
    "units": "energy (TeV),ratio,error\n0.009,0.02,0.005\n15.5 GeV,0.1216,0.0104\n0.03,0.25,\n",
    "Markdown": "|energy|ratio|error|\n|-|-|-|\n|9|0.02|0.005|\n|15.5|0.1216|0.0104|\n|30|0.25||\n",
    "more columns": "energy,K-/K+,error,pbar/p,error,note\n9,.4,.1,.02,.005,a\n"
    "15.5,.5,.1,.1216,.0104,b\n30,.7,.1,.25,,c\n",
}


def assert_rows(rows, expected):
    assert [row[:3] for row in rows] == [pytest.approx(row) for row in expected]


@pytest.mark.parametrize("content", SAME_TABLE.values(), ids=SAME_TABLE)
def test_each_spelling_gives_the_clean_table(write, content):
    assert_rows(read_pbar_p(write(content)), EXPECTED)


@pytest.mark.parametrize("name", ["hepdata_ratios.yaml", "hepdata_ratios.csv"])
def test_hepdata(name):
    assert_rows(read_pbar_p(DATA / name), [(9, 0.02, 0.005), (30, 0.25, 0.05)])
    assert read_pbar_p(DATA / name, "2") == read_pbar_p(DATA / name)
    for choice in ("1", "k-/k+"):
        with pytest.raises(InputError, match=r"this is K-/K\+ ratio, not p̄/p"):
            read_pbar_p(DATA / name, choice)


def test_an_ambiguous_column_lists_the_candidates(write):
    path = write("energy,pbar/p central,pbar/p peripheral\n9,0.02,0.03\n")
    with pytest.raises(InputError, match=r"(?s)`column`.*1: 'pbar/p central'.*2: 'pbar/p periph"):
        read_pbar_p(path)
    assert read_pbar_p(path, "periph")[0].ratio == 0.03


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "9.0,0.03,\n", "line 5: duplicate energy 9 GeV: it is already on line 2"),
        (HEADER + "7,7,0,0073,0,0006\n", "line 2: the header has 3 cells, this line 6"),
        (CLEAN + "#DIV/0!,0.3,\n", "line 5: '#DIV/0!' is not a finite number"),
        (CLEAN + "#N/A,0.3,\n", "line 5: '#N/A' is not a finite number"),
        (CLEAN + "40,0.3\0,\n", "is not a text file"),
        ("energy;ratio\n2,760;0.9\n", "line 2: '2,760' could be 2760 or 2.7600"),
        (HEADER + "9,inf,\n", "line 2: 'inf' is not a finite number"),
        (HEADER + "9,1e999,\n", "line 2: '1e999' is not a finite number"),
        (HEADER + "9,NaN,\n", "line 2: ratio must be a number"),
        (HEADER + "9,,0.1\n", "line 2: ratio must be a number"),
        (HEADER + "9,0.O2,\n", "line 2: '0.O2' is not a finite number"),
        (HEADER + "-9,0.02,\n", "line 2: the energy in GeV must be between"),
        (HEADER + "9,0.02,-0.1\n", "line 2: error must not be negative"),
        (HEADER + "9,0.02(1),0.1\n", "line 2: an error is given both"),
        (HEADER + '9,"0.02,\n', "line 2: a quotation mark is never closed"),
        ("energy,ratio,eror\n9,0.02,0.1\n", "line 1: is 'eror' the error of 'ratio'?"),
        ("energy,first,second\n9,50,3\n", "cannot tell which column is p̄/p"),
        ("E lab,ratio\n40,0.01\n", "line 1: 'E lab' looks like a fixed-target beam energy"),
        ("9,0.02,0.005\n", "line 1: numbers come before any header"),
        (HEADER, "line 1: the header has no rows"),
        ("", "it is empty"),
        (b"PK\x03\x04spreadsheet", "is not a text file"),
        ("dependent_variables: !!python/object/apply:print [1]\n", "line 1: the tag"),
        ("dependent_variables: [\n", "not valid YAML"),
    ],
)
def test_what_is_unclear_is_refused_with_file_line_and_cause(write, content, message):
    path = write(content)
    with pytest.raises(InputError, match=f"^{re.escape(str(path))}.*{re.escape(message)}"):
        read_pbar_p(path)


def test_limits(write):
    with pytest.raises(InputError, match="larger than the limit"):
        read_pbar_p(write(CLEAN + "#" * MAX_FILE_BYTES))
    with pytest.raises(InputError, match=f"the limit is 1 to {MAX_ENERGIES}"):
        read_pbar_p(write(HEADER + "".join(f"{n + 1},0.5,\n" for n in range(MAX_ENERGIES + 1))))


def test_yaml_aliases_cannot_exhaust_memory(write):
    levels = [f"l{n}: &l{n} [{', '.join([f'*l{n - 1}'] * 9)}]" for n in range(1, 12)]
    with pytest.raises(InputError, match="too much data"):
        read_pbar_p(write("\n".join(["l0: &l0 [a]", *levels, "dependent_variables: []"])))
