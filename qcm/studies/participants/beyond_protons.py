"""What the fitted model predicts: the other ratios, other species, and net baryons."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from qcm.api.fitting.likelihood import Setup
from qcm.base.measured import COVARIANCE, Measurement
from qcm.physics.observables.table_quantities import Quantity
from qcm.studies.comparison.acceptance import Prediction, as_curves, predictions
from qcm.studies.comparison.bes2 import OBSERVABLES
from qcm.studies.comparison.chi_squared import chi_squared
from qcm.studies.participants.global_fit import FITTED, NAME, GlobalFit

RAW = ("C2", "C3", "C4", "C2/C1", "C3/C2", "C4/C2")


class Guess(NamedTuple):
    """The share of a species that is inside STAR's cuts. It is not published, so we assume it."""

    quantities: tuple[Quantity, ...]
    low: float
    assumed: float
    high: float


GUESSES = (
    Guess(tuple(("net-kaon", name) for name in ("C1/C2", "C3/C2", "C4/C2")), 0.7, 0.85, 1.0),
    Guess((("net-lambda", "C2/C1"), ("net-lambda", "C3/C2")), 0.25, 0.4, 0.55),
    Guess((("net-proton", COVARIANCE),), 0.35, 0.5, 0.65),
)


class EfficiencyRow(NamedTuple):
    particle: str
    observable: str
    efficiency: float
    assumed: bool
    points: int
    chi2: float
    chi2_with_model_error: float


def _at_efficiency(
    fit: GlobalFit, efficiency: float, quantities: Sequence[Quantity], **changes: Any
) -> list[Prediction]:
    setups = [
        Setup(
            replace(setup.model, efficiency=efficiency, **changes),
            [
                {k: v for k, v in direction.items() if k != "efficiency"}
                for direction in setup.errors
            ],
        )
        for setup in fit.setups()
    ]
    return predictions(NAME, fit.sites, setups, quantities)


def fitted_predictions(fit: GlobalFit) -> list[Prediction]:
    protons = list(dict.fromkeys([*OBSERVABLES, *(("net-proton", name) for name in RAW)]))
    rows = predictions(NAME, fit.sites, fit.setups(), protons)
    rows = [row._replace(fitted=row.quantity == FITTED) for row in rows]
    for guess in GUESSES:
        rows += _at_efficiency(fit, guess.assumed, guess.quantities)
    # All baryons of the window, whatever their momentum and their ancestors.
    return rows + _at_efficiency(fit, 1.0, [("net-baryon", name) for name in RAW], feed_down=1.0)


def efficiency_rows(fit: GlobalFit, data: Sequence[Measurement]) -> Iterator[EfficiencyRow]:
    for guess in GUESSES:
        for efficiency in (guess.low, guess.assumed, guess.high):
            curves = as_curves(_at_efficiency(fit, efficiency, guess.quantities))
            for row in chi_squared(curves, data):
                if row.energies == "all" and row.data.startswith("STAR"):
                    is_assumed = efficiency == guess.assumed
                    found = row.points, row.chi2, row.chi2_with_model_error
                    yield EfficiencyRow(
                        row.particle, row.observable, efficiency, is_assumed, *found
                    )
