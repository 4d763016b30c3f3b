"""What the paper says of its three figures, and what the simulation says of its method."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from qcm.api.model import Model, resolved
from qcm.base.measured import Measurement
from qcm.storage.rows import as_columns
from qcm.studies.chi_squared import chi_squared
from qcm.studies.claims.verdict import Claim, graded
from qcm.studies.inputs import at_energy, inverse
from qcm.studies.net_proton_scan import net_proton_scan
from qcm.studies.rows import ScanRow
from qcm.studies.validation import Pull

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
    slower = (from_poisson.loc["gqcr"] - from_poisson.loc["qcr"]).loc[0.2:].max().max()
    at_start = large.xs(0.0, level="z")[ratios[1:]].abs().max().max()
    return [
        graded(
            "Above x ≈ 200 the antibaryon cumulant ratios hardly depend on x.",
            f"between x = 200 and 2000 they change by at most {size_effect:.3f}",
            *("change", size_effect, 0.05, 0.15),
        ),
        graded(
            "gQCR makes fewer antibaryons than QCR, the more so the larger z is.",
            f"their ratio is {suppression[0]:.2f} at z = 0 and {suppression[0.6]:.3f} at z = 0.6",
            "the largest ratio over min(1, ratio at z = 0)",
            *(suppression.max() / min(suppression.iloc[0], 1), 1, 1),
        ),
        graded(
            "The mean antibaryon number follows the formula with a = 3 (QCR) and a = 5 (gQCR).",
            f"at x = 2000 it is off by at most {formula:.2%} of its value at z = 0",
            *("that fraction", formula, 0.01, 0.05),
        ),
        graded(
            "At large z the ratios tend to the Poisson value, 1.",
            f"at z = 0.96 they are within {at_end:.2g} of 1",
            *("distance", at_end, 0.02, 0.1),
        ),
        graded(
            "They approach 1 sooner with gQCR than with QCR.",
            f"for z ≥ 0.2, gQCR's distance from 1 minus QCR's is at most {slower:.2g}",
            *("that difference", slower, 0, 0.01),
        ),
        graded(
            "At small z, C3/C2 and C4/C2 are small, as for a Gaussian.",
            f"at z = 0 the largest of them is {at_start:.3f} in size",
            *("size", at_start, 0.1, 0.3),
        ),
    ]


def fig2_claims(rows: Sequence[ScanRow], model: Model) -> list[Claim]:
    table = pd.DataFrame(as_columns(rows)).set_index(["rule", "z"]).sort_index()
    larger = pd.DataFrame(
        as_columns(net_proton_scan(model.strangeness, model.decuplet_ratio, x=8000))
    )
    size_effect = (larger.set_index(["rule", "z"]) - table)[_NET_RATIOS].abs().max().max()
    claims = [
        graded(
            "For large x the primary net-proton ratios do not depend on x.",
            f"between x = 2000 and 8000 they change by at most {size_effect:.2g}",
            *("change", size_effect, 0.02, 0.1),
        )
    ]
    for name, sign, limit, text in zip(
        _NET_RATIOS, (1, 1, -1), (1.5, 1 / 3, -1 / 3), ("1.5", "1/3", "−1/3"), strict=True
    ):
        curves = [table.loc[rule][name] for rule in ("qcr", "gqcr")]
        claims.append(
            _monotonic(f"{name} {'rises' if sign > 0 else 'falls'} with z.", curves, sign)
        )
        gqcr = curves[1]
        claims.append(
            graded(
                f"{name} tends to {text} as z → 1.",
                f"gQCR gives {gqcr[0.81]:.3f} at z = 0.81, {gqcr[0.96]:.3f} at 0.96 and "
                f"{gqcr[1.0]:.3f} at 1",
                "relative difference at z = 1",
                *(abs(gqcr[1.0] / limit - 1), 0.02, 0.1),
            )
        )
    return claims


def _monotonic(statement: str, curves: Sequence[pd.Series], sign: int) -> Claim:
    """`curves` are indexed by z."""
    setbacks = [((sign * c).cummax() - sign * c).max() / (np.ptp(c) or 1) for c in curves]
    worst = curves[int(np.argmax(setbacks))]
    computed = f"it goes from {worst.iloc[0]:.3f} to {worst.iloc[-1]:.3f}"
    if max(setbacks) > 0:
        computed += f", and turns back by {max(setbacks):.0%} of its range"
        turn = (sign * worst).idxmax()
        computed += f"; its extreme is {worst[turn]:.3f} at z = {turn:.2f}"
    return graded(statement, computed, "setback as a share of the range", max(setbacks), 0.001, 0.1)


def net_baryon_claims(model: Model) -> list[Claim]:
    point = replace(model, z=0.3, decays="none", efficiency=1.0)
    result = point.cumulants("net-baryon")
    strange_share = float(2 * resolved(point).means.s) / point.x
    kurtosis, skewness = result.ratio(4, 2), result.ratio(3, 2)
    return [
        graded(
            "The quark fluctuations give net baryons κσ² = 1.",
            f"κσ² = {kurtosis:.6f}",
            *("relative difference", abs(kurtosis - 1), 1e-4, 0.05),
        ),
        graded(
            "They give net baryons Sσ = z.",
            f"Sσ = {skewness:.4f} at z = 0.3; z/(1 − 2N_s/x) = {0.3 / (1 - strange_share):.4f}",
            *("relative difference", abs(skewness / 0.3 - 1), 1e-4, 0.05),
        ),
    ]


def fig3_claims(
    model: Model, z_by_energy: Mapping[float, float], data: Sequence[Measurement]
) -> list[Claim]:
    """Evaluated after all decays, at order 4 as published unless a row says otherwise."""
    published = replace(model, decays="all", expansion=4, efficiency=1.0)
    energies = sorted({*z_by_energy, *np.geomspace(min(z_by_energy), max(z_by_energy), 24)[1:-1]})
    # (1 − z)/(1 + z) is a power of p̄/p, so it is interpolated in the same way.
    odds = {energy: ((1 - z) / (1 + z), None) for energy, z in z_by_energy.items()}
    between = [at_energy(odds, energy, inverse) for energy in energies]
    zs = [(1 - found[0]) / (1 + found[0]) for found in between if found]

    def scan(**changes: Any) -> pd.DataFrame:
        results = [replace(published, z=z, **changes).cumulants() for z in zs]
        rows = [[result.ratio(n, 2) for n in (1, 3, 4)] for result in results]
        return pd.DataFrame(rows, index=energies, columns=_NET_RATIOS)

    curves, converged = scan(), scan(expansion="converged")
    variants = {"At order 4": curves, "Converged": converged}
    if isinstance(model.fluctuations, str):
        variants["At order 4 with s and s̄ untied"] = scan(tie_strangeness=False)
    by_z = curves.set_axis(zs).sort_index()
    truncation = (curves["C4/C2"] / converged["C4/C2"] - 1).abs()
    size_effect = (scan(x=500) - curves).abs().max().max()
    return [
        _monotonic("M/σ² rises with z, and so falls with energy.", [by_z["C1/C2"]], 1),
        _monotonic("Sσ rises with z, and so falls with energy.", [by_z["C3/C2"]], 1),
        *(_minimum(name, table["C4/C2"]) for name, table in variants.items()),
        *(_toward_one(name, variants[name]["C4/C2"]) for name in ("At order 4", "Converged")),
        graded(
            "The ratios are insensitive to x above about 500.",
            f"between x = 500 and {model.x:g} they change by at most {size_effect:.2g}",
            *("change", size_effect, 0.05, 0.15),
        ),
        graded(
            "Implied: the quark average can stop at fourth order (eq:average).",
            f"κσ² at order 4 is {truncation.min():.0%} to {truncation.max():.0%} "
            "off the converged value",
            *("relative difference", truncation.max(), 0.01, 0.1),
        ),
        *_data_claims("At order 4", curves, data),
        *_data_claims("Converged", converged[["C4/C2"]], data),
    ]


def _minimum(variant: str, curve: pd.Series) -> Claim:
    energy = curve.idxmin()
    inside = curve.index[0] < energy < curve.index[-1]
    where = f"its minimum is {curve.min():.3f}, at {energy:.1f} GeV"
    return graded(
        f"{variant}, κσ² has a minimum at 20 GeV.",
        where if inside else f"no minimum inside the range: it is lowest at {energy:g} GeV",
        "factor between that energy and 20 GeV",
        *(max(energy / 20, 20 / energy) if inside else math.inf, 1.2, 1.5),
    )


def _toward_one(variant: str, curve: pd.Series) -> Claim:
    distance = abs(curve.iloc[-1] - 1)
    return graded(
        f"{variant}, κσ² rises toward 1 at high energy.",
        f"it goes from {curve.min():.3f} to {curve.iloc[-1]:.3f} at {curve.index[-1]:g} GeV",
        "if it gets nearer to 1, distance from 1 at the highest energy",
        *(distance if distance < abs(curve.min() - 1) else math.inf, 0.1, 0.25),
    )


def _data_claims(variant: str, curves: pd.DataFrame, data: Sequence[Measurement]) -> list[Claim]:
    points = [
        Measurement(variant, energy, "", "net-proton", name, value, None, None)
        for name in curves
        for energy, value in curves[name].items()
    ]
    return [
        graded(
            f"{variant}, {row.observable} describes {row.data}.",
            f"χ² = {row.chi2:.1f} for {row.points} points, with the data's errors alone and "
            "no acceptance cut",
            *("χ² per point", row.chi2 / row.points, 2, 4),
        )
        # Statistical errors alone would make any difference look decisive.
        for row in chi_squared(points, [point for point in data if point.sys is not None])
        if row.energies == "all"
    ]


def simulation_claims(pulls: Sequence[Pull]) -> list[Claim]:
    claims = []
    for expansion, name in (("converged", "converged average"), ("4", "average at order 4")):
        own = [row for row in pulls if row.expansion == expansion]
        worst = max(own, key=lambda row: abs(row.pull))
        claims.append(
            graded(
                f"The {name} agrees with events that are generated by the model's rules.",
                f"the largest of {len(own)} pulls is {worst.pull:+.1f} ({worst.quantity}, "
                f"{worst.rule}, decays {worst.decays}; {worst.events:,} events)",
                *("size of the largest pull", abs(worst.pull), 3.5, 4.5),
            )
        )
    return claims
