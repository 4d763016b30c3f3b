import pytest

from qcm import Model, fit_z
from qcm.studies.antibaryon_scan import antibaryon_scan
from qcm.studies.claims import counting, figures, printed_counting
from qcm.studies.claims.hadrons import hadron_claims
from qcm.studies.claims.verdict import APPROXIMATELY, FAILS, HOLDS
from qcm.studies.net_proton_scan import net_proton_scan
from qcm.studies.validation import Pull


def about(claims, words):
    (claim,) = (claim for claim in claims if words in claim.statement)
    return claim


def test_changing_an_input_changes_a_verdict():
    tied, untied = (figures.net_baryon_claims(Model(z=0, tie_strangeness=t)) for t in (True, False))
    assert (about(tied, "Sσ = z").verdict, about(untied, "Sσ = z").verdict) == (FAILS, HOLDS)
    poisson = figures.net_baryon_claims(Model(z=0, fluctuations="poisson"))
    assert (about(tied, "κσ² = 1").verdict, about(poisson, "κσ² = 1").verdict) == (HOLDS, FAILS)


def test_qcr_holds_and_a_misprint_would_be_noticed(monkeypatch):
    assert {claim.verdict for claim in counting.qcr_claims()} == {HOLDS}
    right = printed_counting.qcr_closed_form
    monkeypatch.setattr(printed_counting, "qcr_closed_form", lambda *n: right(*n) + (n[0] == 7))
    assert about(counting.qcr_claims(), "closed form").verdict == FAILS


def test_gqcr():
    claims = counting.gqcr_claims()
    recursion, first = about(claims, "ten-term"), about(claims, "Property 1")
    assert recursion.verdict == APPROXIMATELY
    assert recursion.computed.endswith("(0, 0, 0), (1, 0, 0), (2, 0, 0), (0, 1, 1)")
    assert first.computed.endswith("instead of 1")
    assert [c for c in claims if c.verdict != HOLDS] == [recursion, first, about(claims, "6x")]


def test_hadrons_and_decays():
    claims = hadron_claims()
    assert [c for c in claims if c.verdict == HOLDS] == [about(claims, "at most one counted")]


def test_fig1_and_fig2():
    assert about(figures.fig1_claims(antibaryon_scan()), "a = 3").verdict == HOLDS
    claims = figures.fig2_claims(net_proton_scan(0.45, 0.5), Model(z=0))
    assert about(claims, "tends to 1.5").verdict == HOLDS
    assert about(claims, "tends to −1/3").verdict == FAILS
    assert "at z = 0.30" in about(claims, "C3/C2 rises").computed


def test_fig3():
    ratios = {7.7: 0.0073, 19.6: 0.1216, 200: 0.77}
    claims = figures.fig3_claims(Model(z=0), {e: fit_z(r).z for e, r in ratios.items()}, [])
    assert "no minimum" in about(claims, "Converged, κσ² has a minimum").computed
    assert "its minimum is 0.37" in about(claims, "At order 4, κσ² has a minimum").computed
    assert about(claims, "can stop at fourth order").verdict == FAILS


@pytest.mark.parametrize(("pull", "verdict"), [(-2, HOLDS), (4, APPROXIMATELY), (-9, FAILS)])
def test_pulls(pull, verdict):
    row = Pull("qcr", 432, 0.2, 0.5, "all", "net-proton", 10, "C4", 1, 0.1, "", 1, 0)
    rows = [row._replace(expansion=e, pull=p) for e in ("4", "converged") for p in (1, pull)]
    assert [claim.verdict for claim in figures.simulation_claims(rows)] == [verdict] * 2
