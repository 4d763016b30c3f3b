"""The page of verdicts, and the sentence that counts them there and on the page of results."""

from collections import Counter
from collections.abc import Sequence

from qcm.base.wording import listed
from qcm.storage.pages import Page
from qcm.studies.claims.counting import PARTONS
from qcm.studies.claims.report import PAPER, Verdict
from qcm.studies.claims.verdict import AMBIGUOUS, APPROXIMATELY, EVERY_CASE, FAILS, HOLDS, Claim

SLIP = "slip"
_TITLE = "The statements of arXiv:1907.02338, checked"
_MARKS = {
    HOLDS: "good",
    APPROXIMATELY: "doubtful",
    AMBIGUOUS: "doubtful",
    SLIP: "bad",
    FAILS: "bad",
}
# Each verdict's phrase in the singular and in the plural.
_PHRASES = {
    SLIP: ("is a slip in a printed formula", "are slips in printed formulas"),
    FAILS: ("is a result that does not hold", "are results that do not hold"),
    AMBIGUOUS: ("can be read in two ways", "can be read in two ways"),
}


def shown_verdict(row: Verdict) -> str:
    """Return the verdict as pages show it: a printed formula that fails is called a slip."""
    return SLIP if row.verdict == FAILS and row.criterion == EVERY_CASE else row.verdict


def counted_verdicts(rows: Sequence[Verdict]) -> str:
    """Return a sentence on how many of the paper's statements got each verdict."""
    counts = Counter(shown_verdict(row) for row in rows if row.part == PAPER)
    rest = [f"{counts[v]} {phrases[counts[v] > 1]}" for v, phrases in _PHRASES.items() if counts[v]]
    return (
        f"Of the paper's {counts.total()} statements, {counts[HOLDS]} hold and "
        f"{counts[APPROXIMATELY]} hold approximately."
        + (f" Of the rest, {listed(rest)}." if rest else "")
    )


def claims_page(rows: Sequence[Verdict], departures: Sequence[str]) -> Page:
    """Return the page of all verdicts. `departures` are the settings that are not the paper's."""
    sections: dict[str, list[Claim]] = {}
    for row in rows:
        claim = Claim(row.statement, row.computed, row.criterion, shown_verdict(row))
        sections.setdefault(f"{row.part}: {row.section}", []).append(claim)
    introduction = (
        "Each statement of the paper has one verdict, by the paper's own method: Taylor order 4, "
        "with s and s̄ tied as in Eq. (67). The same statements with s and s̄ untied, and our "
        "further checks, follow outside that count. Code derives each verdict from the criterion "
        "beside it, and the thresholds are qcm's. Formulas for F are compared with every queue of "
        f"up to {PARTONS} partons."
    )
    if departures:
        introduction += f" Unlike the paper, this run has {listed(departures)}."
    if not any("M/σ²" in row.statement for row in rows):
        introduction += " Fig. 3 needs at least two energies, and was not checked."
    return Page(_TITLE, introduction, sections, counted_verdicts(rows), _MARKS)
