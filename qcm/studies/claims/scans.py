"""Verdicts on what the paper says about Figs. 1 and 2."""

import math
from collections.abc import Sequence

import pandas as pd

from qcm.storage.rows import as_columns
from qcm.studies.claims.verdict import Claim, graded_claim, monotonic_claim
from qcm.studies.rows import ScanRow

_NET_RATIOS = ["C1/C2", "C3/C2", "C4/C2"]


def fig1_claims(rows: Sequence[ScanRow]) -> list[Claim]:
    table = pd.DataFrame(as_columns(rows)).set_index(["x", "rule", "z"]).sort_index()
    small, large = table.loc[200], table.loc[2000]
    qcr, gqcr = large.loc["qcr"], large.loc["gqcr"]
    ratios = ["C2/C1", "C3/C2", "C4/C2"]
    size_effect = (small[ratios] - large[ratios]).abs().max().max()
    formula = max(
        (t["C1/x"] - t["C1/x_formula"]).abs().max() / t["C1/x"].max() for t in (qcr, gqcr)
    )
    suppression = gqcr["C1/x"] / qcr["C1/x"]
    from_poisson = (large[ratios] - 1).abs()
    at_end = from_poisson.xs(0.96, level="z").max().max()
    # The last z at which some ratio is still more than 0.1 from 1.
    still_far = (from_poisson.max(axis=1) > 0.1).unstack("rule")
    late = {rule: max(still_far.index[still_far[rule]], default=0) for rule in ("qcr", "gqcr")}
    fewer = max(suppression[0], suppression[0.6] / suppression[0])
    kurtosis = gqcr["C4/C2"]
    early, rise = abs(kurtosis[0.21] - kurtosis[0]), kurtosis[0.6] - kurtosis[0.21]
    at_start = large.xs(0.0, level="z")[ratios[1:]].abs().max().max()
    return [
        graded_claim(
            "Above x ≈ 200 the antibaryon cumulant ratios hardly depend on x.",
            f"between x = 200 and 2000 they change by at most {size_effect:.3f}",
            *("change", size_effect, 0.05, 0.15),
        ),
        graded_claim(
            "gQCR makes fewer antibaryons than QCR, the more so the larger z is.",
            f"their ratio is {suppression[0]:.2f} at z = 0 and {suppression[0.6]:.3f} at z = 0.6",
            "the larger of that ratio at z = 0 and the factor by which it changes",
            *(fewer, 0.95, 0.95),
        ),
        graded_claim(
            "The mean antibaryon number follows the formula with a = 3 (QCR) and a = 5 (gQCR).",
            f"at x = 2000 it is off by at most {formula:.2%} of its value at z = 0",
            *("that fraction", formula, 0.01, 0.05),
        ),
        graded_claim(
            "At large z the ratios tend to the Poisson value, 1.",
            f"at z = 0.96 they are within {at_end:.2g} of 1",
            *("distance", at_end, 0.02, 0.1),
        ),
        graded_claim(
            "They approach 1 sooner with gQCR than with QCR.",
            f"within 0.1 of 1 above z = {late['gqcr']:.2f} (gQCR) and {late['qcr']:.2f} (QCR)",
            *("the ratio of those z", late["gqcr"] / (late["qcr"] or 1e-9) or 1, 0.9, 0.9),
        ),
        graded_claim(
            "At small z, C3/C2 and C4/C2 are small, as for a Gaussian.",
            f"at z = 0 the largest of them is {at_start:.3f} in size",
            *("size", at_start, 0.1, 0.3),
        ),
        graded_claim(
            "The antibaryons' C4/C2 rises rapidly above z ≈ 0.2 (Sec. 8).",
            f"with gQCR it changes by {early:.2f} up to z = 0.21, and then by {rise:+.2f} to 0.6",
            *(
                "the first change over the second",
                early / rise if rise > 0 else math.inf,
                0.25,
                0.5,
            ),
        ),
    ]


def fig2_claims(rows: Sequence[ScanRow], at_larger_x: Sequence[ScanRow]) -> list[Claim]:
    """Return the verdicts on Fig. 2. `at_larger_x` is the same scan for a larger system."""
    table = pd.DataFrame(as_columns(rows)).set_index(["rule", "z"]).sort_index()
    larger = pd.DataFrame(as_columns(at_larger_x))
    size_effect = (larger.set_index(["rule", "z"]) - table)[_NET_RATIOS].abs().max().max()
    claims = [
        graded_claim(
            "For large x the primary net-proton ratios do not depend on x.",
            f"from x = {rows[0].x} to {at_larger_x[0].x} they change by up to {size_effect:.2g}",
            *("change", size_effect, 0.02, 0.1),
        )
    ]
    for name, sign, limit, text in zip(
        _NET_RATIOS, (1, 1, -1), (1.5, 1 / 3, -1 / 3), ("1.5", "1/3", "−1/3"), strict=True
    ):
        curves = [table.loc[rule][name] for rule in ("qcr", "gqcr")]
        claims.append(
            monotonic_claim(f"{name} {'rises' if sign > 0 else 'falls'} with z.", curves, sign)
        )
        gqcr = curves[1]
        claims.append(
            graded_claim(
                f"{name} tends to {text} as z → 1.",
                f"gQCR gives {gqcr[0.81]:.3f} at z = 0.81, {gqcr[0.96]:.3f} at 0.96 and "
                f"{gqcr[1.0]:.3f} at 1",
                "relative difference at z = 1",
                *(abs(gqcr[1.0] / limit - 1), 0.02, 0.1),
            )
        )
    return claims
