"""The fit to STAR's ratios of the settings that all energies share.

Each energy is calibrated anew at each step of the fit.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from qcm.analysis.fits import FITTED, PARTICIPANTS, RAPIDITY, UNSELECTED, Fit, Quality, Spread
from qcm.analysis.inputs import UNCERTAIN, Inputs
from qcm.analysis.setup import FOR_POINTS, Setup
from qcm.analysis.tangent import Tangent
from qcm.api.fitting.likelihood import Correlations, Likelihood, Parameter
from qcm.api.fitting.minimum import minimise
from qcm.base.errors import InputError
from qcm.base.measured import Measurement
from qcm.base.numerics.precision import Array
from qcm.model.selecting import NO_ESTIMATOR
from qcm.physics.fluctuations.models import foreign_settings
from qcm.studies.comparison.measurements import BEST_MEASURED, at_matching_energies

GOLD = {"charge_fraction": 0.4}
# For each fit, the settings that it fits and their starting values.
STARTS = {
    PARTICIPANTS: {"balance": 0.6, "n_part_variance": 0.7},
    RAPIDITY: {"blur_slope": 0.32, "blur_onset": 1.7},
    UNSELECTED: {"blur_scale": 0.67, "n_part_variance": 0.11},
}
_MODELS: dict[str, dict[str, str]] = {
    PARTICIPANTS: {"fluctuations": "participants"},
    RAPIDITY: {"fluctuations": "rapidity"},
    UNSELECTED: {"fluctuations": "rapidity", "estimator": NO_ESTIMATOR},
}
_MOST_ROUNDS = 10
# The fit ends after a step below this many standard errors. The next is some 20 times shorter.
_SETTLED = 0.2


class FitInputs(NamedTuple):
    """What a fit starts from: the measured inputs, held settings, energies and STAR's ratios."""

    inputs: Inputs
    held: Mapping[str, Any]  # the config's settings; each fit holds those that its model has
    energies: Sequence[float]
    data: Sequence[Measurement]

    def setup_with(self, fit: Fit, assumed_factor: float | None = None) -> Setup:
        """Return the setup that predicts with this fit's model and numbers."""
        policy = FOR_POINTS._replace(assumed_factor=assumed_factor)
        return Setup(self.inputs, policy, _MODELS[fit.name], {fit.name: fit})


class Variant(NamedTuple):
    """One way to make a fit: which settings are held or free, and how errors are treated."""

    name: str
    settings: Mapping[str, Any] = {}  # held at these values, and not fitted
    free: Mapping[str, float] = {}  # further settings to fit, each with its starting value
    input_errors: bool = True  # whether χ² includes the errors of the measured inputs
    correlated: bool = False  # whether the data's systematic errors move together between energies
    input_correlation: float = 0.0  # of each input's errors between energies
    efficiency: float | None = None  # if assumed for the protons, x follows from their counted mean
    is_systematic: bool = False  # whether it keeps the model, and counts in the systematic range

    def likelihood(self, tangent: Tangent) -> "TangentLikelihood":
        """Return χ² of the linearised predictions, with this variant's treatment of errors."""
        shared = dict.fromkeys(UNCERTAIN, self.input_correlation)
        inputs = list(UNCERTAIN) if self.input_errors else []
        return TangentLikelihood(tangent, Correlations(self.correlated, shared), inputs)


MAIN = "main"
MAIN_VARIANTS = {
    # The inputs' errors, taken as independent between energies, would drown the precise points.
    RAPIDITY: Variant(MAIN, input_errors=False),
    UNSELECTED: Variant(MAIN),
    PARTICIPANTS: Variant(MAIN),
}


class TangentLikelihood(Likelihood):
    """χ² of the predictions that a `Tangent` extrapolates, so that no step runs the model."""

    def __init__(self, tangent: Tangent, correlations: Correlations, inputs: Sequence[str]) -> None:
        self.tangent = tangent
        super().__init__(
            tangent.points, list(map(Parameter, tangent.numbers)), correlations, inputs
        )

    def named(self, values: Array) -> dict[str, float]:
        """Return the values of the fitted settings by name."""
        return dict(zip(self.tangent.numbers, values.tolist(), strict=True))

    def predictions(self, values: Array) -> Array:
        return self.tangent.at(values)

    def slopes(self, values: Array) -> Array:
        return self.tangent.by_numbers(values)

    def along_inputs(self, values: Array) -> Array:
        return self.tangent.by_inputs


class EnergyFit:
    """One of the three fits in `STARTS`, made on construction by the Gauss-Newton method.

    Each round linearises the predictions and minimises their χ². `fit` is the result, and
    `problems` names the energies that were left out and any trouble with the minimum. The points
    `also_fitted` are fitted beside the usual ones. A run with fewer usable energies than fitted
    settings is refused.
    """

    def __init__(
        self,
        name: str,
        inputs: FitInputs,
        variant: Variant,
        start: Mapping[str, float] | None = None,
        also_fitted: Sequence[Measurement] = (),
    ) -> None:
        self.variant, self._inputs = variant, inputs
        foreign = foreign_settings(_MODELS[name]["fluctuations"])
        held = {key: value for key, value in inputs.held.items() if key not in foreign}
        held = {**GOLD, **held, **variant.settings}
        starts = {**STARTS[name], **variant.free, **(start or {})}
        self.fit = Fit(name, held, {k: v for k, v in starts.items() if k not in held}, np.empty(0))
        points = [p for p in inputs.data if p.quantity in FITTED[name]]
        points = [p for p in points if p.source == BEST_MEASURED[p.quantity]]
        points = at_matching_energies([*points, *also_fitted], inputs.energies)
        points.sort(key=lambda point: point.sqrt_s_nn_gev)

        for _ in range(_MOST_ROUNDS):
            before = np.array(list(self.fit.values.values()))
            tangent, left_out = self._tangent(points)
            self.likelihood = variant.likelihood(tangent)
            self.minimum = minimum = minimise(self.likelihood, before)
            self.fit = self.fit._replace(values=self.likelihood.named(minimum.values))
            if (np.abs(minimum.values - before) < _SETTLED * minimum.errors).all():
                break
        else:
            minimum.problems.append("the search did not converge")
        self.problems = [*left_out, *minimum.problems]
        quality = Quality(
            list(dict.fromkeys(self.likelihood.energies.tolist())),
            len(tangent.points),
            minimum.chi2,
            minimum.degrees_of_freedom,
            "; ".join(self.problems),
            {
                particle: [p.sqrt_s_nn_gev for p in tangent.points if p.particle == particle]
                for particle, _ in FITTED[name]
            },
        )
        self.fit = self.fit._replace(covariance=minimum.covariance, quality=quality)

    @property
    def setup(self) -> Setup:
        return self._inputs.setup_with(self.fit, self.variant.efficiency)

    def _tangent(self, points: Sequence[Measurement]) -> tuple[Tangent, list[str]]:
        """Return the predictions linearised at the present values, and notes on left-out energies.

        An energy is left out if the model refuses any of its points.
        """
        tangent = Tangent.of(points, self.setup, self.fit.values, self.variant.input_errors)
        refused = {p.sqrt_s_nn_gev: r for p, r in zip(points, tangent.reasons, strict=True) if r}
        notes = [_left_out_note(energy, reason) for energy, reason in refused.items()]
        kept = {point.sqrt_s_nn_gev for point in points} - refused.keys()
        if len(kept) < len(self.fit.values):
            needs = (
                f"it needs STAR's points at {len(self.fit.values)} or more energies, one for each "
                f"fitted setting, and this run has {len(kept)} that it can use"
            )
            raise InputError("; ".join([*notes[:1], needs]))
        return tangent.only(np.array([point.sqrt_s_nn_gev in kept for point in points])), notes

    def with_spread(self) -> Fit:
        """Return the fit with its `Spread`: how the errors of data and inputs move its numbers.

        An error band needs this. The inputs move the numbers even in a variant whose χ² leaves out
        their errors.
        """
        likelihood, tangent = self.likelihood, self.likelihood.tangent
        if not self.variant.input_errors:
            around = replace(
                self.setup, fits={self.fit.name: self.fit._replace(values=tangent.numbers)}
            )
            tangent = Tangent.of(tangent.points, around, tangent.numbers)
        weighted = np.linalg.solve(likelihood.covariance, likelihood.slopes(self.minimum.values))
        finite_covariance = np.where(np.isfinite(self.fit.covariance), self.fit.covariance, 0)
        by_points, moves = finite_covariance @ weighted.T, np.nan_to_num(tangent.by_inputs)
        by_inputs = {
            energy: -(by_points * (likelihood.energies == energy)) @ moves
            for energy in self.fit.quality.energies
        }
        return self.fit._replace(
            spread=Spread(by_points @ likelihood.of_data @ by_points.T, by_inputs)
        )


def _left_out_note(energy: float, cause: object) -> str:
    return f"{energy:g} GeV is left out ({cause})"
