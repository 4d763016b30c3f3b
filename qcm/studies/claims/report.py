"""All the verdicts, as one page."""

from collections import Counter
from collections.abc import Sequence

from qcm.api.model import Model
from qcm.base.measured import Measurement
from qcm.storage.pages import Page
from qcm.studies.claims import counting, figures
from qcm.studies.claims.hadrons import hadron_claims
from qcm.studies.rows import CumulantRow, ScanRow
from qcm.studies.validation import Pull

TITLE = "The statements of arXiv:1907.02338, checked"


def claims_page(
    model: Model,
    fits: Sequence[CumulantRow],
    fig1: Sequence[ScanRow],
    fig2: Sequence[ScanRow],
    pulls: Sequence[Pull],
    data: Sequence[Measurement],
) -> Page:
    z_by_energy = {row.sqrt_s_nn_gev: row.z for row in fits if row.sqrt_s_nn_gev}
    sections = {
        "Counting with QCR": counting.qcr_claims(),
        "Counting with gQCR": counting.gqcr_claims(),
        "Identified hadrons and decays": hadron_claims(),
        "Fig. 1: antibaryons": figures.fig1_claims(fig1),
        "Fig. 2: primary net protons": figures.fig2_claims(fig2, model),
        "Net baryons": figures.net_baryon_claims(model),
    }
    if len(z_by_energy) > 1:
        claims = figures.fig3_claims(model, z_by_energy, data)
        sections["Fig. 3: net protons after all decays"] = claims
    sections["Implied: the calculation is the model's"] = figures.simulation_claims(pulls)

    verdicts = Counter(claim.verdict for claims in sections.values() for claim in claims)
    introduction = (
        "Code derives each verdict from the criterion beside it; the thresholds are qcm's. "
        f"Formulas for F are compared with every queue of up to {counting.PARTONS} partons. "
        "Equations go by their LaTeX labels in the arXiv source. "
        f"This run has x = {model.x:g} and the rule {model.rule}. "
        + "Fig. 3 needs at least two energies, and was not checked. " * (len(z_by_energy) < 2)
        + "Verdicts: "
        + "; ".join(f"{verdict}: {count}" for verdict, count in verdicts.most_common())
        + "."
    )
    return Page(TITLE, introduction, sections)
