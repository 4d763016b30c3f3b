"""results/index.html: the findings, figures and provenance on one page that needs no network."""

import base64
import html
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from jinja2 import Environment, StrictUndefined

from qcm.storage.pages import Page
from qcm.storage.store import read_result, read_table
from qcm.studies import findings
from qcm.studies.claims.page import SLIP, counted_verdicts, shown_verdict
from qcm.studies.claims.report import OURS, PAPER, Verdict
from qcm.studies.claims.verdict import FAILS, HOLDS
from qcm.studies.comparison.chi_squared import ChiSquared
from qcm.studies.excited import PreferenceRow
from qcm.studies.rapidity.other_windows import WindowChi2

_MODELS = ("rapidity", "participants", "UrQMD", "Hydro EV", "paper", "poisson", "window")
_PNG_WIDTH = slice(16, 20)  # the bytes of a PNG file that hold its width in pixels


class _Figure(NamedTuple):
    image: str
    width: int
    caption: str


def findings_by_topic(tables: Mapping[str, str]) -> dict[str, list[str]]:
    """Return the run's findings as sentences, by topic. `tables` has each table's path by name.

    A topic whose table this run did not make has no sentences.
    """
    found = {
        "kurtosis": findings.describe_kurtosis(read_result(tables["net_proton"])),
        "statements": [counted_verdicts(read_table(tables["claims"]).rows(Verdict))],
        "excited": findings.describe_excited_states(
            read_table(tables["excited"]).rows(PreferenceRow)
        ),
        "sizes": findings.describe_sizes(read_result(tables["yields"]))
        if "yields" in tables
        else [],
        **{topic: [] for topic in ("best", "blind", "participants", "rapidity")},
    }
    if "chi2" in tables:
        chi2 = read_table(tables["chi2"]).rows(ChiSquared)
        found["best"] = findings.best_model(chi2)
        found["blind"] = findings.blind_test(read_table(tables["windows"]).rows(WindowChi2))
        for model in ("participants", "rapidity"):
            found[model] = findings.fitted_settings(read_result(tables[model]))
    return found


def headlines(found: Mapping[str, list[str]]) -> list[str]:
    """Return the findings that head the page and end the run."""
    return [*found["kurtosis"], *found["statements"], *found["best"], *found["blind"]]


def results_page(
    found: Mapping[str, list[str]],
    texts: Mapping[str, str],
    tables: Mapping[str, str],
    images: list[str],
    provenance: Page,
) -> str:
    """Return the page's HTML, with the PNG files `images` embedded.

    `found` is the result of `found_in(tables)`, and `texts` has the template and the captions.
    """
    verdicts = read_table(tables["claims"]).rows(Verdict)
    doubtful = [row for row in verdicts if row.part == PAPER and row.verdict != HOLDS]
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.from_string(texts["index"]).render(
        found=found,
        headlines=headlines(found),
        figures={path.stem: _figure(path, texts) for path in map(Path, images)},
        slips=[row for row in doubtful if shown_verdict(row) == SLIP],
        failures=[row for row in doubtful if shown_verdict(row) == FAILS],
        others=[row for row in doubtful if row.verdict != FAILS],
        windows=read_table(tables["windows"]).rows(WindowChi2) if "windows" in tables else [],
        checks=[row for row in verdicts if row.part == OURS and row.section != "the data"],
        chi2=_chi2_table(tables["chi2"]) if "chi2" in tables else None,
        provenance=provenance,
    )


def _figure(path: Path, texts: Mapping[str, str]) -> _Figure:
    marked = re.sub(r"``(.+?)``", r"<code>\1</code>", html.escape(texts[path.stem]))
    image = path.read_bytes()
    # All figures are shown at the same scale, so that their lettering has the same size.
    width = int.from_bytes(image[_PNG_WIDTH]) // 2
    return _Figure(base64.b64encode(image).decode(), width, marked)


def _chi2_table(path: str) -> pd.DataFrame:
    """Return "χ² / points" as text, with a row for each quantity and a column for each model."""
    cells: dict[str, dict[str, str]] = {}
    for row in findings.comparisons(read_table(path).rows(ChiSquared)):
        text = f"{row.chi2:.0f} / {row.points}" + (" (fitted)" if row.fitted else "")
        cells.setdefault(findings.typeset(row.quantity), {})[row.model] = text
    table = pd.DataFrame(cells).T.fillna("")
    return table[[model for model in _MODELS if model in table]]
