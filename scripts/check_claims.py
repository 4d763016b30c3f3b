"""The paper's statements against what was computed."""

import math
from collections import Counter

from job import Job, run

from qcm.claims import counting, figures
from qcm.claims.hadrons import hadron_claims
from qcm.files.atomic import write_text
from qcm.files.pages import html_page, markdown_page
from qcm.model import model_from_settings

TITLE = "The statements of arXiv:1907.02338, checked"


def main(job: Job) -> None:
    model = model_from_settings(job.parameters, z=0)
    fits = job.read(job.input.net_proton).records()
    z_by_energy = {r["sqrt_s_nn_gev"]: r["z"] for r in fits if not math.isnan(r["sqrt_s_nn_gev"])}
    # These come from settings of their own, so the main model's are not expected of them.
    job.parameters = {}
    fig1, fig2, pulls = (job.read(job.input[name]).records() for name in ("fig1", "fig2", "pulls"))
    sections = {
        "Counting with QCR": counting.qcr_claims(),
        "Counting with gQCR": counting.gqcr_claims(),
        "Identified hadrons and decays": hadron_claims(),
        "Fig. 1: antibaryons": figures.fig1_claims(fig1),
        "Fig. 2: primary net protons": figures.fig2_claims(fig2, model),
        "Net baryons": figures.net_baryon_claims(model),
    }
    if len(z_by_energy) > 1:
        claims = figures.fig3_claims(model, z_by_energy, job.measurements())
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
    tables = {heading: [c._asdict() for c in claims] for heading, claims in sections.items()}
    write_text(job.output.markdown, markdown_page(TITLE, introduction, tables))
    write_text(job.output.html, html_page(TITLE, introduction, tables))


run(main)
