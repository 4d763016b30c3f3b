"""Verdicts on what Sec. 8 of the paper says about net baryons and about Fig. 3."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from qcm.base.measured import Measurement
from qcm.model.model import Model, resolve
from qcm.storage.rows import as_columns
from qcm.studies.claims.verdict import Claim, graded_claim, monotonic_claim
from qcm.studies.comparison.chi_squared import ChiSquared, chi_squared
from qcm.studies.comparison.measurements import CITED_SOURCE
from qcm.studies.paper.readings import FIXED, PUBLISHED, RATIOS, SMALL, STRONG, ReadingRow

_NET_BARYON_Z = 0.3  # the z at which the statements on net baryons are checked
_EXACT = 1e-4  # the relative difference up to which an equality holds


def reading_curve(rows: Sequence[ReadingRow], reading: str, change: str = "") -> pd.DataFrame:
    """Return z and the net-proton ratios of one curve, indexed by rising energy in GeV."""
    selected = [row for row in rows if (row.reading, row.change) == (reading, change)]
    table = pd.DataFrame(as_columns(selected), columns=["sqrt_s_nn_gev", "z", *RATIOS])
    return table.set_index("sqrt_s_nn_gev").sort_index()


def net_baryon_claims(model: Model) -> list[Claim]:
    """Return the verdicts on κσ² = 1 and Sσ = z for net baryons, before decays."""
    kurtosis, skewness = _net_baryon_ratios(model)
    computed = f"Sσ = {skewness:.4f} at z = {_NET_BARYON_Z}"
    if model.tie_strangeness and resolve(model).fluctuations.can_be_untied:
        _, untied = _net_baryon_ratios(replace(model, tie_strangeness=False))
        holds = (
            "It holds if"
            if _relative_distance_from_z(untied) <= _EXACT
            else "It does not hold either if"
        )
        computed += f". {holds} s and s̄ are not tied, which gives {untied:.4f}"
    return [
        graded_claim(
            "The quark cumulants of Eqs. (65)-(67) give net baryons κσ² = 1.",
            f"κσ² = {kurtosis:.6f}",
            *("relative difference", abs(kurtosis - 1), _EXACT, 0.05),
        ),
        graded_claim(
            "The quark cumulants of Eqs. (65)-(67) give net baryons Sσ = z.",
            computed,
            *("relative difference", _relative_distance_from_z(skewness), _EXACT, 0.05),
        ),
    ]


def _net_baryon_ratios(model: Model) -> tuple[float, float]:
    """Return κσ² and Sσ of the net baryons."""
    result = replace(model, z=_NET_BARYON_Z, decays="none").cumulants("net-baryon")
    return result.ratio(4, 2), result.ratio(3, 2)


def _relative_distance_from_z(skewness: float) -> float:
    return abs(skewness / _NET_BARYON_Z - 1)


def fig3_claims(
    rows: Sequence[ReadingRow], reading: str, data: Sequence[Measurement]
) -> list[Claim]:
    """Return the verdicts on the shapes of Fig. 3 and on its agreement with the cited data."""
    solid, small = reading_curve(rows, reading), reading_curve(rows, reading, SMALL)
    by_z = solid.set_index("z").sort_index()
    size_effect = (small - solid)[list(RATIOS)].abs().max().max()
    cited = [point for point in data if point.source == CITED_SOURCE]
    return [
        graded_claim(
            "The ratios are insensitive to x above about 500.",
            f"at x = 500 they differ by at most {size_effect:.2g}",
            *("change", size_effect, 0.05, 0.15),
        ),
        monotonic_claim("M/σ² rises with z, and so falls with energy.", [by_z["C1/C2"]], 1),
        monotonic_claim("Sσ rises with z, and so falls with energy.", [by_z["C3/C2"]], 1),
        minimum_claim(solid["C4/C2"]),
        toward_one_claim(solid["C4/C2"]),
        _dashed_curves_claim(reading_curve(rows, reading, STRONG)),
        *_trend_claims(solid, cited),
        *(
            chi2_claim("κσ² is consistent with the data.", row)
            for row in chi2_against_data(solid, cited, "C4/C2")
        ),
    ]


def explanation_claims(rows: Sequence[ReadingRow]) -> list[Claim]:
    """Return the verdicts on the paper's explanation of the minimum of κσ².

    They do not depend on the quark fluctuations, and so are the same for every reading.
    """
    at_fixed_numbers = reading_curve(rows, PUBLISHED, FIXED)
    z = np.interp(20, at_fixed_numbers.index, at_fixed_numbers.z, left=math.nan, right=math.nan)
    computed_z = f"z = {z:.3f} there" if z > 0 else "20 GeV is outside this run's energies"
    claims = [
        graded_claim(
            "z ≈ 0.2 corresponds to 20 GeV.", computed_z, "difference", abs(z - 0.2), 0.02, 0.05
        )
    ]
    claims.append(
        graded_claim(
            "The minimum comes from the competition between Fig. 2's falling C4/C2 and Fig. 1's "
            "rising one. Both are at fixed quark numbers, so we look for a minimum there.",
            "at fixed quark numbers and after all decays, "
            f"{_describe_minimum(at_fixed_numbers['C4/C2'])}",
            *("minima missing", int(not _has_minimum(at_fixed_numbers["C4/C2"])), 0, 0),
        )
    )
    return claims if z > 0 else claims[1:]


def _has_minimum(values: pd.Series) -> bool:
    """Return whether a curve is lowest inside its range of energies, and not at an end."""
    return bool(values.index[0] < values.idxmin() < values.index[-1])


def _describe_minimum(values: pd.Series) -> str:
    if _has_minimum(values):
        return f"κσ² has its minimum of {values.min():.3f} at {values.idxmin():.1f} GeV"
    return f"κσ² has no minimum inside the range: it is lowest at {values.idxmin():g} GeV"


def minimum_claim(values: pd.Series) -> Claim:
    """Check that κσ², given as `values` by energy, has its minimum near 20 GeV."""
    energy = values.idxmin()
    return graded_claim(
        "κσ² has a minimum at 20 GeV.",
        _describe_minimum(values),
        "factor between that energy and 20 GeV",
        *(max(energy / 20, 20 / energy) if _has_minimum(values) else math.inf, 1.2, 1.5),
    )


def toward_one_claim(values: pd.Series) -> Claim:
    """Check that κσ², given as `values` by energy, rises from its lowest value toward 1."""
    distance = abs(values.iloc[-1] - 1)
    return graded_claim(
        "κσ² rises toward 1 at high energy.",
        f"it goes from {values.min():.3f} to {values.iloc[-1]:.3f} at {values.index[-1]:g} GeV",
        "if it gets nearer to 1, distance from 1 at the highest energy",
        *(distance if distance < abs(values.min() - 1) else math.inf, 0.1, 0.25),
    )


def _dashed_curves_claim(dashed: pd.DataFrame) -> Claim:
    falling = [name for name in RATIOS[:2] if (dashed[name].diff().iloc[1:] < 0).all()]
    return graded_claim(
        "The dashed curves, without weak decays, have the same shapes. Where the minimum lies is "
        "not counted again.",
        f"falling with energy: {', '.join(falling) or 'neither ratio'}; "
        f"{_describe_minimum(dashed['C4/C2'])}",
        *("shapes that differ", 3 - len(falling) - _has_minimum(dashed["C4/C2"]), 0, 1),
    )


def _trend_claims(solid: pd.DataFrame, cited: Sequence[Measurement]) -> list[Claim]:
    """Check that C1/C2 and C3/C2 are correlated with the cited data over the energies.

    There is no verdict if the curve and the data share fewer than three energies.
    """
    correlations = {}
    for name in RATIOS[:2]:
        measured = pd.Series({p.sqrt_s_nn_gev: p.value for p in cited if p.observable == name})
        shared = solid.index.intersection(measured.index)
        if len(shared) < 3:
            return []
        correlations[name] = np.corrcoef(solid[name][shared], measured[shared])[0, 1]
    listed = " and ".join(f"{value:.3f} ({name})" for name, value in correlations.items())
    return [
        graded_claim(
            "M/σ² and Sσ describe the data, in that they follow its trends.",
            f"their correlations with {CITED_SOURCE} over the energies are {listed}",
            *("1 − correlation", 1 - min(correlations.values()), 0.05, 0.2),
        )
    ]


def chi2_against_data(
    table: pd.DataFrame, data: Sequence[Measurement], name: str
) -> list[ChiSquared]:
    """Return χ² of the curve's ratio `name` against each data set, over all energies."""
    points = [
        Measurement("qcm", energy, "", "net-proton", name, value, None, None)
        for energy, value in table[name].items()
    ]
    # Statistical errors alone would make any difference look decisive.
    complete = [point for point in data if point.sys is not None]
    return [row for row in chi_squared(points, complete) if row.energies == "all"]


def chi2_claim(statement: str, row: ChiSquared) -> Claim:
    """Return a verdict on agreement with data, graded by χ² per point."""
    return graded_claim(
        statement,
        f"χ² = {row.chi2:.1f} for {row.points} points of {row.data}, with the data's errors alone "
        "and no acceptance cut",
        *("χ² per point", row.chi2 / row.points, 2, 4),
    )
