"""A label that is composed of known parts, in any order, is parsed back into those parts."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qcm.reading.cells.label import Label
from qcm.reading.columns.label_parser import parse

PARTS = {
    "quantity": {
        "C4/C2": ["C4/C2", r"$C_{4}/C_{2}$", "κσ²", r"$\kappa\sigma^{2}$", "C₄/C₂", "c4_over_c2"],
        "C3/C1": ["Sσ³/M", "C3 / C1", r"$\frac{C_3}{C_1}$"],
        "C3/C2": ["Sσ", r"S$\sigma$"],
        "C1/C2": ["M/σ²"],
        "C1": ["C1", "$C_1$"],
        "k2/k1": ["k2/k1", "k_2/k_1"],
        "κ2/κ1": ["κ₂/κ₁", "K2/K1"],
        "C2/<p+pbar>": ["C2/<p+pbar>", r"$C_2/\langle p+\bar{p}\rangle$"],
        "dN/dy": ["dN/dy", "DN/DYRAP", "yield"],
    },
    "particle": {
        "net-proton": ["net-proton", "Net protons", "net p", "p-pbar"],
        "net-lambda": ["net-Λ", r"net-$\Lambda$", "NET-LAMBDA"],
        "net-kaon": ["net-kaon", "net-K"],
        "pbar": ["p̄", r"$\bar{p}$", "PBAR", "anti-proton", "#bar{p}", "pdg -2212"],
        "p": ["proton", "p"],
        "pi+": ["π⁺", r"$\pi^{+}$", "PI+"],
        "K0S": [r"$K^0_S$", "Ks"],
        "Xibar+": [r"$\overline{\Xi}^+$", "anti-Xi-"],
        "pbar/p": ["pbar/p", "p̄/p", "antiproton-to-proton"],
        "K-/K+": ["K⁻/K⁺", "ka-/ka+"],
    },
    "centrality": {
        "0-5%": ["0-5%", "0–5 %", r"0-5\%", "0%-5%", "top 5%", "00-05 pct", "centrality 0.0-5.0"],
        "70-80%": ["70 TO 80 PCT", "70-80% peripheral", "cent 70-80"],
    },
    "system": {
        "Au+Au": ["Au+Au", "AuAu", "AU AU", "Au-Au", "$^{197}$Au + $^{197}$Au"],
        "p+p": ["p+p", "pp"],
        "d+Au": ["d+Au", "dAu"],
        "Pb+Pb": ["Pb--Pb"],
    },
    "eta_max": {0.8: ["|η| < 0.8", "-0.8<eta<0.8", "Δη = 1.6", r"$|\eta|\leq 0.8$"]},
    "pt_max": {2.0: ["pT<2", "$p_{T}$ < 2000 MeV/c", "pt_max = 2.0"]},
    "scale": {Decimal("0.001"): ["x10^-3", "×10⁻³", "10**-3", r"$\times 10^{-3}$", "1e-3", "‰"]},
    "roles": {
        frozenset(["stat"]): ["stat", "Stat.", "statistical"],
        frozenset(["sys", "error"]): ["syst. error", "systematic uncertainty"],
        frozenset(["total", "sys"]): ["total systematic"],
        frozenset(["total"]): ["stat+sys", "total"],
    },
    "unplaced": {("foo",): ["foo"], ("run-II",): ["run-II"]},
}


@st.composite
def labels(draw):
    expected, words = {}, []
    for field in draw(st.lists(st.sampled_from(list(PARTS)), min_size=1, unique=True)):
        expected[field] = draw(st.sampled_from(list(PARTS[field])))
        word = draw(st.sampled_from(PARTS[field][expected[field]]))
        words.append(draw(st.sampled_from(["{}", "({})", "[{}]"])).format(word))
    return draw(st.sampled_from([" ", ", ", "; "])).join(words), Label(**expected)


@settings(derandomize=True, database=None, deadline=None, max_examples=1500)
@given(labels())
@pytest.mark.slow
def test_the_parts_come_back(case):
    text, expected = case
    assert parse(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "C4/C2 - 1",
        "1 - C4/C2",
        "2*C2",
        "log(pbar/p)",
        "(C3/C2)/Skellam",
        "(pbar/p)^2",
        "C4/C2 x 5",
        "p+pbar yield",
        "dN/dy/Npart",
        "C2 ratio",
        "C4/C2 0-5% 70-80%",
        "C4/C2 pbar net-proton",
        "C4/C2 deuterons",
        "pbar/p / 1000",
        "C4-C2",
    ],
)
def test_what_could_change_the_number_is_doubtful(text):
    assert parse(text).doubtful


def test_by_whom_it_was_measured_is_placed():
    assert parse("STAR data C4/C2") == Label("C4/C2")
