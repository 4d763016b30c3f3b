import pytest

from qcm import InputError, Model
from qcm.base.paths import BUNDLE
from qcm.reading.model_tables import default_decay_table, read_decay_table
from qcm.reading.pdg.ground import decay_table_from_pdg

HEADER = "parent,daughters,fraction,force\n"


def fraction(parent, *daughters):
    channels = default_decay_table().at_stage("all")[parent]
    return sum(c.fraction for c in channels if sorted(c.daughters) == sorted(daughters))


def test_the_shipped_table_is_what_the_pdg_package_gives():
    assert decay_table_from_pdg() == (BUNDLE / "resources/decays.csv").read_text(encoding="utf-8")


def test_the_fractions_that_matter_for_protons():
    assert fraction("Lambda", "p", "pi-") == pytest.approx(0.641, abs=0.001)
    assert fraction("Sigma+", "p", "pi0") == pytest.approx(0.5147, abs=0.001)
    assert fraction("Delta+", "p", "pi0") == pytest.approx(2 / 3, abs=1e-6)
    assert fraction("Lambdabar", "pbar", "pi+") == fraction("Lambda", "p", "pi-")


def test_stages():
    strong, every = (set(default_decay_table().at_stage(stage)) for stage in ("strong", "all"))
    assert {"Sigma0", "Delta++", "rho0", "eta"} <= strong
    assert {"Lambda", "Xibar+", "Omega-", "K0S"} <= every - strong
    assert not {"p", "n", "K+", "pi+", "K0L"} & every


def test_an_edited_table_changes_the_feed_down(write):
    table = write(HEADER + "Lambda,p pi-,25%,weak\nLambda,n pi0,0.75,weak\n")
    primary = Model(z=0.2, decays="none").yields()
    protons = Model(z=0.2, decay_table=table).cumulants("p", 1)[1]
    assert protons == pytest.approx(primary["p"] + 0.25 * primary["Lambda"])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Lambda,p pi0,1,weak", "line 2: Lambda -> p pi0 does not conserve charge"),
        ("Lambda,pi+ pi-,1,weak", "does not conserve baryon number"),
        ("Lambda,p pi-,1,strong", "does not conserve strangeness"),
        ("Lambda,p pi-,0.6,weak\nLambda,n pi0,0.3,weak", "Lambda add up to 0.9"),
        ("Lambda,p pi-,64.1,weak", "between 0 and 1"),
        ("Lambda,p pi-,0.5,weak\nLambda,pi- p,0.5,weak", "listed twice"),
        ("Lambda,Sigma0 gamma,1,strong\nSigma0,Lambda gamma,1,strong", "form a loop"),
        ("Lamda,p pi-,1,weak", "did you mean"),
    ],
)
def test_unphysical_tables_are_refused(write, rows, message):
    with pytest.raises(InputError, match=message):
        read_decay_table(write(HEADER + rows))
