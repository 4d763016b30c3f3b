"""Random tables are read back correctly, and damaged ones are read or refused with their name."""

from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from qcm import InputError
from qcm.reading.measured import read_cumulants, read_yields
from qcm.reading.model_tables import read_decay_table, read_quark_cumulants
from qcm.reading.ratios import read_pbar_p
from tests.reading.test_reader import DATA, SAME_TABLE, assert_rows

# test_labelled_tables.py checks what the reader says of a table.
pytestmark = pytest.mark.filterwarnings("ignore::qcm.InputWarning")

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=400,
    suppress_health_check=list(HealthCheck),
)
ratios = st.decimals("0.0001", "0.9999", places=4)
tables = st.dictionaries(
    st.decimals("1", "999", places=2), st.tuples(ratios, st.none() | ratios), min_size=1, max_size=6
)


@seeded
@given(
    table=tables,
    separator=st.sampled_from([",", ", ", ";", "\t", " ", "   "]),
    comma=st.booleans(),
    error_form=st.sampled_from(["column", "{} ± {}", "{}+-{}", "concise"]),
    names=st.sampled_from([("energy", "ratio", "error"), ("SQRT_S_NN", "pbar/p", "Unc.")]),
    preamble=st.sampled_from(["", "# note, with 2 numbers: 1\n", "Run 21 results\n\n"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"]),
)
def test_any_way_of_writing_a_table_reads_back(
    write, table, separator, comma, error_form, names, preamble, line_end, encoding
):
    def cells(energy, ratio, error):
        if error_form == "column":
            return [energy, ratio, error or ""]
        if error is None:
            return [energy, ratio]
        if error_form == "concise":
            return [energy, f"{ratio}({int(error * 10_000)})"]
        return [energy, error_form.format(ratio, error)]

    mark = "," if comma and "," not in separator else "."
    rows = [[str(c).replace(".", mark) for c in cells(e, *rest)] for e, rest in table.items()]
    lines = [names[: len(rows[0])], *rows]
    text = preamble + line_end.join(separator.join(line) for line in lines)
    expected = [(float(e), float(r), d and float(d)) for e, (r, d) in sorted(table.items())]
    assert_rows(read_pbar_p(write(text.encode(encoding))), expected)


@seeded
@given(st.integers(1, 999), st.integers(0, 999), st.sampled_from(".,"), st.sampled_from(".,"))
def test_a_possible_thousands_mark_is_read_only_if_the_table_settles_it(
    write, whole, rest, mark, other_mark
):
    path = write(f"energy;ratio\n{whole}{mark}{rest:03};0{other_mark}5\n")
    if mark == other_mark:
        assert read_pbar_p(path)[0].sqrt_s_nn_gev == float(whole + Decimal(rest) / 1000)
    else:
        with pytest.raises(InputError, match="could be"):
            read_pbar_p(path)


SAMPLES = [
    *((read_pbar_p, text) for text in SAME_TABLE.values() if isinstance(text, str)),
    *((read_pbar_p, path.read_text()) for path in sorted(DATA.glob("hepdata_ratios.*"))),
    (read_cumulants, "energy,C4/C2,stat,sys,C3/C2,error\n9,1.1,0.1,0.2,0.8,0.1\n"),
    (read_cumulants, "energy,observable,value,error\n9,C4/C2,1.1,0.1\n"),
    (read_yields, "energy,particle,dndy,error\n9,pi+,90,8\n"),
    (read_decay_table, "parent,daughters,fraction,force\nLambda,p pi-,1,weak\n"),
    (read_quark_cumulants, "flavours,value,times\nu u,1,u\n"),
]
noise = st.text(' \t\n,;.|"#:-+±()[]{}%e019*&!\\\0', max_size=4) | st.text(max_size=3)


@settings(seeded, max_examples=1000)
@given(st.sampled_from(SAMPLES), st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), noise)))
@pytest.mark.thorough
def test_a_damaged_file_is_read_or_refused_by_name(write, sample, edits):
    read, text = sample
    for where, removed, inserted in edits[:3]:
        start = int(where * len(text))
        text = text[:start] + inserted + text[start + removed :]
    path = write(text)
    try:
        assert read(path)
    except InputError as error:
        assert str(error).startswith(str(path))
