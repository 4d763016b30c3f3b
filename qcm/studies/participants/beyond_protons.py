"""What the fitted `participants` model predicts for protons, other species and net baryons."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qcm.analysis.setup import Setup
from qcm.base.measured import Measurement, Quantity
from qcm.studies.comparison.bes2 import PredictionTables, as_curves, predict_curves
from qcm.studies.comparison.chi_squared import chi_squared
from qcm.studies.comparison.measurements import (
    KAON_RATIOS,
    LAMBDA_RATIOS,
    OBSERVABLES,
    PROTONS_WITH_KAONS,
)
from qcm.studies.participants.variants import NAME

RAW = ("C2", "C3", "C4", "C2/C1", "C3/C2", "C4/C2")


class EfficiencyGuess(NamedTuple):
    """The assumed share of a species that is inside STAR's cuts, with a range around it.

    STAR does not publish this share. It serves as the efficiency for the `quantities`.
    """

    quantities: tuple[Quantity, ...]
    low: float
    assumed: float
    high: float


GUESSES = (
    EfficiencyGuess(KAON_RATIOS, 0.7, 0.85, 1.0),
    EfficiencyGuess(LAMBDA_RATIOS, 0.25, 0.4, 0.55),
    EfficiencyGuess((PROTONS_WITH_KAONS,), 0.35, 0.5, 0.65),
)


class EfficiencyRow(NamedTuple):
    """χ² of one quantity at one trial efficiency. `assumed` marks the one that the curves use."""

    particle: str
    observable: str
    efficiency: float
    assumed: bool
    points: int
    chi2: float
    chi2_with_model_error: float


def fitted_predictions(setup: Setup) -> PredictionTables:
    """Return the curves of protons, kaons, Λ and net baryons at the fit's energies."""
    protons = list(dict.fromkeys([*OBSERVABLES, *(("net-proton", name) for name in RAW)]))
    others = [_curves(setup, guess.quantities, efficiency=guess.assumed) for guess in GUESSES]
    # All baryons of the window, whatever their momentum and their ancestors.
    baryons = _curves(setup, [("net-baryon", name) for name in RAW], efficiency=1, feed_down=1)
    return PredictionTables.joined([_curves(setup, protons), *others, baryons])


def _curves(setup: Setup, quantities: Sequence[Quantity], **given: float) -> PredictionTables:
    return predict_curves(NAME, setup.giving(given), setup.fits[NAME].quality.energies, quantities)


def efficiency_rows(setup: Setup, data: Sequence[Measurement]) -> Iterator[EfficiencyRow]:
    """Yield χ² of the other species at the low, assumed and high value of their efficiency."""
    for guess in GUESSES:
        for efficiency in (guess.low, guess.assumed, guess.high):
            rows, covariances = _curves(setup, guess.quantities, efficiency=efficiency)
            for row in chi_squared(as_curves(rows), data, covariances):
                if row.energies == "all":
                    is_assumed = efficiency == guess.assumed
                    cells = row.points, row.chi2, row.chi2_with_model_error
                    yield EfficiencyRow(
                        row.particle, row.observable, efficiency, is_assumed, *cells
                    )
