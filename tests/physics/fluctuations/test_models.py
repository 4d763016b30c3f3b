import pytest

from qcm import InputError, Model
from qcm.base.numerics.monomials import monomials
from qcm.model.model import resolve
from qcm.physics.fluctuations.joint import central_moments, joint_cumulants
from qcm.physics.taylor.quark_system import QuarkSystem
from tests.exact import assert_cumulants


def test_the_papers_correlation_functions():
    system = QuarkSystem.at(resolve(Model(z=0.2)))
    moments = central_moments(joint_cumulants(system.fluctuations.law(system.means), 4), 4)
    found = dict(zip(map(tuple, monomials(6, 4).exponents.tolist()), moments, strict=True))
    u, d, s = map(float, system.means[:3])
    assert found[2, 0, 0, 0, 0, 0] == pytest.approx(u)
    assert found[3, 0, 0, 0, 0, 0] == pytest.approx(3 * u)
    assert found[4, 0, 0, 0, 0, 0] == pytest.approx(9 * u + 3 * u**2)
    assert found[2, 2, 0, 0, 0, 0] == pytest.approx(u * d)
    assert found[0, 0, 1, 0, 0, 1] == pytest.approx(s)
    assert found[0, 0, 2, 0, 0, 2] == pytest.approx(9 * s + 3 * s**2)
    assert found[1, 1, 0, 0, 0, 0] == 0


@pytest.mark.parametrize(("fraction", "limit"), [(1, "fixed"), (1e-9, "poisson")])
def test_limits_of_the_window(fraction, limit):
    window = Model(z=0.2, fluctuations="window", window_fraction=fraction).cumulants()
    assert_cumulants(window, Model(z=0.2, fluctuations=limit).cumulants().values, 1e-7)


def test_a_table_of_poisson_cumulants_is_the_poisson_model(write):
    flavours = ("u", "d", "s", "ubar", "dbar", "sbar")
    rows = [f"{' '.join([f] * n)},1,{f}" for f in flavours for n in range(2, 9)]
    table = write("\n".join(["flavours,value,times", *rows]))
    expected = Model(z=0.2, fluctuations="poisson", tie_strangeness=False).cumulants()
    assert_cumulants(Model(z=0.2, fluctuations=table).cumulants(), expected.values, 1e-7)


def test_a_covariance_reaches_the_net_baryon_variance(write):
    table = write("flavours,value,times\nu u,900,1\nubar ubar,0.18,x\nu ubar,450,\n")
    result = Model(z=0.2, fluctuations=table).cumulants("net-baryon", 2)
    assert result[2] == pytest.approx((900 + 900 - 2 * 450) / 9)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("u u,-1", "variance of u is negative"),
        ("u u u,1", "u has cumulants but no variance"),
        ("u u,1\nd d,1\nu d,2", "not positive semidefinite"),
        ("u u,1\nu u u u,-3", "no distribution has"),
        ("u,1000", "line 2: the means follow from x and z"),
        ("u d,1\nd u,1", "line 3: this cumulant is already on line 2"),
        ("u ubra,1", "did you mean 'ubar'"),
        ("u u,nan", "line 2: value must be a number"),
    ],
)
def test_inconsistent_tables_are_refused(write, rows, message):
    with pytest.raises(InputError, match=message):
        Model(z=0.2, fluctuations=write("flavours,value\n" + rows))
