"""One row of the result tables: cumulants, their ratios, and the error that z passes on."""

import math
from dataclasses import replace
from itertools import combinations_with_replacement
from typing import Any

from qcm.cumulants import Cumulants, relative_error
from qcm.model import Model

RATIOS = ((1, 2), (2, 1), (3, 1), (3, 2), (4, 2), (5, 1), (6, 2))


def quantities(result: Cumulants) -> dict[str, float]:
    """The cumulants, the usual ratios and the factorial cumulants, by column name."""
    ratios = {
        f"C{n}/C{m}": result.ratio(n, m) for n, m in RATIOS if max(n, m) <= len(result.values)
    }
    factorial = {f"k{n}": value for n, value in enumerate(result.factorial, start=1)}
    return result.as_dict() | ratios | factorial


def cumulant_row(
    model: Model, observable: str, result: Cumulants, z_error: float | None
) -> dict[str, Any]:
    central = quantities(result)
    errors = dict.fromkeys(central, math.nan)
    if z_error is not None:
        ends = max(model.z - z_error, -1), min(model.z + z_error, 1)
        low, high = (
            quantities(replace(model, z=z).cumulants(observable, len(result.values))) for z in ends
        )
        errors = {name: abs(high[name] - low[name]) / 2 for name in central}
    return {
        "z": model.z,
        "z_error": z_error,
        "observable": observable,
        "decays": model.decays,
        "expansion": str(model.expansion),
        **central,
        **{f"{name}_error": error for name, error in errors.items()},
        "series_error": relative_error(result),
    }


def covariance_rows(model: Model, observables: list[str]) -> list[dict[str, Any]]:
    return [
        {"z": model.z, "decays": model.decays, "expansion": str(model.expansion)}
        | {"first": first, "second": second, "covariance": model.correlation(first, second)}
        for first, second in combinations_with_replacement(observables, 2)
    ]


def difference(first: Cumulants, second: Cumulants) -> float:
    """The largest difference between two results, relative to max(|C_n|, C_2)."""
    gaps = tuple(abs(a - b) for a, b in zip(first.values, second.values, strict=True))
    return relative_error(Cumulants(second.values, gaps))
