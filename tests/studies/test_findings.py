import pandas as pd

from qcm.studies import findings
from qcm.studies.claims.page import counted_verdicts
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
    assert "2 are slips in printed formulas and 1 is a result that" in counted_verdicts(rows)


def ranked(**models):
    """Return the ranking's text for models given as (points, χ² of each of three ratios).

    All models are fitted to the first ratio, and only the model `b` to the second.
    """
    rows = [
        ChiSquared("proton", ratio, model, "STAR 2025", "0-5%", "all", points, chi2, chi2, fitted)
        for model, (points, *values) in models.items()
        for ratio, chi2, fitted in zip(
            ("k2/k1", "k3/k1", "k4/k1"), values, (True, model == "b", False), strict=True
        )
    ]
    return findings.best_model(rows)[0]


def test_models_are_ranked_on_the_points_that_none_is_fitted_to():
    text = ranked(a=(11, 12, 400, 13), b=(11, 12, 10, 20))
    assert "On the 11 of" in text and "13 for 'a' and 20 for 'b'" in text
    assert text.endswith("Even 'a' misses proton κ₃/κ₁.")


def test_a_model_does_not_win_by_losing_energies():
    assert "20 for 'b' and 3 for 'a' (at fewer" in ranked(a=(2, 1, 1, 3), b=(11, 12, 10, 20))


def test_a_range_says_that_its_end_has_lost_energies():
    fits = pd.DataFrame({"variant": ["main", "less", "more"], "balance": [0.6, 0.5, 0.55]})
    fits = fits.assign(points=[20, 14, 12], balance_error=0.1, balance_low=0.5, balance_high=0.6)
    (text,) = findings.fitted_settings(fits)
    assert text.endswith("'less', which loses energies and keeps only 14 of the 20 points.")
