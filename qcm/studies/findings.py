"""A run's results in sentences, for the page of results.

Every number and verdict in them comes from the run's tables. The functions return lists of texts,
which may be empty if there is nothing to say.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from qcm.base.numerics.least_squares import p_value
from qcm.base.wording import listed
from qcm.physics.decays.table import STAGES
from qcm.studies.comparison.chi_squared import ChiSquared
from qcm.studies.comparison.measurements import BEST_MEASURED
from qcm.studies.excited import PreferenceRow, preferred_ratio
from qcm.studies.rapidity.other_windows import WindowChi2

_QUOTED_GEV = 19.6  # where the paper has its minimum
_STAGES = {"none": "before decays", "strong": "before weak decays", "all": "after all decays"}
_SUBSCRIPTS = str.maketrans("123456k", "₁₂₃₄₅₆κ")
_LEAST_P_VALUE = 0.01  # below this, a model is said to miss a ratio
_MEANINGS = {
    "blur_slope": "how much further hadrons diffuse for each unit of the beam rapidity",
    "blur_onset": "the beam rapidity below which they do not diffuse",
    "n_part_variance": "the variance of the number of participants over its mean",
    "balance": "the share of antiquarks whose partner is in the window too",
}


def typeset(quantity: tuple[str, str]) -> str:
    """Return a quantity's name for a reader, such as ``proton κ₂/κ₁``."""
    return f"{quantity[0]} {quantity[1].replace('<p+pbar>', '⟨p + p̄⟩').translate(_SUBSCRIPTS)}"


def describe_kurtosis(net_proton: pd.DataFrame) -> list[str]:
    """Return a sentence with the net-proton κσ² of each expansion, at the last decay stage.

    It is for the energy nearest to 19.6 GeV, or for the first z if the table has no energies.
    """
    distance = (net_proton.sqrt_s_nn_gev - _QUOTED_GEV).abs().fillna(math.inf)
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
    return [f"At {place}, {_STAGES[last]}, the net-proton κσ² = C₄/C₂ is {', and '.join(values)}."]


def best_model(chi2: Sequence[ChiSquared]) -> list[str]:
    """Return a text that ranks qcm's fitted models, and names the ratios that the best misses.

    They are ranked by χ² of the best-measured ratios that none of them is fitted to.
    """
    rows = comparisons(chi2)
    models = {row.model for row in rows if row.fitted}
    fitted = {row.quantity for row in rows if row.fitted}
    if not models:
        return ["This run has too few energies or inputs for a fit to STAR's cumulants."]
    # A model that has lost an energy has fewer points, and so a smaller χ² for no merit.
    points = {r.quantity: max(o.points for o in rows if o.quantity == r.quantity) for r in rows}
    unfitted_rows = [row for row in rows if row.model in models and row.quantity not in fitted]
    totals = {name: sum(row.chi2 for row in unfitted_rows if row.model == name) for name in models}
    short = {row.model for row in unfitted_rows if row.points < points[row.quantity]}
    ranking = sorted(models, key=lambda name: (name in short, totals[name]))
    scores = [f"{totals[n]:.0f} for '{n}'" + " (at fewer energies)" * (n in short) for n in ranking]
    missed = [
        typeset(row.quantity)
        for row in rows
        if row.model == ranking[0] and p_value(row.chi2, row.points) < _LEAST_P_VALUE
    ]
    count = sum(points[quantity] for quantity in {row.quantity for row in unfitted_rows})
    text = f"On the {count} of STAR's points that none of qcm's own models is fitted to, χ² is "
    text += f"{listed(scores)}."
    return [text + (f" Even '{ranking[0]}' misses {listed(missed)}." if missed else "")]


def blind_test(rows: Sequence[WindowChi2]) -> list[str]:
    """Return a sentence on whether `rapidity` or `participants` describes ALICE's data better."""
    totals: dict[str, float] = defaultdict(float)
    for row in rows:
        if row.comparison.startswith("ALICE"):
            totals[row.model] += row.chi2
    if len(totals) < 2:
        return []
    verdict = "better" if totals["rapidity"] < totals["participants"] else "worse"
    return [
        f"In its only blind test, on ALICE's data, the 'rapidity' model does {verdict} than the "
        "simpler 'participants' model."
    ]


def fitted_settings(fits: pd.DataFrame) -> list[str]:
    """Return a text on each fitted setting, from a fit's table of variants with its ranges."""
    main = fits.iloc[0]
    names = [column.removesuffix("_low") for column in fits if column.endswith("_low")]
    # Each model's main fit has the last two settings. Any before them are fitted only by a variant.
    return [
        f"The fit gives {name} = {main[name]:.2f} ± "
        f"{main[f'{name}_error']:.2f}, or "
        f"{main[f'{name}_low']:.2f} to {main[f'{name}_high']:.2f} under other assumptions. "
        f"This is {_MEANINGS[name]}.{_note_on_lost_energies(fits, name)}"
        for name in names[-2:]
        if main.points
    ]


def _note_on_lost_energies(fits: pd.DataFrame, name: str) -> str:
    """Return a sentence for each variant at an end of a setting's range that lost energies."""
    main = fits.iloc[0]
    at_ends = fits[fits[name].isin([main[f"{name}_low"], main[f"{name}_high"]])]
    return "".join(
        f" One end comes from the variant '{row.variant}', which loses energies and keeps only "
        f"{row.points} of the {main.points} points."
        for row in at_ends[at_ends.points < main.points].itertuples()
    )


def comparisons(chi2: Sequence[ChiSquared]) -> list[ChiSquared]:
    """Return the rows of χ² for STAR's best-measured ratios, over all energies."""
    rows = [
        row for row in chi2 if row.energies == "all" and BEST_MEASURED.get(row.quantity) == row.data
    ]
    return sorted(rows, key=lambda row: list(BEST_MEASURED).index(row.quantity))


def describe_sizes(yields: pd.DataFrame) -> list[str]:
    """Return a text on the fitted x at the first and last energy, and how well the yields agree."""
    ends = (row for _, row in yields.drop_duplicates("sqrt_s_nn_gev").iloc[[0, -1]].iterrows())
    places = dict.fromkeys(f"{row.x:.0f} at {row.sqrt_s_nn_gev:g} GeV" for row in ends)
    ratios = (yields.measured / yields.model)[yields.in_fit]
    return [
        f"The yields give the total quark number x = {' and '.join(places)}. The fitted species "
        f"are measured at {ratios.min():.2f} to {ratios.max():.2f} times the model's."
    ]


def describe_excited_states(rows: Sequence[PreferenceRow]) -> list[str]:
    """Return a sentence on the preferred `excited_ratio`. It follows the text on the yields."""
    if not (best := preferred_ratio(rows)):
        return []
    return [
        f"They prefer {best.value:.2f} ({best.low:.2f} to {best.high:.2f}) excited hadrons for "
        f"each ground-state one (excited_ratio), which lowers their χ² by {best.gain:.0f}."
    ]
