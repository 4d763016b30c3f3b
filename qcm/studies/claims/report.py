"""The table of all verdicts.

Only the verdicts on the paper's statements, reached by the paper's method, are counted.
"""

from collections.abc import Sequence
from typing import NamedTuple

from qcm.base.measured import Measurement
from qcm.model.model import Model
from qcm.studies.claims import counting, energies, further, hadrons, scans
from qcm.studies.excited import ExcitedCurveRow
from qcm.studies.paper.net_proton_scan import net_proton_scan
from qcm.studies.paper.readings import PUBLISHED, UNTIED, ReadingRow, paper_readings
from qcm.studies.rows import ScanRow
from qcm.studies.validation import Pull

PAPER, OTHER_READING, OURS = "The paper", "Untied (not counted)", "Our checks (not counted)"


class Verdict(NamedTuple):
    """One row of the table: a `Claim`, with the part and the section of the page that it is in."""

    part: str
    section: str
    statement: str
    computed: str
    criterion: str
    verdict: str


def verdicts(
    model: Model,
    readings: Sequence[ReadingRow],
    fig1: Sequence[ScanRow],
    fig2: Sequence[ScanRow],
    pulls: Sequence[Pull],
    data: Sequence[Measurement],
    excited: Sequence[ExcitedCurveRow] = (),
) -> list[Verdict]:
    """Return all verdicts, in the order of the page.

    Those on Fig. 3 and on the data are left out if `readings` has fewer than two energies.
    """
    larger = net_proton_scan(model.strangeness, model.decuplet_ratio, x=8000)
    has_curves = len(energies.reading_curve(readings, PUBLISHED)) > 1
    sections = {
        (PAPER, "counting with QCR"): counting.qcr_claims(),
        (PAPER, "counting with gQCR"): counting.gqcr_claims(),
        (PAPER, "identified hadrons and decays"): hadrons.hadron_claims(),
        (PAPER, "Fig. 1, antibaryons"): scans.fig1_claims(fig1),
        (PAPER, "Fig. 2, primary net protons"): scans.fig2_claims(fig2, larger),
    }
    for reading, variant in paper_readings(model).items():
        claims = energies.net_baryon_claims(variant)
        if has_curves:
            claims += energies.fig3_claims(readings, reading, data)
            claims += energies.explanation_claims(readings) if reading == PUBLISHED else []
        sections[OTHER_READING if reading == UNTIED else PAPER, "net baryons and Fig. 3"] = claims
    ours = further.convergence_claims(readings) + further.simulation_claims(pulls)
    sections[OURS, "the method"] = [*ours, hadrons.several_daughters_claim()]
    sections[OURS, "the data"] = further.data_claims(readings, data) if has_curves else []
    sections[OURS, "the paper's outlook"] = further.excited_claims(excited)
    return [Verdict(*place, *claim) for place, claims in sections.items() for claim in claims]
