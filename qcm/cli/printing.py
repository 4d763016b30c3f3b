"""How the commands print their results."""

import json
import math
from collections.abc import Sequence

from qcm.api.model import Model
from qcm.base.cuts import Cuts


def print_json(content: object) -> None:
    """An unknown number is ``null``, since JSON has no NaN."""
    print(json.dumps(json.loads(json.dumps(content), parse_constant=lambda _: None)))


def heading(model: Model, observable: str) -> str:
    fluctuations = model.fluctuations if isinstance(model.fluctuations, str) else "tabulated"
    cuts = str(Cuts._make(getattr(model, name) for name in Cuts._fields))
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
