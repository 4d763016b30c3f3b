"""Reading tables of cumulants, yields and participant numbers."""

import pytest

from qcm import InputError
from qcm.base.measured import Measurement
from qcm.reading.measured import read_cumulants, read_participants, read_yields

# test_labelled_tables.py checks what the reader says of a table.
pytestmark = pytest.mark.filterwarnings("ignore::qcm.InputWarning")

HEPDATA = r"""
independent_variables:
- {header: {name: SQRT(S)/NUCLEON, units: GEV}, values: [{value: 9}]}
dependent_variables:
- header: {name: '$\kappa\sigma^{2}$'}
  qualifiers: [{name: Centrality, value: 0-5%}]
  values: [{value: 0.7, errors: [{symerror: 0.1, label: stat}, {symerror: 0.2, label: sys}]}]
"""


@pytest.mark.parametrize(
    "content",
    [
        "energy,centrality,observable,value,stat,sys\n9,0-5%,C4/C2,0.7,0.1,0.2\n",
        "Energy;Centrality;κσ²;Stat.;Syst.\n9;0–5 %;0,7;0,1;0,2\n",
        "energy,C4/C2 0-5%\n9,0.7 ± 0.1 ± 0.2\n",
        "energy,C4/C2 0-5%\n9,0.7 ± 0.2 (sys) ± 0.1 (stat)\n",
        HEPDATA,
    ],
)
def test_cumulants_in_each_layout(write, content):
    expected = Measurement("mine", 9, "0-5%", "net-proton", "C4/C2", 0.7, 0.1, 0.2)
    assert read_cumulants(write(content, "mine.txt")) == [expected]


def test_each_column_keeps_its_own_errors(write):
    path = write("energy,C3/C2,C4/C2,C4/C2 error,C3/C2 error\n9,0.8,1.1,0.3,0.02\n")
    assert {m.observable: m.error for m in read_cumulants(path)} == {"C3/C2": 0.02, "C4/C2": 0.3}


def test_two_columns_for_one_cumulant_need_a_choice(write):
    path = write("energy,C4/C2 data,C4/C2 old\n9,0.7(1),0.9\n")
    with pytest.raises(InputError, match="with `column`"):
        read_cumulants(path)
    assert [m.value for m in read_cumulants(path, "data")] == [0.7]


def test_yields_and_participants(write):
    yields = read_yields(write("Energy\tSpecies\tdN/dy\n9\tproton\t50(5)\n"))
    assert yields == [Measurement("", 9, "", "p", "dN/dy", 50, 5, None)]
    (participants,) = read_participants(write("energy,Npart\n9,338\n"))
    assert (participants.sqrt_s_nn_gev, participants.value) == (9, 338)


@pytest.mark.parametrize(
    ("read", "content", "message"),
    [
        (read_cumulants, "energy,observable,value\n9,C4/C2,1\n9,κσ²,1", "line 3: duplicate C4/C2"),
        (read_cumulants, "energy,observable,value\n9,kurtosis,1", "line 2: unknown observable"),
        (read_cumulants, "energy,net-pion C4/C2\n9,1", "'net-pion' in .* is not understood"),
        (read_yields, "energy,particle,dndy\n9,p,50\n9,proton,51", "line 3: duplicate p at 9"),
        (read_yields, "energy,particle,dndy,error\n9,p,50,0", "line 2: dN/dy and its error"),
    ],
)
def test_refusals(write, read, content, message):
    with pytest.raises(InputError, match=message):
        read(write(content))
