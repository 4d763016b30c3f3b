"""How the commands print their results."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

from qcm.api.model import Model
from qcm.base.cuts import Cuts


def print_json(content: object) -> None:
    """An unknown number is ``null``, since JSON has no NaN."""
    print(json.dumps(json.loads(json.dumps(content), parse_constant=lambda _: None)))


def heading(model: Model, observable: str) -> str:
    fluctuations = model.fluctuations if isinstance(model.fluctuations, str) else "tabulated"
    cuts = str(Cuts.of(vars(model)))
    return (
        f"{observable}: {model.rule}, x = {model.x:g}, z = {model.z:g}, "
        f"{fluctuations} fluctuations, decays {model.decays}"
        + (f", {cuts or 'no cuts'}" if model.fluctuations == "rapidity" else "")
    )


def number(value: float) -> str:
    return "undefined" if math.isnan(value) else f"{value:.7g}"


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print(
            "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        )


def print_pulls(rows: Sequence[Mapping[str, Any]]) -> None:
    """Measured points beside the model, each with its cuts if any row has some."""
    columns = {
        "sqrt_s_nn_gev": [f"{row['sqrt_s_nn_gev']:g}" for row in rows],
        "particle": [row["particle"] for row in rows],
        "observable": [row["observable"] for row in rows],
        "measured": [f"{row['value']:.4g}" for row in rows],
        "model": [f"{row['model']:.4g}" for row in rows],
        "pull": [f"{row['pull']:+.1f}" for row in rows],
        "cuts": [str(Cuts.of(row)) for row in rows],
    }
    shown = {name: cells for name, cells in columns.items() if any(cells)}
    print_table([list(shown), *zip(*shown.values(), strict=True)])
