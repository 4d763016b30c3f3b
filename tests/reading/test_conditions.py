"""What a file says of its particle, centrality, system and cuts is kept, or the file is refused."""

import warnings

import pytest

from qcm import InputError
from qcm.base.cuts import Cuts
from qcm.reading.measured import read_cumulants
from qcm.reading.ratios import read_pbar_p
from tests.reading.test_labelled_tables import hepdata, with_warnings, zipped

pytestmark = pytest.mark.filterwarnings("ignore::qcm.InputWarning")
BARE = "energy,C3/C2,error\n12,0.5,0.1\n"


@pytest.mark.parametrize(
    ("text", "cuts"),
    [
        ("|y| < 0.3", {"y_max": 0.3}),
        ("abs(y)<=0.3", {"y_max": 0.3}),
        ("-0.3 < y < 0.3", {"y_max": 0.3}),
        (r"$|y_{cm}| < 0.3$", {"y_max": 0.3}),
        ("Δy = 0.6", {"y_max": 0.3}),
        ("−0.5 < y < 0", {"y_max": 0, "y_min": -0.5}),
        ("y = 2.9", {"y_max": 2.9, "y_min": 2.9}),
        ("rapidity from -0.2 to 0.4", {"y_max": 0.4, "y_min": -0.2}),
        ("y in [-0.2, 0.4]", {"y_max": 0.4, "y_min": -0.2}),
        ("pT 0.2-1.6 GeV/c", {"pt_min": 0.2, "pt_max": 1.6}),
        ("0.2 < p_T (GeV/c) < 1.6", {"pt_min": 0.2, "pt_max": 1.6}),
        ("200 < pt < 1600 MeV", {"pt_min": 0.2, "pt_max": 1.6}),
        ("pT > 0.2", {"pt_min": 0.2}),
        ("|η|<0.8 and 0.6<p<1.5 GeV/c", {"eta_max": 0.8, "p_min": 0.6, "p_max": 1.5}),
    ],
)
@pytest.mark.parametrize(
    "layout",
    [
        'energy,"C3/C2 {}",error\n12,0.5,0.1',
        'energy,acceptance,C3/C2\n12,"{}",0.5',
        'energy,C3/C2,remark\n12,0.5,"taken with {}"',
        "# Measured within {}.\n" + BARE,
        BARE + "# all for {}",
    ],
)
def test_cuts_in_any_spelling_and_place(write, text, cuts, layout):
    (point,) = read_cumulants(write(layout.replace("{}", text)))
    assert point.cuts.plain == Cuts(**cuts)


@pytest.mark.parametrize(
    ("content", "cuts"),
    [
        ("energy,ymax,pT min,pT max [MeV],C2\n12,0.2,0.4,800,3", Cuts(0.2, None, None, 0.4, 0.8)),
        ("energy,delta_eta,p_max,C2\n12,1.6,2,3", Cuts(eta_max=0.8, p_max=2)),
        ("energy;|y|<;C2\n12;0,2;3", Cuts(0.2)),
        ("# pT > 0.4 GeV\nenergy,pt_max,C2\n12,1.2,3", Cuts(pt_min=0.4, pt_max=1.2)),
        (
            hepdata("C2", [("YRAP", "-0.2 TO 0.2"), ("PT [GEV]", "0.4 - 2")]),
            Cuts(0.2, None, None, 0.4, 2),
        ),
        (
            hepdata("C2", [("ABS(ETARAP)", "< 0.8"), ("P", "0.6-1.5 GeV")]),
            Cuts(eta_max=0.8, p_min=0.6, p_max=1.5),
        ),
        ("#: name: T\n#: RE,PB PB --> X\n#: ABS(YRAP),< 0.2\nSQRT(S) [GEV],C2\n12,3", Cuts(0.2)),
        ("# the fit has p < 0.05, y = a + b\n" + BARE, Cuts()),
    ],
)
def test_cuts_from_columns_and_qualifiers(write, content, cuts):
    assert read_cumulants(write(content))[0].cuts.plain == cuts


def test_points_under_other_conditions_are_no_duplicates(write):
    rows = ["Au+Au,0.1,1", "Au+Au,0.5,2", "Zr Zr,0.5,3"]
    path = write("energy,system,y_max,C2\n" + "".join(f"200,{row}\n" for row in rows))
    found = [(p.system, p.cuts.y_max, p.value) for p in read_cumulants(path)]
    assert found == [("Au+Au", 0.1, 1), ("Au+Au", 0.5, 2), ("Zr+Zr", 0.5, 3)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Net Λ in Pb–Pb, centrality 10–20 %\n" + BARE, ("net-lambda", "10-20%", "Pb+Pb")),
        ("% Antiproton cumulants, top 10%, UU\n" + BARE, ("antiproton", "0-10%", "U+U")),
        ("// net protons, from protons and antiprotons\n" + BARE, ("net-proton", "", "")),
        ("# systematic errors are 3-8%\n" + BARE, ("net-proton", "", "")),
        ("# minimum bias\n" + BARE, ("net-proton", "minimum bias", "")),
        (BARE + "# Table 2: K+ in p+Pb", ("K+", "", "p+Pb")),
        ("energy,kind,C2\n12,K-,3", ("K-", "", "")),
        ("energy C2\n12 3 # net-charge, 40-50%", ("net-charge", "40-50%", "")),
        ("# net-kaon, Xe+Xe\n" + hepdata("C2"), ("net-kaon", "", "Xe+Xe")),
        (hepdata("C2", [("comment", "our net-kaon sample")]), ("net-kaon", "", "")),
        (
            "#: description: Moments\nof net kaons\n#: keyword reactions: CU CU --> P X\n"
            "SQRT(S),C2\n12,3",
            ("net-kaon", "", "Cu+Cu"),
        ),
        (
            zipped(
                {
                    "submission.yaml": "data_file: t.yaml\ndescription: net-charge for 5-10%\n"
                    "keywords: [{name: reactions, values: [AU AU --> PI+ X]}]",
                    "t.yaml": hepdata("C2"),
                }
            ),
            ("net-charge", "5-10%", "Au+Au"),
        ),
    ],
)
def test_free_text_takes_the_place_of_a_default(write, content, expected):
    (point,) = read_cumulants(write(content))
    assert (point.particle, point.centrality, point.system) == expected


def test_each_section_has_its_own_heading(write):
    text = "# net-kaon, 0-5% and 60-80%\nenergy C2\n# 0-5%\n12 1\n# 9,0.3\n13 2\n# 60-80%\n12 3\n"
    found = [(p.particle, p.centrality, p.value) for p in read_cumulants(write(text))]
    assert found == [("net-kaon", "0-5%", 1), ("net-kaon", "0-5%", 2), ("net-kaon", "60-80%", 3)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "# net kaons and net protons\n" + BARE,
            "'net-kaon' and 'net-proton'.*column called particle",
        ),
        ("# pion fluctuations\n" + BARE, "names 'pion'"),
        ("# 0-5% against 70-80%\n" + BARE, "column called centrality"),
        ("# Au+Au and p+p\n" + BARE, "column called system"),
        ("# |y|<0.5 and |y|<0.1\n" + BARE, "column called acceptance"),
        ("# at forward rapidity\n" + BARE, "'forward rapidity'"),
        ("# 2 < eta < 3\n" + BARE, "rapidity cut of this point is unclear"),
        ("energy,C2 mT<1\n12,3", "'mT<1' in .* is not understood"),
        ("energy,system,C2\n12,isobars,3", "cannot read the collision system"),
        ("energy,cuts,C2\n12,standard,3", "cannot read the cuts"),
        (BARE + "# 70-80%\n13,0.5,0.1", "line 2: other points state their centrality"),
        ("energy,centrality,C2\n12,0-5%,3\n13,,4", "line 3: the column 'centrality' is blank"),
        ("energy,pt_max,C2\n12,2,3\n13,,4", "'pt_max' is blank.*`none`"),
        ("energy,κ₃/κ₁\n12,3", "k3/k1 for factorial ones and C3/C1 for ordinary"),
        ("energy,K4/K2\n12,3", "k4/k2 for factorial"),
        ("energy,C1,σ\n12,3,2", "its error or the distribution's width"),
        ("energy,R_32\n12,3", "Give it a name such as C4/C2"),
    ],
)
def test_what_is_unclear_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_cumulants(write(content))


@pytest.mark.parametrize(
    ("content", "observable"),
    [
        ("energy,k3/k1\n12,3", "k3/k1"),
        ("energy,factorial κ3/κ1\n12,3", "k3/k1"),
        ("energy,factorial C3/C1\n12,3", "k3/k1"),
        ("# Cumulants and factorial cumulants\nenergy,κ3/κ1\n12,3", "k3/k1"),
        ("# Cumulants and factorial cumulants\nenergy,C3/C1\n12,3", "C3/C1"),
        ("# ordinary cumulants\nenergy,κ3/κ1\n12,3", "C3/C1"),
        ("energy,κ2(p−p̄)/⟨p+p̄⟩\n12,3", "C2/<p+pbar>"),
    ],
)
def test_which_cumulants_are_meant(write, content, observable):
    assert read_cumulants(write(content))[0].observable == observable


def test_the_user_can_settle_the_centrality(write):
    assert (
        read_cumulants(write("# 0-5%, unlike 5-10%\n" + BARE), None, "0-5%")[0].centrality == "0-5%"
    )


def test_a_ratio_of_other_particles_is_not_taken_for_antiprotons(write):
    with pytest.raises(InputError, match=r"this is K-/K\+"):
        read_pbar_p(write("# K-/K+\nenergy,ratio\n12,0.5"))
    with warnings.catch_warnings(action="error"):
        assert read_pbar_p(write("# antiprotons over protons, AuAu\nenergy,ratio\n12,0.5"))


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("# 30-40%\nenergy,centrality,p C2\n12,0-5%,3", "names '30-40%', but the table's own 0-5%"),
        ("energy,p C2 0-5%,stat,sys\n12,3,,0.1", "no statistical error"),
        (
            "energy,p C2 0-5%,stat,sys\n12,3,0.1,0.1\n13,3,0.1,",
            "only some points have a systematic",
        ),
        ("energy,p C2 0-5%,stat,sys\n12,3,0.1,", ""),
        ("# net protons in 0-5% Au+Au, |y|<0.5\n" + BARE, ""),
    ],
)
def test_what_is_said_and_what_is_not(write, content, note):
    _, said = with_warnings(read_cumulants, write(content))
    assert note in said if note else not said


@pytest.mark.parametrize(
    "content",
    [
        "# energy (GeV)  C3/C2  total error\n1.2e+01 5.0e-01 1.0e-01",
        "energy C3/C2 ex ey\n12 0.5 0 0.1",
        "\\begin{tabular}{cc}\\toprule\n$\\sqrt{s}$ & $C_3/C_2$ \\\\ \\midrule\n"
        "12 & $0.5 \\pm 0.1$ \\\\ % checked\n\\bottomrule\n\\end{tabular}",
    ],
)
def test_what_numpy_root_and_latex_write(write, content):
    (point,) = read_cumulants(write(content))
    assert (point.sqrt_s_nn_gev, point.observable, point.value, point.error) == (
        12,
        "C3/C2",
        0.5,
        0.1,
    )
