"""How the commands print their results."""

import json
import math
import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from qcm.base.cuts import Cuts
from qcm.base.wording import flag
from qcm.model.model import Model, resolve
from qcm.model.settings import DEFAULTS

_OF_COLLISION = ("system", "centrality")
UNCORRECTED = (
    "The statistical errors are those of the counted numbers, without a correction for the "
    "efficiency.\nA corrected measurement has larger ones, so these understate the events that it "
    "needs."
)


def print_json(content: object) -> None:
    """Print JSON with ``null`` in the place of NaN and infinity, which JSON lacks."""
    print(json.dumps(json.loads(json.dumps(content), parse_constant=lambda _: None)))


def heading(model: Model, observable: str) -> str:
    """Return the first line of a result, which names the observable and the main settings."""
    fluctuations = model.fluctuations if isinstance(model.fluctuations, str) else "tabulated"
    cuts, selection = str(Cuts.of(vars(model))), resolve(model).selection
    return (
        f"{observable}: {model.rule}, x = {model.x:g}, z = {model.z:g}, "
        f"{fluctuations} fluctuations, decays {model.decays}"
        + (f", {cuts or 'no cuts'}" if model.fluctuations == "rapidity" else "")
        + (f", {model.centrality} of {selection.estimator.name}" if selection else "")
    )


def as_options(settings: Mapping[str, Any]) -> str:
    """Return the settings that differ from their defaults, as options that repeat them."""

    def text(value: Any) -> str:
        if isinstance(value, Mapping):
            return ",".join(f"{name}={text(entry)}" for name, entry in value.items())
        return f"{value:.7g}" if isinstance(value, float) else shlex.quote(str(value))

    changed = (name for name, value in settings.items() if value != DEFAULTS.get(name))
    return " ".join(f"{flag(name)} {text(settings[name])}" for name in changed)


def print_origins(origins: Mapping[str, str]) -> None:
    """Print where the chosen settings came from, with a line for each origin."""
    if origins:
        print("Chosen for this collision:")
    for words in dict.fromkeys(origins.values()):
        print(f"  {', '.join(name for name in origins if origins[name] == words)}: from {words}")


def number(value: float) -> str:
    return "undefined" if math.isnan(value) else f"{value:.7g}"


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print(
            "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        )


def print_pulls(rows: Sequence[Mapping[str, Any]]) -> None:
    """Print measured points beside the model."""
    numbers = {
        "measured": [f"{row['value']:.4g}" for row in rows],
        "model": [_unless_nan(row["model"], ".4g") for row in rows],
        "model_error": _errors(rows, "model_error"),
        "pull": [_unless_nan(row["pull"], "+.1f") for row in rows],
    }
    varying = [n for n in _OF_COLLISION if len({_text(row.get(n)) for row in rows}) > 1]
    _print_points(rows, varying, numbers)


def print_predictions(rows: Sequence[Mapping[str, Any]]) -> None:
    numbers = {"model": [_unless_nan(row["model"], ".4g") for row in rows]}
    numbers |= {name: _errors(rows, name) for name in ("model_error", "stat_error")}
    _print_points(rows, _OF_COLLISION, numbers)


def _print_points(
    rows: Sequence[Mapping[str, Any]], conditions: Sequence[str], numbers: Mapping[str, list[str]]
) -> None:
    """Print these numbers with their points, without the columns that would be empty."""
    columns = {
        "sqrt_s_nn_gev": [f"{row['sqrt_s_nn_gev']:g}" for row in rows],
        **{name: [_text(row[name]) for row in rows] for name in conditions},
        "estimator": [_estimator(row) for row in rows],
        "particle": [row["particle"] for row in rows],
        "observable": [row["observable"] for row in rows],
        **numbers,
        "cuts": [_text(row.get("model_cuts")) or str(Cuts.of(row)) for row in rows],
        "tuned": [_text(row.get("tuned")) for row in rows],
        "reason": [_text(row.get("reason")) for row in rows],
    }
    shown = {name: cells for name, cells in columns.items() if any(cells)}
    print_table([list(shown), *zip(*shown.values(), strict=True)])


def _errors(rows: Sequence[Mapping[str, Any]], name: str) -> list[str]:
    errors = (row.get(name, math.nan) for row in rows)
    return ["" if math.isnan(error) else f"{error:.2g}" for error in errors]


def _estimator(row: Mapping[str, Any]) -> str:
    """Return the estimator that the calculation used, or else the one that the point names."""
    used = _text(row.get("model_estimator"))
    return used if used not in ("", "none") else _text(row.get("estimator"))


def _unless_nan(value: float, form: str) -> str:
    return "-" if math.isnan(value) else format(value, form)


def _text(cell: object) -> str:
    return cell if isinstance(cell, str) else ""
