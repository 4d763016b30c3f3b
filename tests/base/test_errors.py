from dataclasses import replace

import pytest

import qcm


@pytest.mark.parametrize(
    "call",
    [
        lambda _: qcm.Model(z=0.2, expansion=2).cumulants(),
        lambda _: qcm.scan(z=0.2, x=[10, 3000]),
        lambda _: qcm.simulate(qcm.Model(z=0.2, x=100), events=10),
        lambda table: qcm.infer(table, "z", x=1000),
        lambda _: replace(qcm.Model(z=0.2), x=40).cumulants(),
    ],
)
def test_a_warning_names_the_callers_line(call, write):
    table = write("energy,C1,error\n20,40,1\n")
    with pytest.warns(UserWarning) as caught:
        call(table)
    assert {(w.filename, w.lineno) for w in caught} == {(__file__, call.__code__.co_firstlineno)}


def test_a_warning_reaches_a_snakefile():
    with pytest.warns(qcm.ConvergenceWarning):
        eval("model.cumulants()", {"__name__": None, "model": qcm.Model(z=0.2, expansion=2)})
