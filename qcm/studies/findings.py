"""What a run found, in sentences. Every number and verdict in them comes from its tables."""

import math
from collections.abc import Sequence

import pandas as pd

from qcm.physics.decays.table import STAGES
from qcm.studies.claims.report import Verdict, tally
from qcm.studies.claims.verdict import AMBIGUOUS, APPROXIMATELY, FAILS, HOLDS
from qcm.studies.comparison.bes2 import ANTIPROTONS, BEST_MEASURED
from qcm.studies.comparison.chi_squared import ChiSquared
from qcm.studies.excited import PreferenceRow, preferred
from qcm.studies.participants.global_fit import NAME

_TELLING_GEV = 19.6  # where the paper has its minimum


def kurtosis(net_proton: pd.DataFrame) -> list[str]:
    """At one point of the joined table, at its last stage."""
    distance = (net_proton.sqrt_s_nn_gev - _TELLING_GEV).abs().fillna(math.inf)
    rows = net_proton[net_proton.z == net_proton.z[distance.idxmin()]]
    last = max(rows.decays, key=STAGES.index)
    rows = rows[rows.decays == last].drop_duplicates("expansion")
    energy, z = rows.sqrt_s_nn_gev.iloc[0], rows.z.iloc[0]
    place = f"z = {z:g}" if math.isnan(energy) else f"{energy:g} GeV"
    routes = {"4": "at the paper's Taylor order 4", "converged": "converged"}
    routes |= {"saddle": "from the saddle point"}
    values = [
        f"{value:.2f} {routes.get(name, f'at Taylor order {name}')}"
        for name, value in zip(rows.expansion, rows["C4/C2"], strict=True)
    ]
    return [f"Net-proton κσ² at {place} (decays: {last}) is {', and '.join(values)}."]


def statements(verdicts: Sequence[Verdict]) -> list[str]:
    counts = tally(verdicts)
    verbs = {HOLDS: "hold", APPROXIMATELY: "hold approximately", FAILS: "fail"}
    parts = [f"{counts.get(verdict, 0)} {verb}" for verdict, verb in verbs.items()]
    parts += [f"{counts[AMBIGUOUS]} cannot be decided"] if AMBIGUOUS in counts else []
    return [f"Of the paper's {sum(counts.values())} statements, {', '.join(parts)}."]


def participants(fits: pd.DataFrame, chi2: Sequence[ChiSquared]) -> list[str]:
    main = fits.iloc[0]
    if not main.points:
        return ["This run has too few energies or inputs for the fit of the participants model."]
    found = {(r.quantity, r.model): r for r in comparisons(chi2)}

    def beside_urqmd(quantity: tuple[str, str]) -> str:
        own, urqmd = found[quantity, NAME], found.get((quantity, "UrQMD"))
        note = f" (UrQMD, not fitted: {urqmd.chi2:.0f}/{urqmd.points})" if urqmd else ""
        return f"{own.chi2:.0f}/{own.points} for {' '.join(quantity)}{note}"

    predicted = [
        q
        for q in (("net-proton", "C3/C1"), ("net-proton", "C4/C2"), ANTIPROTONS)
        if (q, NAME) in found
    ]
    return [
        f"Our participants model, fitted to STAR's C2/<p+pbar>, has balance = {main.balance:.3f} ± "
        f"{main.balance_error:.3f} and n_part_variance = {main.n_part_variance:.2f} ± "
        f"{main.n_part_variance_error:.2f}.",
        f"Elsewhere its χ²/points is {', '.join(map(beside_urqmd, predicted))}.",
    ]


def comparisons(chi2: Sequence[ChiSquared]) -> list[ChiSquared]:
    """The rows for STAR's best-measured ratios, over all energies."""
    rows = [
        row for row in chi2 if row.energies == "all" and BEST_MEASURED.get(row.quantity) == row.data
    ]
    return sorted(rows, key=lambda row: list(BEST_MEASURED).index(row.quantity))


def sizes(yields: pd.DataFrame) -> list[str]:
    ends = (row for _, row in yields.drop_duplicates("sqrt_s_nn_gev").iloc[[0, -1]].iterrows())
    places = dict.fromkeys(f"{row.x:.0f} at {row.sqrt_s_nn_gev:g} GeV" for row in ends)
    ratios = (yields.measured / yields.model)[yields.in_fit]
    return [
        f"The yields give x = {' and '.join(places)}. The fitted species are measured at "
        f"{ratios.min():.2f} to {ratios.max():.2f} times the model's."
    ]


def excited_states(rows: Sequence[PreferenceRow]) -> list[str]:
    if not (best := preferred(rows)):
        return []
    return [
        f"The yields prefer excited_ratio = {best.value:.2f} ({best.low:.2f} to {best.high:.2f}), "
        f"which lowers their χ² by {best.gain:.0f}."
    ]
