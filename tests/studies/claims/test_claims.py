from collections import Counter
from dataclasses import replace

import pytest

from qcm import Model, fit_z
from qcm.studies.claims import counting, energies, report
from qcm.studies.claims.page import counted_verdicts
from qcm.studies.claims.printed import decays as printed_decays
from qcm.studies.claims.verdict import AMBIGUOUS, APPROXIMATELY, FAILS, HOLDS
from qcm.studies.paper import readings
from qcm.studies.paper.antibaryon_scan import antibaryon_scan
from qcm.studies.paper.net_proton_scan import net_proton_scan
from qcm.studies.validation import Pull
from tests.pipeline.planning import campaign

MODEL = Model(z=0)
PULL = Pull("qcr", 432, 0.2, 0.5, "all", "net-proton", 10, "C4", 1, 0.1, "", 1, 0)


def pulls(size):
    return [
        PULL._replace(expansion=e, pull=p) for e in ("4", "converged", "saddle") for p in (1, size)
    ]


@pytest.fixture(scope="module")
def inputs():
    data = campaign().fig3_data()
    fitted = {r.sqrt_s_nn_gev: fit_z(r.ratio).z for r in campaign().main.ratios.values()}
    curves = readings.reading_rows(MODEL, fitted, [point.sqrt_s_nn_gev for point in data])
    scans = {"fig1": antibaryon_scan(), "fig2": net_proton_scan(0.45, 0.5)}
    return {"model": MODEL, "readings": curves, "pulls": pulls(-2), "data": data, **scans}


@pytest.fixture(scope="module")
def verdicts(inputs):
    return report.verdicts(**inputs)


def verdict_on(rows, words, part=report.PAPER):
    """Return the one verdict in this part whose statement contains the words."""
    (row,) = (row for row in rows if words in row.statement and row.part == part)
    return row


@pytest.mark.parametrize(
    ("words", "verdict"),
    [
        ("ten-term", HOLDS),
        ("The starting entries", HOLDS),
        ("G and H", HOLDS),
        ("δN_M = −3 δN_B", HOLDS),
        ("Property 1", FAILS),
        ("four multiplicities", AMBIGUOUS),
        ("a = 3", HOLDS),
        ("tends to 1.5", HOLDS),
        ("tends to −1/3", FAILS),
        ("has a minimum at 20", FAILS),
    ],
)
def test_verdicts(verdicts, words, verdict):
    assert verdict_on(verdicts, words).verdict == verdict


def test_three_statements_fit_the_untied_calculation(verdicts):
    for words, tied in (
        ("Sσ = z", FAILS),
        ("toward 1", APPROXIMATELY),
        ("consistent", APPROXIMATELY),
    ):
        assert verdict_on(verdicts, words).verdict == tied
        assert verdict_on(verdicts, words, report.OTHER_READING).verdict == HOLDS
    assert (
        "It holds if s and s̄ are not tied, which gives 0.3000"
        in verdict_on(verdicts, "Sσ = z").computed
    )
    assert "to 0.976 at 200 GeV" in verdict_on(verdicts, "toward 1", report.OTHER_READING).computed


def test_only_the_papers_statements_are_counted_and_each_once(verdicts):
    counted = [row for row in verdicts if row.part == report.PAPER]
    assert counted_verdicts(verdicts).startswith(f"Of the paper's {len(counted)} statements")
    assert max(Counter((row.section, row.statement) for row in counted).values()) == 1
    assert not [row for row in counted if "2021" in row.computed or "onverged" in row.statement]
    assert verdict_on(verdicts, "has converged", report.OURS).verdict == FAILS


def test_no_measured_point_is_dropped_in_silence(verdicts, inputs):
    assert (
        "for 9 points"
        in verdict_on(verdicts, "C4/C2 (converged) agrees with STAR 2021", report.OURS).computed
    )
    low = [row for row in inputs["readings"] if row.sqrt_s_nn_gev < 50]
    assert "3 more lie outside" in report.further.data_claims(low, inputs["data"])[-1].computed


@pytest.mark.parametrize(("pull", "verdict"), [(-2, HOLDS), (4, APPROXIMATELY), (-9, FAILS)])
def test_pulls(pull, verdict):
    assert [c.verdict for c in report.further.simulation_claims(pulls(pull))] == [verdict] * 2


def test_fig1_needs_the_rules_to_differ(inputs):
    gqcr = [row for row in inputs["fig1"] if row.rule == "gqcr"]
    claims = report.scans.fig1_claims(gqcr + [row._replace(rule="qcr") for row in gqcr])
    assert [c.verdict for c in claims if "than QCR" in c.statement or "sooner" in c.statement] == [
        FAILS
    ] * 2


def test_every_check_can_fail(verdicts, inputs, monkeypatch):
    """With every input spoilt, each statement that did not fail before must fail."""
    right = counting.count_outcomes
    monkeypatch.setattr(
        counting,
        "count_outcomes",
        lambda rule: Counter({k: n + 1 + k[0] + k[3] for k, n in right(rule).items()}),
    )
    monkeypatch.setattr(counting, "_EXAMPLE_QUEUE", [1, -1])
    monkeypatch.setattr(printed_decays, "two_body", lambda mean, c2, d: d.T @ c2 @ d)

    def spoilt(row):
        values = {
            name: 3 - row.z * (name != "C4/C2") + row.x / 100 + 1e-3 * n
            for n, name in enumerate(row.quantities)
        }
        return row._replace(
            quantities=values | {"C1/x": 1.0} if "C1/x" in values else values | {"C4/C2": row.z + 5}
        )

    def upside_down(row):
        ratios = {name: 9 - value - 2 * len(row.change) for name, value in row.ratios.items()}
        if row.change == readings.FIXED:
            ratios["C4/C2"] = row.z
        return row._replace(ratios=ratios, z=row.z + 0.2)

    bad = report.verdicts(
        replace(MODEL, fluctuations="poisson"),
        list(map(upside_down, inputs["readings"])),
        *(list(map(spoilt, inputs[name])) for name in ("fig1", "fig2")),
        pulls(9),
        inputs["data"],
    )
    assert [row[:3] for row in bad] == [row[:3] for row in verdicts]
    never = [
        a.statement
        for a, b in zip(verdicts, bad, strict=True)
        if FAILS not in (a.verdict, b.verdict)
    ]
    # This statement has no input to spoil, and is ambiguous because one of its readings fails.
    assert never == [verdict_on(verdicts, "four multiplicities").statement]


def test_the_net_baryon_checks_follow_the_fluctuations():
    assert energies.net_baryon_claims(Model(z=0, fluctuations="poisson"))[0].verdict == FAILS
