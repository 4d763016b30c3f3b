"""What a run found, in sentences. Every number and verdict in them comes from its tables."""

import math
from collections.abc import Sequence

import pandas as pd

from qcm.physics.decays.table import STAGES
from qcm.studies.claims.report import Verdict, tally
from qcm.studies.claims.verdict import AMBIGUOUS, APPROXIMATELY, FAILS, HOLDS
from qcm.studies.comparison.bes2 import BEST_MEASURED
from qcm.studies.comparison.chi_squared import ChiSquared
from qcm.studies.excited import PreferenceRow, preferred
from qcm.studies.participants.global_fit import FREE, NAME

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
    own = [row for row in comparisons(chi2) if row.model == NAME]
    fitted = next(row for row in own if row.fitted)
    settings = " and ".join(
        f"{name} = {main[name]:.2f} ± {main[f'{name}_error']:.2f} (under other assumptions "
        f"{main[f'{name}_low']:.2f} to {main[f'{name}_high']:.2f})"
        for name in FREE
    )
    return [
        f"Our participants model is fitted to STAR's C2/<p+pbar>, and has χ² = {fitted.chi2:.0f} "
        f"for those {fitted.points} points. Over the {len(own)} best-measured ratios it has "
        f"{sum(row.chi2 for row in own):.0f} for {sum(row.points for row in own)} points.",
        f"The fit gives {settings}.",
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
