from qcm.studies import findings
from qcm.studies.claims.report import OURS, PAPER, Verdict
from qcm.studies.claims.verdict import EVERY_CASE, FAILS, HOLDS
from qcm.studies.comparison.chi_squared import ChiSquared


def test_slips_are_told_apart_from_results():
    rows = [
        Verdict(part, "", "", "", criterion, verdict)
        for part, criterion, verdict in (
            (PAPER, EVERY_CASE, HOLDS),
            (PAPER, EVERY_CASE, FAILS),
            (PAPER, EVERY_CASE, FAILS),
            (PAPER, "size ≤ 1", FAILS),
            (OURS, EVERY_CASE, FAILS),
        )
    ]
    assert "2 are slips in printed formulas and 1 is a result that" in findings.statements(rows)[0]


def test_the_best_model_is_the_one_with_the_least_chi2_and_its_misses_are_named():
    rows = [
        ChiSquared("proton", ratio, model, "STAR 2025", "0-5%", "all", 11, chi2, chi2, True)
        for model, values in (("a", (90, 90)), ("b", (100, 12)))
        for ratio, chi2 in zip(("k2/k1", "k3/k1"), values, strict=True)
    ]
    (text,) = findings.best_model(rows)
    assert "'b'" in text and "describes proton κ₃/κ₁" in text and "misses proton κ₂/κ₁" in text
