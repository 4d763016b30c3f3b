"""Free text sets a condition only if every word is understood, and `given` settles the rest."""

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import qcm
from qcm import InputError, InputWarning
from qcm.api.given import given_option
from qcm.base.cuts import Cuts
from qcm.cli import main
from qcm.reading.measured import read_cumulants
from qcm.reading.ratios import read_pbar_p
from tests.pipeline.planning import campaign
from tests.reading.test_labelled_tables import hepdata, with_warnings

TITLE = "# net protons in 10-20% Au+Au, |y| < 0.3\n"
BARE = "energy,C3/C2,error\n12,0.5,0.1\n"


def read(path, *given):
    """Return a table's points under the given conditions, and the text of the warnings."""
    return with_warnings(lambda file: read_cumulants(file, given=given_option(given)), path)


@pytest.mark.parametrize(
    ("text", "quote"),
    [
        ("the TOF is needed above pT > 0.9", '"pt_min": "0.9"'),
        ("classes by RefMult2, |eta| < 1", "'|eta| < 1'"),
        ("centrality in |eta| < 1", "'centrality in |eta| < 1' (`qcm"),
        ("tracks need a TOF hit, p > 0.7 GeV", "'p > 0.7 GeV'"),
        ("without the efficiency correction", "'without the efficiency correction'"),
        ("all points shifted by 0.1", "shifted"),
        ("values x 100", "x 100"),
        ("C_n stands for factorial cumulants", "factorial"),
        ("unlike in the 30-40% class", "30-40%"),
    ],
)
def test_a_clause_that_is_not_understood_sets_nothing_and_is_quoted(write, text, quote):
    (point,), said = read(write(f"{TITLE}# {text}\n{BARE}"))
    assert (point.particle, point.centrality, point.cuts.plain) == (
        "net-proton",
        "10-20%",
        Cuts(0.3),
    )
    assert quote in said and said.count("sets nothing") == 1


@pytest.mark.parametrize(
    "text",
    ["Thanks to the operators. Drawn on 3 May", "Fig. 2: Energy dependence of higher moments"],
)
def test_a_title_or_a_credit_needs_no_warning(write, text):
    assert not read(write(f"# {text}\n{TITLE}{BARE}"))[1]


@pytest.mark.parametrize(
    ("text", "given"),
    [("0-5%, Xi decays removed", "particle=p"), ("protons, except for 70~80%", "centrality=0-5%")],
)
def test_no_default_is_taken_against_such_a_clause(write, text, given):
    path = write(f"# {text}\n{BARE}")
    with pytest.raises(InputError, match=f"may name the {given.partition('=')[0]}.*given="):
        read_cumulants(path)
    (point,), said = read(path, given)
    assert (point.particle, point.centrality, said) == ("proton", "0-5%", "")


def test_what_is_given_replaces_what_the_table_states_and_ends_the_warning(write):
    path = write(f"{TITLE}# TOF needed for p > 0.7 GeV\n{BARE}")
    (point,), said = read(path, "energy=2.76 TeV", "p-min=none,system=PbPb", "y_max=0.2")
    assert (point.sqrt_s_nn_gev, point.system, point.cuts.plain) == (2760, "Pb+Pb", Cuts(0.2))
    assert not said


@pytest.mark.parametrize("given", ["energy", "energy=high", "colour=red", "y_max=1,y_max=2"])
def test_a_bad_condition_is_refused(given):
    with pytest.raises(InputError):
        given_option(given)


def test_commands_the_api_and_the_config_take_a_given_energy(write, capsys):
    path = write(TITLE + "centrality,C3/C2,error\n10-20%,0.5,0.1\n")
    assert main(["check", str(path), "--as", "measurements"]) == 2
    assert "--given energy=" in capsys.readouterr().err
    assert main(["compare", str(path), "--given", "energy=27"]) == 0
    assert qcm.compare(path, given={"energy": 27}).sqrt_s_nn_gev[0] == 27
    with pytest.warns(InputWarning, match="curves beside"):
        assert (
            campaign(measurements=path, given={"energy": "27"}).user_measurements[0].sqrt_s_nn_gev
            == 27
        )


@pytest.mark.parametrize(
    "content",
    [
        "# AuAu @ 9.2 GeV\ncent C2 stat\n0-5% 3 1\n# √s_NN = 27 GeV\n0-5% 4 1\n",
        "# C2\ncentrality;9.2 GeV;stat;27 GeV;stat\n0-5%;3;1;4;1\n",
        "# C2\nenergy,0-5%,stat\n9.2,3,1\n27,4,1\n",
    ],
)
def test_conditions_may_stand_anywhere(write, content):
    points, said = read(write("# net-kaon\n" + content))
    found = [(p.sqrt_s_nn_gev, p.centrality, p.observable, p.value, p.error) for p in points]
    assert (found, said) == ([(9.2, "0-5%", "C2", 3, 1), (27, "0-5%", "C2", 4, 1)], "")


@pytest.mark.parametrize("text", ["at 7.7, 27 GeV", "7.7-27 GeV", "E_lab = 40 GeV", "40 A GeV"])
def test_an_energy_in_doubt_is_not_taken(write, text):
    with pytest.raises(InputError, match="no energy is stated"):
        read_cumulants(write(f"# {text}\n{TITLE}C2,stat\n3,1\n"))


def test_sheets_that_are_named_by_their_energies_are_one_table(tmp_path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, value in (("9.2 GeV", 3), ("27 GeV", 4)):
        sheet = book.create_sheet(name)
        sheet.append(["centrality", "p C2 RefMult3"])
        sheet.append(["0-5%", value])
    book.save(tmp_path / "a.xlsx")
    found = [(p.sqrt_s_nn_gev, p.value, p.estimator) for p in read_cumulants(tmp_path / "a.xlsx")]
    assert found == [(9.2, 3, "RefMult3"), (27, 4, "RefMult3")]


def test_compare_takes_the_class_nearest_to_n_part():
    table = pd.DataFrame({"energy": 27, "Npart": [350, 150], "net-proton C1 |y|<0.5": 1})
    with pytest.warns(InputWarning, match="0-5% for 350, 20-30% for 150"):
        found = qcm.compare(table)
    assert (list(found.centrality), list(found.n_part)) == (["0-5%", "20-30%"], [350, 150])


@pytest.mark.parametrize(
    ("products", "particle"),
    [("(PBAR P X)", "net-proton"), ("K- K+ X", "net-kaon"), ("CHARGED X", "net-charge")],
)
def test_a_particle_beside_its_antiparticle_is_neither(write, products, particle):
    (point,), said = read(write(hepdata("C2", [("RE", f"PB PB --> {products}")])))
    assert (point.particle, point.system) == (particle, "Pb+Pb") and "does not say net" in said


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("energy,C2,stat (jackknife),stat (delta)\n12,3,0.1,0.1", "may be the same error"),
        ("energy,C2,stat,sys lower,sys upper\n12,3,0.1,2.8,3.3", "a band's edge"),
        ("energy,centrality,C2\n12,1,3\n12,2,4", "numbers of bins"),
        (hepdata("dN/dy", [("RE", "PB PB --> P PBAR X")]), "cannot tell"),
    ],
)
def test_columns_in_doubt_are_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_cumulants(write(content))


def test_columns_that_may_be_misread_are_named(write):
    assert "their sum" in read(write(TITLE + "energy,C2,stat,syst,syst_eff\n12,3,1,2,2"))[1]
    (point,), said = read(write(TITLE + "energy,C2/Skellam,HRG C3/C2\n12,0.9,0.7"))
    assert point.observable == "C2/<p+pbar>" and "'HRG C3/C2'" in said
    (ratio,), said = with_warnings(read_pbar_p, write("energy,pbar/p,error\n12,20%,5%"))
    assert ratio.error == approx(0.01) and "percentage points" in said
